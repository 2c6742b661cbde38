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

\echo '\nweighted_quantiles(latency, hits, ''{0.5, 0.9, 0.99}'', 0.001)'
SELECT q[1] AS p50, q[2] AS p90, q[3] AS p99
FROM (SELECT weighted_quantiles(latency, hits, '{0.5, 0.9, 0.99}', 0.001)::numeric(9, 2)[] AS q FROM requests) t;

\echo '\nThe exact answer, from a sort and a window'
SELECT min(latency) FILTER (WHERE share >= 0.5)::numeric(9, 2) AS p50,
       min(latency) FILTER (WHERE share >= 0.9)::numeric(9, 2) AS p90,
       min(latency) FILTER (WHERE share >= 0.99)::numeric(9, 2) AS p99
FROM (SELECT latency, sum(hits) OVER (ORDER BY latency) / (SELECT sum(hits) FROM requests) AS share FROM requests) t;

\echo '\nRolling up: gk_summary() for each minute, then gk_merge() for each hour'
CREATE MATERIALIZED VIEW by_minute AS
  SELECT date_trunc('minute', at) AS minute, gk_summary(latency, hits, 0.001) AS s FROM requests GROUP BY 1;
CREATE MATERIALIZED VIEW by_hour AS
  SELECT date_trunc('hour', minute) AS hour, gk_merge(s) AS s FROM by_minute GROUP BY 1;

\echo '\nEach day from its hours, with bounds on the exact p99'
SELECT day, gk_count(s) AS rows, gk_quantile(s, 0.5)::numeric(9, 2) AS p50, gk_quantile(s, 0.99)::numeric(9, 2) AS p99,
       low::numeric(9, 2) AS "at least", high::numeric(9, 2) AS "at most"
FROM (SELECT hour::date AS day, gk_merge(s) AS s FROM by_hour GROUP BY 1) days, gk_quantile_bounds(s, 0.99)
ORDER BY day;
