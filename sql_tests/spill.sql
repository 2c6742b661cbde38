-- Rows and summaries that do not fit into memory.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);
SET jit = off;
SET work_mem = '64kB';
SET hash_mem_multiplier = 1;

-- Returns whether a query writes a file of ours.  Its own sorts and hashes must be small.
CREATE FUNCTION pg_temp.spills(query text) RETURNS boolean LANGUAGE sql SET temp_file_limit = 0 AS $$
  SELECT fails(query, '53400', 'temporary file size exceeds') = 't'
$$;

-- percentile_disc() of the rows repeated is the definition.
CREATE TABLE spilled AS
SELECT i, i % 7 AS g, i / 5000 AS part, floor(30000 * noise(i) ^ 2)::integer AS n, 1 + i % 3 AS w
FROM generate_series(0, 19999) i;
ANALYZE spilled;
CREATE VIEW repeated AS SELECT i, g, part, n FROM spilled, generate_series(1, w);
CREATE TEMP TABLE kinds (value text, is_storable boolean);
INSERT INTO kinds SELECT value, true FROM unnest(ARRAY[
  'n::smallint', 'n', 'n * 1e14::bigint', '(n / 7.0)::real', '1 - n * 0.1::float8', '1 + n * 1e-30', $$date '2000-01-01' + n$$,
  $$time '00:00' + n * interval '1 s'$$, $$timestamp '2000-01-01' + n * interval '1 h'$$, 'to_timestamp(n)',
  $$n * interval '25 h'$$]) value;
INSERT INTO kinds SELECT value, false FROM unnest(ARRAY[
  'md5(n::text)', $$'the same prefix ' || n$$, 'n::money', 'md5(n::text)::uuid',
  $$lpad(n::text, CASE WHEN n % 500 = 0 THEN 50000 ELSE 6 END)$$]) value;

CREATE FUNCTION pg_temp.is_exact(value text, phis float8[], groups text, plan text, source text DEFAULT 'spilled')
RETURNS boolean LANGUAGE sql AS $$
  SELECT result_of(format('SELECT array_agg(q::text ORDER BY q) FROM (SELECT weighted_quantiles(%s, w, %L, 0) AS q FROM %s %s) t',
                          value, phis, source, 'GROUP BY ' || nullif(groups, '()')), plan) =
         result_of(format('SELECT array_agg(q::text ORDER BY q)
                  FROM (SELECT percentile_disc(%2$L::float8[]) WITHIN GROUP (ORDER BY %1$s) AS q FROM repeated GROUP BY %3$s) t',
                          value, phis, groups))
$$;
CREATE FUNCTION pg_temp.all_exact(groups text, plan text, source text DEFAULT 'spilled') RETURNS boolean LANGUAGE sql AS $$
  SELECT bool_and(pg_temp.is_exact(value, '{0, 0.31, 0.5, 1}', groups, plan, source)) FROM kinds
  WHERE is_storable OR plan !~ 'Finalize'
$$;

-- At this work_mem every type spills, so the checks below do test the file.
SELECT always(pg_temp.spills(format('SELECT weighted_quantile(%s, w, 0.5, 0) FROM spilled', value)), value::text) FROM kinds;

-- A single group that has spilled gives exact answers.
SELECT pg_temp.all_exact('()', 'Plain'), always(pg_temp.is_exact(value, grid(), '()', 'Plain'), value::text) FROM kinds;
SELECT same(weighted_quantile(ARRAY[n % 2, n], w, 0.3, 0),
            (SELECT percentile_disc(0.3) WITHIN GROUP (ORDER BY ARRAY[n % 2, n]) FROM repeated)),
       same(weighted_quantiles_cont(n, w, grid(), 0), cont_on_grid('n', 'repeated', NULL::float8)),
       same(weighted_median(i, 0.1), 9999.5)
FROM spilled;

-- So do hashed groups.
SET enable_sort = off;
SELECT pg_temp.all_exact('g', 'Hashed'), pg_temp.is_exact('n', '{0.5}', 'GROUPING SETS (g, part, ())', 'Mixed');
SELECT pg_temp.is_exact('n', '{0.5}', 'i % 2000', 'Hashed');
RESET enable_sort;

-- So do sorted groups.
SET enable_hashagg = off;
SELECT pg_temp.all_exact('part', 'Sorted'), pg_temp.is_exact('n::numeric', '{0.5}', 'ROLLUP (part, g)', 'Sorted');

-- Workers pass their rows to the leader in files, from sorted groups and from hashed ones.
CALL use_workers(2);
SET parallel_leader_participation = off;
SELECT pg_temp.is_exact('n', '{0.5}', 'part', 'Finalize');
RESET enable_hashagg;
SELECT pg_temp.all_exact('()', 'Finalize');
RESET parallel_leader_participation;
SELECT pg_temp.all_exact('g', 'Finalize'), pg_temp.is_exact('n', grid(), '()', 'Finalize');

-- So do partitions, with workers and without.
CREATE TABLE spilled_parts (LIKE spilled) PARTITION BY RANGE (i);
CREATE TABLE spilled_1 PARTITION OF spilled_parts FOR VALUES FROM (0) TO (100);
CREATE TABLE spilled_2 PARTITION OF spilled_parts FOR VALUES FROM (100) TO (9000);
CREATE TABLE spilled_3 PARTITION OF spilled_parts DEFAULT;
INSERT INTO spilled_parts TABLE spilled;
ANALYZE spilled_parts;
SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 0.1;
SELECT pg_temp.is_exact('n', grid(), 'g', 'Finalize.*Append', 'spilled_parts');
CALL use_workers(0);
SELECT pg_temp.all_exact('()', 'Finalize.*Append', 'spilled_parts');

-- Answers stay right in rescans: with new rows each time, and of a hash table that is kept.
SELECT always(m = (9999 + k) / 2.0, k::text)
FROM generate_series(9001, 9003) k, LATERAL (SELECT weighted_median(i, 1) AS m FROM spilled_parts WHERE i < 10000 + k) r;
RESET enable_partitionwise_aggregate;
RESET cpu_tuple_cost;
SET enable_material = off;
SET enable_sort = off;
SELECT same(result_of($$
  SELECT sum(m) FROM generate_series(1, 3) k LEFT JOIN (SELECT weighted_median(i, 1) AS m FROM spilled GROUP BY part) r ON m > k
$$, 'Nested Loop.*Function Scan.*Hashed')::float8, 3 * (2499.5 + 7499.5 + 12499.5 + 17499.5));

-- A cursor keeps its file between fetches, across a rollback and past its transaction.
BEGIN;
DECLARE medians CURSOR WITH HOLD FOR SELECT weighted_median(i, 1) = 5000 * part + 2499.5 FROM spilled GROUP BY part;
SAVEPOINT first;
FETCH medians;
ROLLBACK TO first;
FETCH medians;
COMMIT;
FETCH ALL medians;
CLOSE medians;

-- An approximate answer and a summary's bytes do not depend on work_mem.
CREATE FUNCTION pg_temp.groups_at(memory text, call text) RETURNS text LANGUAGE sql SET work_mem = '1GB' AS $$
  SELECT set_config('work_mem', memory, true);
  SELECT result_of(format('SELECT sum(hashtext(q::text)) FROM (SELECT %s AS q FROM signed GROUP BY part %% 5) t', call), 'Hashed')
$$;
SELECT always(pg_temp.groups_at('64kB', call) = pg_temp.groups_at('1GB', call), call),
       always(pg_temp.spills(format('SELECT pg_temp.groups_at(%L, %L)', '64kB', call)), call),
       NOT bool_or(pg_temp.spills(format('SELECT pg_temp.groups_at(%L, %L)', '1GB', call)))
FROM unnest(ARRAY['gk_summary(v, w, 0.002)', 'gk_tail_summary(v::numeric, w, 0.01)', 'gk_summary(v, w, 0)',
                  'weighted_median(v, w, 0.001)', 'weighted_quantiles(v::text, w, grid(), 0.005)']) call;

-- Summaries from workers keep the guarantee when they wait in the leader's file.
CALL use_workers(2);
SELECT rank_error('signed', gk_quantiles(s, grid())) <= 0.002
FROM CAST(result_of('SELECT gk_merge(s) FROM (SELECT gk_summary(v, w, 0.002) AS s FROM signed GROUP BY part % 5 OFFSET 0) t',
                    'Hashed\W*Partial Mode: "Finalize') AS gk_summary) s;
CALL use_workers(0);
RESET enable_sort;

-- A single summary, few distinct values and few rows need no file.
SELECT always(NOT pg_temp.spills(format('SELECT %s FROM rising', call)), call)
FROM unnest(ARRAY['weighted_median(v, w, 0.00001)', 'gk_summary(v, w, 0)', 'weighted_median(v::integer % 1000, w)',
                  'weighted_quantile(md5(part::text), w, 0.5, 0)', 'weighted_median(v, w) FILTER (WHERE v < 1000)']) call;

-- Window frames are exact when their rows have spilled: one of all the rows, and growing ones.
SELECT always(whole = 9999.5 AND own = 5000 * part + 2499.5 AND growing = greatest(i, 14999) / 2.0
              AND jumping = 2500 * part + 2499.5, i::text)
FROM (SELECT i, part, weighted_median(i, 1) OVER () AS whole, weighted_median(i::numeric, 1) OVER (PARTITION BY part) AS own,
             weighted_median(i, 0.1) OVER (ORDER BY greatest(i, 14999)) AS growing,
             weighted_median(i, 1) OVER (ORDER BY part) AS jumping
      FROM spilled) t;

DROP VIEW repeated;
DROP TABLE spilled, spilled_parts;
