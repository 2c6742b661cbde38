-- Partial aggregation.
\pset format unaligned
\pset tuples_only on

CALL use_workers(3);

-- Quantiles and summaries keep the guarantee with workers.
SELECT always(rank_error(name, result_of(format('SELECT %s FROM %I', format(call, eps), name), 'Finalize')::float8[]) <= eps,
              concat_ws(' ', name, call, eps))
FROM samples, unnest('{0, 0.005}'::float8[]) eps,
     unnest(ARRAY['weighted_quantiles(v, w, grid(), %s)', 'gk_quantiles(gk_summary(v, w, %s), grid())']) call;

-- Few distinct values stay exact.
SELECT same(rank_error('(SELECT v::integer % 1000 AS v, w FROM rising) t', result_of(
  'SELECT weighted_quantiles(v::integer % 1000, w, grid(), 0.3) FROM rising', 'Finalize')::integer[]), 0);

-- Each kind of phi crosses to the leader, as does a worker without rows.
SELECT same(result_of('SELECT weighted_quantile(v, 1, 0.25, 0) FROM rising', 'Finalize'), '15000');
SELECT same(result_of('SELECT weighted_quantile(v, 1, NULL, 0) FROM rising', 'Finalize'), NULL);
SELECT same(result_of($$SELECT weighted_quantiles(v, 1, '[2:3][1:1]={{NULL}, {1}}', 0.1) FROM rising$$, 'Finalize'),
            '[2:3][1:1]={{NULL},{60000}}');
SELECT same(result_of($$SELECT weighted_quantiles(v, 1, '{}', 0.1) FROM rising$$, 'Finalize'), '{}');
SELECT same(result_of('SELECT weighted_quantile(v, (v = 7)::integer, 0.5, 0) FROM rising', 'Finalize'), '7');
SELECT same(result_of('SELECT gk_summary(v, 0, 0) FROM rising', 'Finalize'), NULL);

-- A timestamp that was rounded past its range has quantiles, but cannot be stored.
CREATE VIEW too_late AS
SELECT (timestamp '294276-12-31 23:59:59.9' - (v - 1) * interval '1 s')::timestamp(0) AS t FROM rising;
SELECT always(result_of(format('SELECT weighted_quantile(t, 1, 1, %s) = max(t) FROM too_late', eps), 'Finalize')::boolean,
              eps::text)
FROM unnest('{0, 0.01}'::float8[]) eps;
SELECT fails('SELECT gk_summary(t, 1, 0.01) FROM too_late', '22008', 'cannot store a date or time');
DROP VIEW too_late;

-- gk_merge() keeps the guarantee with workers, and counts every row.
CREATE TABLE pieces WITH (parallel_workers = 3) AS SELECT gk_summary(v, w, 0.01) AS s FROM signed GROUP BY floor(600 * w);
ANALYZE pieces;
SELECT rank_error('signed', gk_quantiles(s, grid())) <= gk_error(s), gk_error(s) <= 0.01, same(gk_count(s), 60000)
FROM CAST(result_of('SELECT gk_merge(s) FROM pieces', 'Finalize') AS gk_summary) s;
DROP TABLE pieces;

-- Partitionwise aggregation combines states without workers.
CALL use_workers(0);
SET enable_partitionwise_aggregate = on;
CREATE TEMP TABLE sliced (LIKE scattered) PARTITION BY RANGE (part);
CREATE TEMP TABLE slice_1 PARTITION OF sliced FOR VALUES FROM (0) TO (1);
CREATE TEMP TABLE slice_2 PARTITION OF sliced FOR VALUES FROM (1) TO (30);
CREATE TEMP TABLE slice_3 PARTITION OF sliced FOR VALUES FROM (30) TO (60);
CREATE TEMP TABLE slice_4 PARTITION OF sliced DEFAULT;
INSERT INTO sliced SELECT * FROM scattered;
ANALYZE sliced;
SELECT rank_error('scattered', result_of('SELECT weighted_quantiles(v, w, grid(), 0.002) FROM sliced', 'Finalize')::float8[])
       <= 0.002;

-- Answers are exact when some partitions send rows, some summaries, and some deduplicated rows.
SELECT same(result_of($$SELECT weighted_quantiles(v::integer, w, '{0.1, 0.5, 0.99}', 0.01) FROM sliced$$, 'Finalize'),
            (SELECT percentile_disc('{0.1, 0.5, 0.99}'::float8[]) WITHIN GROUP (ORDER BY v::integer)::text
             FROM sliced, generate_series(1, w::integer)));
SELECT same(result_of('SELECT weighted_median(part, 0.1) FROM sliced', 'Finalize'), '29.5');

-- The leader allows for rounding in deduplicated weights: three rows of 0.1 weigh as much as one of 0.3.
CREATE TEMP TABLE halves (part integer, v integer, w float8) PARTITION BY LIST (part);
CREATE TEMP TABLE half_1 PARTITION OF halves FOR VALUES IN (0);
CREATE TEMP TABLE half_2 PARTITION OF halves DEFAULT;
INSERT INTO halves SELECT 0, (i % 4 = 0)::integer, CASE i % 4 WHEN 0 THEN 0.3 ELSE 0.1 END FROM generate_series(1, 2052) i;
INSERT INTO halves VALUES (1, 0, 1), (1, 1, 1);
ANALYZE halves;
SELECT same(result_of('SELECT weighted_median(v, w) FROM halves', 'Finalize'), '0.5');

-- A change of phi or eps is noticed even if no single partial state sees it.
SELECT fails(format('SELECT result_of(%L, %L)', format('SELECT %s FROM sliced', call), 'Finalize'), '22023', message)
FROM (VALUES ('weighted_quantile(v, w, part / 30, 0)', 'phi changed from 0 to 1'),
             ('weighted_quantiles(v, w, ARRAY[part / 30], 0)', 'phi changed from {0} to {1}'),
             ('gk_summary(v, w, part / 30 * 0.5)', 'eps changed from 0 to 0.5')) t (call, message);
