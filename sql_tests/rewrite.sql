-- What gkquant_rewrite replaces, and that the answers are those of the built-in aggregates.
\pset format unaligned
\pset tuples_only on

\set helpers `echo "${PG_ABS_SRCDIR:-build/regress}"`/sql/rewrite.psql
\set ECHO none
\i :helpers
\set ECHO all

CREATE TABLE orders AS
SELECT i AS id, (i * 37) % 23 AS shop, i % 3 AS kind, CASE WHEN i % 13 > 0 THEN exp(30 * noise(i) - 15) END AS v,
       round(1000 * noise(i, 1)::numeric, 2) AS price, noise(i, 2) * interval '20 hours' AS wait
FROM generate_series(1, 3000) i;
ANALYZE orders;

-- Every type, with one fraction and with arrays, in one process and in several.  A double's text has all its bits.
CREATE TEMP VIEW typed_calls AS
SELECT format('SELECT shop, q, pg_typeof(q) FROM (SELECT shop, %s(%s)@(ORDER BY %s) AS q FROM orders GROUP BY shop) t',
              name, fraction, value) AS query
FROM (VALUES ('percentile_cont', ARRAY['v', 'v::real', 'id', 'price', 'wait', 'wait::time']),
             ('percentile_disc', ARRAY['v', 'v::real', 'id::smallint', 'id', 'id * 10000000000', 'price', 'wait', 'wait::time',
                                       $$date '2001-01-01' + id$$, $$timestamp '2001-01-01' + wait$$, 'to_timestamp(v)'])
     ) names (name, all_values), unnest(all_values) value,
     unnest(ARRAY['0.37', 'grid()', $$'{{1, NULL}, {0, 0.3}}'::float8[]$$, $$'[5:6]={0.9, 0.1}'::float8[]$$]) fraction;

-- Some processors leave percentile_cont of an array alone.  random_rewrites.py checks that x86 does not.
SELECT always(pg_temp.is_rewritten(query) OR query ~ 'percentile_cont\((?!0.37)' AND pg_temp.is_left_alone(query), query)
FROM typed_calls;
CALL use_workers(2);
SELECT always(pg_temp.is_rewritten(query), query) FROM typed_calls WHERE query LIKE '%0.37%';
SELECT pg_temp.plan_of('SELECT percentile_cont(0.5)@(ORDER BY v) FROM orders GROUP BY shop') ~ 'Gather.*Hashed';
CALL use_workers(0);

-- Values that are not finite, among few rows.
SELECT always(pg_temp.is_rewritten(format('SELECT %s(%s)@(ORDER BY v) FROM unnest(%L::float8[]) v', name, phi, inputs)), inputs)
FROM unnest('{percentile_cont, percentile_disc}'::text[]) name, generate_series(0, 1, 0.125) phi,
     unnest(ARRAY['{}', '{NULL}', '{1}', '{-Infinity, 1}', '{1, Infinity, Infinity}', '{1, NaN, NaN}', '{-Infinity, Infinity}',
                  '{5e-324, 1e-323, 1e308}']) inputs;

-- Every place in a query, and the order of the rows.  With sorts discouraged, the groups are hashed if they can be.
SET enable_sort = off;
SET jit = off;
CREATE VIEW medians AS SELECT shop, percentile_cont(0.5) WITHIN GROUP (ORDER BY v) AS median FROM orders GROUP BY shop;
SELECT always(pg_temp.is_rewritten(replace(query, 'P50', 'percentile_cont(0.5)@(ORDER BY v)')), query) FROM unnest(ARRAY[
  'TABLE medians',
  'SELECT P50 FROM orders GROUP BY shop LIMIT 5',
  'SELECT kind, shop, P50 FROM orders GROUP BY kind, shop',
  'SELECT kind, shop, P50 FROM orders GROUP BY kind, shop ORDER BY kind DESC',
  'SELECT shop FROM orders GROUP BY shop HAVING P50 > 1 ORDER BY percentile_disc(0.9)@(ORDER BY price) DESC',
  'SELECT count(p) FROM (SELECT kind, P50 AS p FROM orders GROUP BY kind, shop ORDER BY kind FETCH FIRST ROW WITH TIES) t',
  'SELECT DISTINCT P50 > 1 FROM orders GROUP BY shop ORDER BY 1',
  'SELECT kind, shop, P50 FROM orders GROUP BY ROLLUP (kind, shop) ORDER BY 1, 2',
  'SELECT shop, rank() OVER (ORDER BY P50) FROM orders GROUP BY shop',
  'SELECT shop, P50 / max(P50) OVER () FROM orders GROUP BY shop',
  'SELECT kind, shop, P50 / max(P50) OVER (PARTITION BY kind) FROM orders GROUP BY kind, shop',
  'SELECT shop, unnest(percentile_disc(ARRAY[0.9, 0.1])@(ORDER BY v)) FROM orders GROUP BY shop',
  'SELECT P50 FILTER (WHERE kind = 1), percentile_cont(0.9)@(ORDER BY v NULLS FIRST) FILTER (WHERE kind = 7) FROM orders',
  'WITH m AS MATERIALIZED (SELECT P50 AS p FROM orders) SELECT count(*) FROM orders, m WHERE v > p',
  'SELECT k, (SELECT P50 FROM orders WHERE shop = k) FROM generate_series(20, 24) k',
  'SELECT count(*) FROM orders WHERE v IN (SELECT percentile_disc(0.5)@(ORDER BY v) FROM orders GROUP BY shop)',
  'SELECT P50 FROM orders UNION ALL SELECT percentile_cont(0.1)@(ORDER BY median) FROM medians',
  'SELECT percentile_cont(0.5)@(ORDER BY v - (SELECT P50 FROM orders)) FROM orders',
  'SELECT percentile_cont(1 - 5 / 100.0)@(ORDER BY v USING <), round(percentile_cont(0.5)@(ORDER BY kind + 1.5)) FROM orders'
]) query;
RESET enable_sort;

-- Calls that differ only in their fraction collect the rows once.  These functions count how often they are run.
CREATE SEQUENCE runs;
CREATE FUNCTION pg_temp.stable(v float8) RETURNS float8 LANGUAGE plpgsql STABLE
AS $$BEGIN PERFORM nextval('runs'); RETURN v; END$$;
CREATE FUNCTION pg_temp.volatile(v float8) RETURNS float8 LANGUAGE sql
AS $$SELECT nextval('runs'); SELECT v$$;
CREATE FUNCTION pg_temp.passes(calls text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  query text := format('SELECT %s FROM generate_series(1, 100) i', replace(calls, 'V', 'pg_temp.stable(i)'));
  original text := pg_temp.rows_of(query, false);
  before bigint := nextval('runs');
BEGIN
  ASSERT pg_temp.rows_of(query, true) = original AND original NOT LIKE 'error%', query;
  RETURN (currval('runs') - before) / 100;
END $$;
SELECT always(pg_temp.passes(calls) = wanted, calls) FROM (VALUES
  (1, 'percentile_cont(0.9)@(ORDER BY V), percentile_cont(0.1)@(ORDER BY V), percentile_cont(0.9)@(ORDER BY V)'),
  (1, 'percentile_disc(0.9)@(ORDER BY V), percentile_disc(ARRAY[0.2, NULL, 0.9])@(ORDER BY V),
       percentile_disc(ARRAY[0.2])@(ORDER BY V), percentile_disc(ARRAY[0.4, 0.3])@(ORDER BY V)'),
  (2, 'percentile_disc(0.9)@(ORDER BY V), percentile_disc(ARRAY[[0.2], [0.3]])@(ORDER BY V)'),
  (1, 'weighted_quantile(V, i, 0.5, 0.001), weighted_quantile(V, i, 0.9, 0.001), mode()@(ORDER BY i)'),
  (1, 'weighted_quantile_cont(V, i, 0.5, 0), weighted_quantile_cont(V, i, 0.9, 0)'),
  (2, 'weighted_quantile(V, i, 0.5, 0), weighted_quantile_cont(V, i, 0.9, 0)'),
  (2, 'weighted_quantile(V, i, 0.5, 0), weighted_quantile(V, 1, 0.9, 0)'),
  (2, 'weighted_quantile(V, i, 0.5, 0), weighted_quantile(V, i, 0.9, 0.001)'),
  (2, 'weighted_quantile(V, i, 0.5, 0), weighted_quantile(V, i, 0.9, 0) FILTER (WHERE i > 0)'),
  (2, 'percentile_cont(0.5)@(ORDER BY pg_temp.volatile(i)), percentile_cont(0.9)@(ORDER BY pg_temp.volatile(i))')
) cases (wanted, calls);
SELECT pg_temp.is_rewritten($$SELECT weighted_quantile_cont(day, 1, 0.5, 0), weighted_quantile_cont(day, 1, 0.9, 0)
                              FROM (SELECT date '2001-01-01' + id AS day FROM orders) t$$);

-- What is left alone, with the same rows or the same error.
CREATE DOMAIN pg_temp.positive AS float8 CHECK (VALUE > 0);
SELECT always(pg_temp.is_left_alone(query) AND pg_temp.rows_of(query, true) = pg_temp.rows_of(query, false), query)
FROM unnest(ARRAY[
  'SELECT percentile_disc(0.3)@(ORDER BY v DESC) FROM orders',
  'SELECT percentile_disc(0.3)@(ORDER BY v USING >) FROM orders',
  'SELECT percentile_disc(0.3)@(ORDER BY v::text) FROM orders',
  'SELECT percentile_disc(0.3)@(ORDER BY v::pg_temp.positive) FROM orders',
  'SELECT percentile_cont(kind / 2.0)@(ORDER BY v) FROM orders GROUP BY ROLLUP (kind)',
  'SELECT percentile_cont((SELECT 0.5))@(ORDER BY v) FROM orders',
  'SELECT percentile_cont(sign(extract(year FROM now())))@(ORDER BY v) FROM orders',
  'SELECT percentile_cont(1.5)@(ORDER BY v) FROM orders WHERE id < 0',
  'SELECT percentile_cont(''NaN''::float8)@(ORDER BY v) FROM orders',
  'SELECT percentile_cont(ARRAY[0.5, -1])@(ORDER BY v) FROM orders WHERE v IS NULL',
  'SELECT percentile_cont(NULL::float8)@(ORDER BY v) FROM orders',
  'SELECT percentile_cont(''{}''::float8[])@(ORDER BY v) FROM orders',
  'SELECT shop FROM (SELECT shop, percentile_cont(1 / 0)@(ORDER BY v) FROM orders GROUP BY shop) t ORDER BY 1',
  'SELECT P50, mode()@(ORDER BY kind) FROM orders',
  'SELECT P50, rank(1)@(ORDER BY kind) FROM orders',
  'SELECT P50, percentile_cont(0.5)@(ORDER BY v DESC) FROM orders',
  'SELECT P50, (SELECT percentile_disc(0.5)@(ORDER BY orders.v)) FROM orders',
  'SELECT shop, lag(P50) OVER () FROM orders GROUP BY shop',
  'SELECT shop, sum(P50) OVER (ROWS 1 PRECEDING) FROM orders GROUP BY shop',
  'SELECT DISTINCT ON (kind) shop, P50 FROM orders GROUP BY kind, shop',
  'SELECT weighted_quantile(v, 1, 0.5, 0) FROM orders HAVING weighted_quantile(v, 1, 0.5, 0) > 0',
  'SELECT weighted_quantile(v, 1, 0.5, 0), weighted_quantile(v, 1, 50, 0) FROM orders',
  'SELECT weighted_quantile(DISTINCT v, 1, 0.5, 0), weighted_quantile(DISTINCT v, 1, 0.9, 0) FROM orders',
  'SELECT weighted_quantile(v, 1, 0.5, 0 ORDER BY id), weighted_quantile(v, 1, 0.9, 0 ORDER BY id) FROM orders',
  'SELECT weighted_quantile(v::text, 1, 0.5, 0), weighted_quantile(v::text, 1, 0.9, 0) FROM orders'
]) short, replace(short, 'P50', 'percentile_cont(0.5)@(ORDER BY v)') query;
SELECT same(pg_temp.rows_of('SELECT percentile_cont(0.5)@(ORDER BY v) FROM orders GROUP BY xmin', true), 'error 0A000'),
       same(pg_temp.rows_of('SELECT percentile_cont(1 / 0)@(ORDER BY v) FROM orders', true), 'error 22012');
SELECT pg_temp.rows_of('SELECT cardinality(percentile_disc(array_fill(0.5::float8, ARRAY[1000001]))@(ORDER BY 1))', true)
       = '(1000001)';

-- A cancel that comes while a fraction is folded is not lost.  This function would not raise it a second time.
CREATE FUNCTION pg_temp.cancels_once() RETURNS float8 LANGUAGE plpgsql IMMUTABLE
AS $$BEGIN IF nextval('runs') = 1 THEN RAISE query_canceled; END IF; RETURN 0.5; END$$;
ALTER SEQUENCE runs RESTART;
DO $$
BEGIN
  PERFORM percentile_cont(pg_temp.cancels_once()) WITHIN GROUP (ORDER BY 1);
  RAISE 'not cancelled';
EXCEPTION WHEN query_canceled THEN
END $$;

-- A function that is planned inside a parallel query.
CREATE FUNCTION median_up_to(n integer) RETURNS float8 LANGUAGE plpgsql PARALLEL SAFE
AS 'BEGIN RETURN (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY i) FROM generate_series(1, n) i); END';
CALL use_workers(2);
SELECT result_of('SELECT bool_and(median_up_to(kind + 1) = 1 + kind / 2.0) FROM orders', 'Gather')::boolean;
CALL use_workers(0);

-- A foreign table, however it is read.  Planning a query does not connect to the server.
CREATE EXTENSION postgres_fdw;
CREATE SERVER elsewhere FOREIGN DATA WRAPPER postgres_fdw;
CREATE USER MAPPING FOR PUBLIC SERVER elsewhere;
CREATE TABLE sharded (shop integer, v float8) PARTITION BY LIST (shop);
CREATE TABLE near PARTITION OF sharded FOR VALUES IN (1);
CREATE FOREIGN TABLE far PARTITION OF sharded DEFAULT SERVER elsewhere;
CREATE VIEW far_view AS TABLE far;
SELECT always(pg_temp.is_left_alone(format('WITH far_rows AS (TABLE far) SELECT (SELECT %s FROM %s)', calls, source))
              = (source <> 'near'), source)
FROM unnest('{far, sharded, far_view, far_rows, near}'::text[]) source,
     unnest(ARRAY['percentile_cont(0.5)@(ORDER BY v)',
                  'weighted_quantile(v, 1, 0.5, 0) + weighted_quantile(v, 1, 0.9, 0)']) calls;

SET client_min_messages = warning;
DROP TABLE orders, sharded CASCADE;
DROP SEQUENCE runs;
DROP FUNCTION median_up_to;
DROP EXTENSION postgres_fdw CASCADE;
