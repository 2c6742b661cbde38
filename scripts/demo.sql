-- What "make demo" runs.
SET max_parallel_workers_per_gather = 0;
SET jit = off;
SET work_mem = '256MB';
SET TimeZone = 'UTC';
\pset footer off

\echo 'Loading two days of requests: 3 million rows of (time, latency, hits).'
CREATE UNLOGGED TABLE requests AS
SELECT timestamptz '2025-01-01' + i * interval '57.6 ms' AS at,
       5 + 20 / (1 - random()) ^ 0.5 AS latency,
       1 + floor(100 * random()) AS hits
FROM generate_series(0, 2999999) i;
VACUUM (FREEZE, ANALYZE) requests;
CREATE EXTENSION pg_prewarm;
SELECT pg_prewarm('requests') \g /dev/null
\timing on

\echo '\nThe cost of the scan: sum(latency * hits)'
SELECT round(sum(latency * hits)) AS sum FROM requests;

\echo '\nweighted_quantiles(latency, hits, ''{0.5, 0.99, 0.999}'', 0.01)'
SELECT q[1] AS p50, q[2] AS p99, q[3] AS "p99.9"
FROM (SELECT weighted_quantiles(latency, hits, '{0.5, 0.99, 0.999}', 0.01)::numeric(9, 2)[] AS q FROM requests) t;

\echo '\nThe same with eps 0, which is exact'
SELECT q[1] AS p50, q[2] AS p99, q[3] AS "p99.9"
FROM (SELECT weighted_quantiles(latency, hits, '{0.5, 0.99, 0.999}', 0)::numeric(9, 2)[] AS q FROM requests) t;

\echo '\nThe exact answer in plain SQL, from a sort and a window'
SELECT min(latency) FILTER (WHERE share >= 0.5)::numeric(9, 2) AS p50,
       min(latency) FILTER (WHERE share >= 0.99)::numeric(9, 2) AS p99,
       min(latency) FILTER (WHERE share >= 0.999)::numeric(9, 2) AS "p99.9"
FROM (SELECT latency, sum(hits) OVER (ORDER BY latency) / (SELECT sum(hits) FROM requests) AS share FROM requests) t;

\echo '\nA rolling median of the last 10,000 rows, at each of the first 500,000'
SELECT min(median)::numeric(9, 2) AS lowest, max(median)::numeric(9, 2) AS highest
FROM (SELECT weighted_median(latency, hits) OVER (ORDER BY at ROWS 9999 PRECEDING) AS median
      FROM requests WHERE at < '2025-01-01 08:00' OFFSET 9999) t;

\echo '\nRolling up: gk_tail_summary() for each minute, then gk_merge() for each hour'
CREATE MATERIALIZED VIEW by_minute AS
  SELECT date_trunc('minute', at) AS minute, gk_tail_summary(latency, hits, 0.01) AS s FROM requests GROUP BY 1;
CREATE MATERIALIZED VIEW by_hour AS
  SELECT date_trunc('hour', minute) AS hour, gk_merge(s) AS s FROM by_minute GROUP BY 1;

\echo '\nEach day from its hours, with bounds on the exact p99.9'
SELECT day, gk_count(s) AS rows, gk_quantile(s, 0.5)::numeric(9, 2) AS p50, gk_quantile(s, 0.999)::numeric(9, 2) AS "p99.9",
       low::numeric(9, 2) AS "at least", high::numeric(9, 2) AS "at most"
FROM (SELECT hour::date AS day, gk_merge(s) AS s FROM by_hour GROUP BY 1) days, gk_quantile_bounds(s, 0.999)
ORDER BY day;

\timing off
RESET max_parallel_workers_per_gather;
RESET work_mem;
SELECT $$SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY latency) AS p50,
       percentile_cont(0.95) WITHIN GROUP (ORDER BY latency) AS p95,
       percentile_cont(0.99) WITHIN GROUP (ORDER BY latency) AS p99
FROM requests$$ AS query \gset

\echo '\nA query that nobody can edit, at the default work_mem and with parallel plans'
\echo :query
\timing on
:query;
\timing off

\echo '\nThe same query, after LOAD ''gkquant_rewrite'''
LOAD 'gkquant_rewrite';
\timing on
:query;
