-- Calls that are legal, but probably mistakes.  Each comment says how many warnings are due.
\pset format unaligned
\pset tuples_only on

-- phi and eps in tdigest's order: one, however many groups, frames or workers.
SELECT count(q) = 4 FROM (SELECT weighted_quantile(v, w, 0.01, 0.95) AS q FROM four GROUP BY v) t;
SELECT count(q) = 4 FROM (SELECT weighted_quantile(v, w, 0.1, 0.2) OVER (ORDER BY v ROWS 1 PRECEDING) AS q FROM four) t;
CALL use_workers(2);
SELECT weighted_quantile(v, 1, 0, 0.5) = 1 FROM rising;

-- One for each call.
SELECT weighted_quantile(v, w, 0.01, 0.5) = 10, weighted_quantile_cont(v, w, 0, 0.5) = 10 FROM four;

-- A percentile as the eps of a median: one for each call, however many groups, frames or workers.
SELECT weighted_median(v, w, 0.2) = 30, weighted_median(v::numeric, w, 0.95) = 30 FROM four;
SELECT count(q) = 4 FROM (SELECT weighted_median(v, w, 0.95) AS q FROM four GROUP BY v) t;
SELECT count(q) = 4 FROM (SELECT weighted_median(v, w, 0.95) OVER (ORDER BY v ROWS 1 PRECEDING) AS q FROM four) t;
SELECT weighted_median(v, 1, 0.95) BETWEEN 1 AND 60000 FROM rising;

-- None.
SELECT weighted_quantile(v, w, 0.01, 0.19) = 10, weighted_quantile(v, w, 0.5, 0.5) = 30,
       weighted_quantiles(v, w, '{0}', 0.5) = '{10}',
       weighted_median(v, w, 0.19) = 30 FROM four;

-- A quantile of summaries, not of their values: one for each call, and none for other types that cannot be stored.
CREATE DOMAIN pg_temp.kept AS gk_summary;
CREATE TEMP VIEW summaries AS SELECT v, gk_add(NULL, v, w, 0) AS s FROM four;
SELECT bool_and(q = s AND qs[1]::gk_summary = s)
FROM (SELECT s, weighted_quantile(s, 1, 0.5, 0) AS q, weighted_quantiles(s::pg_temp.kept, 1, '{0.5}', 0) AS qs FROM summaries
      GROUP BY s) t;
SELECT count(q) = 4 FROM (SELECT weighted_quantile(s, 1, 0.5, 0) OVER (ORDER BY v ROWS 1 PRECEDING) AS q FROM summaries) t;
SELECT weighted_quantile(s::bytea, 1, 0, 0) IS NOT NULL FROM summaries;

-- Buckets with weight but no finite edge: one for each call, and none without weight.
SELECT bucket_quantile(low, high, 1, 0.5) = 1, bucket_quantile(low, high, (low = 0)::integer, 0.25) = 0.5
FROM (VALUES (NULL, NULL), (0, 2), ('Infinity'::float8, 'Infinity'::float8)) b (low, high);

-- A percentile as the eps of a summary: one for each call, however many groups, frames, rows or workers.
SELECT gk_count(gk_summary(v, w, 0.2)) = 60000, gk_count(gk_tail_summary(v, w, 0.99)) = 60000 FROM rising;
SELECT count(s) = 4 FROM (SELECT gk_tail_summary(v, w, 0.99) AS s FROM four GROUP BY v) t;
SELECT count(s) = 4 FROM (SELECT gk_summary(v, w, 0.99) OVER (ORDER BY v ROWS 1 PRECEDING) AS s FROM four) t;
CREATE TEMP TABLE coarse AS SELECT gk_add(NULL, v, w, 0.99) AS s FROM four;
SELECT count(gk_add(s, '1', 1, 0.5)) = 4 FROM coarse;

-- None.
SELECT gk_eps(gk_summary(v, w, 0.19)) = 0.19, gk_eps(gk_compress(gk_add(NULL, 1, 1, 0.19), 0.99)) = 0.99 FROM four;
SELECT gk_eps(gk_merge(gk_add(s || s, 1, 1))) = 0.99 FROM coarse;

-- Three partitions, each with tail summaries and with plain ones that have wide gaps.
CREATE TABLE kinds (part integer, s gk_summary) PARTITION BY HASH (part);
SELECT format('CREATE TABLE kinds_%s PARTITION OF kinds FOR VALUES WITH (MODULUS 3, REMAINDER %1$s)', i)
FROM generate_series(0, 2) i \gexec
INSERT INTO kinds SELECT part, unnest(ARRAY[gk_tail_summary(v, w, 0.01), gk_summary(v, w, 0.01)]) FROM scattered GROUP BY part;
ANALYZE kinds;
CALL use_workers(0);
SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 1;

-- Buckets with no finite edge: one, though each partition has a call of its own.
SELECT result_of('SELECT bucket_quantile(NULL, nullif(part, part), 1, 0.5) IS NULL FROM kinds', 'Finalize.*Append')::boolean;

-- A merge that loses the tails: one for each call, however many groups, frames, rows, partitions or fetches.
SELECT result_of('SELECT NOT gk_has_tails(gk_merge(s)) FROM kinds', 'Finalize.*Append')::boolean;
SELECT result_of('SELECT count(m) = 60 FROM (SELECT gk_merge(s) AS m FROM kinds GROUP BY part) t', 'Append.*Aggregate')::boolean;
SELECT count(m) = 120 FROM (SELECT gk_merge(s) OVER (ORDER BY part) AS m FROM kinds) t;
SELECT count(m) = 120 FROM (SELECT gk_merge(s) OVER (ORDER BY part ROWS 3 PRECEDING) AS m FROM kinds) t;
SELECT s AS plain FROM kinds WHERE NOT gk_has_tails(s) LIMIT 1 \gset
SELECT count(a) = 120, count(b) = 120 FROM (SELECT s || :'plain' AS a, gk_union(:'plain', s) AS b FROM kinds OFFSET 0) t;
BEGIN;
DECLARE c CURSOR FOR SELECT NOT gk_has_tails(s || :'plain') FROM kinds WHERE gk_has_tails(s);
FETCH c;
FETCH c;
COMMIT;

-- One, though each row runs a statement of its own, as in a trigger, and its plan changes from custom to generic.
CREATE FUNCTION pg_temp.united(a gk_summary, b gk_summary) RETURNS gk_summary LANGUAGE plpgsql
AS 'BEGIN RETURN (SELECT a || b FROM four LIMIT 1); END';
SELECT count(pg_temp.united(s, :'plain')) = 120 FROM kinds;

-- None: all are plain, whether exact or not, or the plain ones are exact.
SELECT NOT gk_has_tails(gk_merge(s || s))
FROM (SELECT s FROM kinds WHERE NOT gk_has_tails(s) UNION ALL SELECT s FROM summaries) t;
SELECT gk_has_tails(gk_merge(s)) FROM (SELECT s FROM summaries UNION ALL SELECT s FROM kinds WHERE gk_has_tails(s)) t;
RESET enable_partitionwise_aggregate;

-- Each of these summaries takes about 30 kB of the cache.
CREATE TEMP TABLE lookups AS SELECT part, gk_summary(v, 1, 0) AS s FROM rising WHERE v::integer % 2 = 0 GROUP BY part;
CREATE TEMP VIEW in_turns AS
SELECT n, part, s FROM generate_series(1, 80) n, LATERAL (SELECT * FROM lookups WHERE n > 0 OFFSET 0) t;
SET hash_mem_multiplier = 1;

-- Summaries that do not fit in the cache: one notice, from the call that decodes them first.
SET work_mem = '256kB';
SELECT count(gk_rank(s, n)) = 4800, count(gk_quantile(s, 0.5)) = 4800 FROM in_turns;

-- None: the rows are sorted by summary, or the summaries all differ, or they fit.
SELECT count(gk_rank(s, n)) = 4800, count(gk_quantile(s, 0.5)) = 4800 FROM (SELECT * FROM in_turns ORDER BY part OFFSET 0) t;
SELECT count(gk_rank(s, 1)) = 60000, count(gk_count(s)) = 60000 FROM (SELECT gk_add(NULL, v, w, 0) AS s FROM rising OFFSET 0) t;
SET work_mem = '16MB';
SELECT count(gk_rank(s, n)) = 4800 FROM in_turns;
DROP TABLE kinds;
