-- gk_merge() keeps the tail guarantee and the memory budget, in every order, plan and frame.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);
SET jit = off;

-- The values 1 to 60,000.  Input 0 is a tail summary of 20,000 of them, and the other 2,000 inputs are exact and plain.
CREATE TABLE mixed (n integer, s gk_summary, as_numeric gk_summary) PARTITION BY RANGE (n);
CREATE TABLE mixed_tails PARTITION OF mixed FOR VALUES FROM (0) TO (1);
CREATE TABLE mixed_first PARTITION OF mixed FOR VALUES FROM (1) TO (1000);
CREATE TABLE mixed_last PARTITION OF mixed DEFAULT;
CREATE TEMP VIEW numbered AS
SELECT v, 1 AS w, CASE WHEN v::integer % 3 > 0 THEN 1 + v::integer % 2000 ELSE 0 END AS n FROM rising;
INSERT INTO mixed
SELECT n, gk_summary(v, w, 0.01), gk_summary(v::numeric, w, 0.01) FROM numbered WHERE n > 0 GROUP BY n
UNION ALL SELECT 0, gk_tail_summary(v, w, 0.01), gk_tail_summary(v::numeric, w, 0.01) FROM numbered WHERE n = 0;
ANALYZE mixed;

-- Each query returns the merge of a column, for the inputs from a given n on.  Its plan must match the pattern.
CREATE TEMP VIEW merges (query, plan) AS VALUES
  ('SELECT gk_merge(%I ORDER BY n) FROM mixed WHERE n >= %s', ''),
  ('SELECT gk_merge(%I ORDER BY -n) FROM mixed WHERE n >= %s', ''),
  ('SELECT gk_merge(%I ORDER BY hashint4(n)) FROM mixed WHERE n >= %s', ''),
  ('SELECT gk_merge(%I) FROM mixed WHERE n >= %s', 'Finalize.*Append'),
  ('SELECT gk_merge(%I) OVER (ORDER BY -n / 50) FROM mixed WHERE n >= %s ORDER BY n LIMIT 1', 'WindowAgg'),
  ('SELECT gk_merge(%I) OVER (ORDER BY -n / 50 RANGE 99 PRECEDING) FROM mixed WHERE n >= %s ORDER BY n LIMIT 1', 'WindowAgg');
CREATE FUNCTION pg_temp.merged(least_n integer) RETURNS TABLE (query text, s gk_summary) LANGUAGE sql
SET enable_partitionwise_aggregate = on AS $$
  SELECT sql, result_of(sql, plan)::gk_summary FROM merges, unnest('{s, as_numeric}'::text[]) c, format(query, c, least_n) sql
$$;

-- With the tail summary among them, the result keeps the tail guarantee.  The rank of a value v is v / 60,000.
CREATE FUNCTION pg_temp.has_true_tails(s gk_summary) RETURNS boolean LANGUAGE sql AS $$
  SELECT gk_has_tails(s) AND gk_count(s) = 60000
         AND bool_and((v - 1) / 60000 <= phi + promise(phi, 0.01) AND v / 60000 >= phi - promise(phi, 0.01))
  FROM unnest(tail_grid(), gk_quantiles(s, tail_grid())) u (phi, v)
$$;
SELECT always(pg_temp.has_true_tails(s), query) FROM pg_temp.merged(0);

-- Without it, the result has no flag 4, and has the size of a plain summary.
SELECT always(get_byte(s::bytea, 3) < 4 AND gk_count(s) = 40000 AND (SELECT count(*) FROM gk_entries(s)) <= 400, query)
FROM pg_temp.merged(1);

-- The same holds in parallel.
CALL use_workers(2);
SELECT pg_temp.has_true_tails(result_of('SELECT gk_merge(s) FROM mixed', 'Finalize.*Gather')::gk_summary),
       NOT gk_has_tails(result_of('SELECT gk_merge(s) FROM mixed WHERE n > 0', 'Finalize.*Gather')::gk_summary);
CALL use_workers(0);

-- A sliding frame has tails for just as long as the tail summary is in it.  Here that comes after 2,000 others.
SELECT always(gk_has_tails(m) = (place BETWEEN 2000 AND 2300), place::text)
FROM (SELECT place, gk_merge(s) OVER (ORDER BY place ROWS 300 PRECEDING) AS m
      FROM generate_series(0, 2400) place JOIN mixed ON n = abs(2000 - place)) t;

-- A single exact summary stays as it is, even if its writer has kept more than 1/eps values.  These are 1 to 5, at 0.5.
\set uncompressed R0sBAgI/4AAAAAAAAAUBBQIBAQEBAQEBAQHqb+P0
SELECT gk_merge(s) = :'uncompressed' FROM (VALUES (:'uncompressed'::gk_summary)) t (s);

-- A result that is too large to be a base gets its later batches as well.
SELECT same(gk_count(m), 300000), same(gk_quantiles(m, '{0, 0.25, 1}'), '{1, 75000, 300000}'), same(gk_error(m), 0)
FROM (SELECT gk_merge(s) AS m
      FROM (SELECT gk_summary(i::float8, 0.5, 0) AS s FROM generate_series(1, 300000) i GROUP BY i % 500) t) u;

-- Sixty services get their 100 minutes in turn.  A service has each of the values 1 to 20,000 once, shifted by its number.
CREATE TABLE minutes (minute integer, service integer, s gk_summary) PARTITION BY RANGE (minute);
CREATE TABLE early PARTITION OF minutes FOR VALUES FROM (0) TO (50);
CREATE TABLE late PARTITION OF minutes DEFAULT;
INSERT INTO minutes
SELECT minute, service, (SELECT gk_tail_summary(service + minute + v::float8, 1, 0.002) FROM generate_series(1, 20000, 100) v)
FROM generate_series(0, 99) minute, generate_series(1, 60) service ORDER BY 1, 2;
ANALYZE minutes;
SET enable_sort = off;
SET hash_mem_multiplier = 1;
SET work_mem = '3MB';

-- The groups do not fit, so they need a file.  They then take little more than the budget.
CREATE FUNCTION pg_temp.without_files(query text) RETURNS text LANGUAGE sql SET temp_file_limit = 0
RETURN fails(query, '53400', 'temporary file size exceeds');
CREATE FUNCTION pg_temp.hash_aggregate(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
  RETURN plan #> '{0, Plan}';
END $$;
SELECT pg_temp.without_files(query), (node ->> 'Peak Memory Usage')::integer < 4500
FROM concat('SELECT gk_merge(s) FROM minutes GROUP BY service') query, pg_temp.hash_aggregate(query) node;

-- A single group and a window stay in memory, however little there is.
SET work_mem = '64kB';
SET temp_file_limit = 0;
SELECT same(gk_count(gk_merge(s)), 1200000) FROM minutes;
SELECT same(max(gk_count(m)), 20000)
FROM (SELECT gk_merge(s) OVER (ROWS UNBOUNDED PRECEDING) AS m FROM minutes WHERE service = 1) t;
RESET temp_file_limit;

-- The bytes do not depend on work_mem, or on whether the groups are hashed or sorted.
CREATE FUNCTION pg_temp.bytes_with(memory text, call text, plan text) RETURNS text LANGUAGE sql SET work_mem = '2MB' AS $$
  SELECT set_config('work_mem', memory, true);
  SELECT result_of(format($q$SELECT sum(hashtextextended(m::text, service))
                             FROM (SELECT service, %s AS m FROM minutes GROUP BY service) t$q$, call), plan)
$$;
SELECT count(DISTINCT pg_temp.bytes_with(memory, call, plan)) = 1
FROM unnest('{64kB, 2MB, 1GB}'::text[]) memory,
     (VALUES ('gk_merge(s)', 'Hashed'), ('gk_merge(s ORDER BY minute)', 'Sorted')) t (call, plan);

-- Spilled merges are right in each kind of plan.  Each has to write a file, and returns its number of right results.
CREATE FUNCTION is_right(service integer, m gk_summary) RETURNS boolean LANGUAGE sql PARALLEL SAFE
RETURN gk_count(m) = 20000 AND gk_has_tails(m) AND abs(gk_quantile(m, 0.999) - service - 19980) <= 1
       AND abs(gk_quantile(m, 0.5) - service - 10000) <= 41;
CREATE FUNCTION pg_temp.spilled(inner_query text, plan text, OUT has_file text, OUT right_ones text) LANGUAGE sql AS $$
  SELECT pg_temp.without_files(query), result_of(query, plan)
  FROM format('SELECT count(*) FILTER (WHERE is_right(service, m)) FROM (%s OFFSET 0) t', inner_query) query
$$;
SET work_mem = '8MB';
SELECT has_file, same(right_ones, '120')
FROM pg_temp.spilled('SELECT service, gk_merge(s) AS m FROM minutes GROUP BY GROUPING SETS (service, service)', 'Hashed');
SET work_mem = '2MB';
SELECT has_file, same(right_ones, '180')
FROM pg_temp.spilled('SELECT t.* FROM generate_series(1, 3) k,
                      LATERAL (SELECT service, gk_merge(s) AS m FROM minutes WHERE minute > -k GROUP BY service) t',
                     'Loop.*Hashed');
SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 1;
SELECT has_file, same(right_ones, '180')
FROM pg_temp.spilled('SELECT t.* FROM generate_series(1, 3) k,
                      LATERAL (SELECT service, gk_merge(s) AS m FROM minutes WHERE minute > -k GROUP BY service) t',
                     'Loop.*Finalize.*Append.*Hashed');

-- A partial aggregate gives back its large pages of inputs, and keeps only its results, which are small here.
SET work_mem = '1GB';
SELECT result_of($$SELECT bytes_in('ExprContext') < 6000000 AND count(m) = 60
                   FROM (SELECT gk_merge(CASE minute % 50 WHEN 0 THEN gk_compress(s, 0.1) ELSE s END) AS m
                         FROM minutes GROUP BY service) t$$, 'Finalize.*Append')::boolean;

-- From PostgreSQL 17, a Sort flattens those results in a memory context that cannot free anything.
SET enable_sort = on;
SELECT same(result_of('SELECT count(*) FILTER (WHERE is_right(service, m))
                       FROM (SELECT service, gk_merge(s) AS m FROM minutes GROUP BY service ORDER BY service) t',
                      'Finalize.*"Sort".*Append.*Hashed'), '60');
SET enable_sort = off;
SET work_mem = '2MB';
RESET enable_partitionwise_aggregate;

CALL use_workers(2);
SET max_parallel_workers = 1;
SET parallel_leader_participation = off;
SELECT has_file, same(right_ones, '60')
FROM pg_temp.spilled('SELECT service, gk_merge(s) AS m FROM minutes GROUP BY service', 'Finalize.*Gather.*Hashed');

DROP TABLE mixed, minutes;
DROP FUNCTION is_right;
