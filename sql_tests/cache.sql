-- What the cache of summaries holds, and that it never changes an answer.  cache_lifetime.sql has how long it lasts.
\pset format unaligned
\pset tuples_only on

-- warnings.sql has the notice for a cache that is too small.
SET client_min_messages = warning;

-- A cached summary is not taken for another of the same size.
CREATE TEMP TABLE alike AS
SELECT shift, rows, gk_summary(noise(i) + shift, 1, 0) AS s
FROM unnest('{2, 3}'::integer[]) shift, unnest('{1, 2000}'::integer[]) rows, generate_series(1, rows) i GROUP BY 1, 2;
SELECT always(floor(gk_quantile(s, 0.5)) = shift, shift::text)
FROM (SELECT * FROM alike, generate_series(1, 3) n ORDER BY rows, n, shift) t;

-- The cache keeps summaries that come back, within work_mem.
CREATE TEMP TABLE many AS
SELECT g, gk_summary(g + noise(i), 1, 0) AS large, gk_summary((g + noise(i))::numeric, 1, 0) FILTER (WHERE i < 20) AS small
FROM generate_series(1, 60) g, generate_series(1, 1000) i GROUP BY g;
CREATE TEMP VIEW lookups AS
SELECT every((floor(gk_quantile(large, 0.5)) = g AND gk_rank(small, g) = 0 AND gk_rank(small, g + 1) = 1) IS true) AS right,
       max(CASE WHEN n = 20 THEN bytes_in('gk_summary cache') END) AS bytes
FROM (SELECT * FROM many, generate_series(1, 20) n ORDER BY n, noise(g, n)) t;
SET hash_mem_multiplier = 1;
SELECT l.right, bytes > 60 * 1000 * 32 FROM lookups l;
SET work_mem = '512kB';
SELECT l.right, bytes < 800000 FROM lookups l;
RESET work_mem;

-- The cache does not keep summaries that never come back.
SELECT max(CASE WHEN gk_count(large) > 0 THEN bytes_in('gk_summary cache') END) < 200000 FROM many;

-- All the calls of a query share the cache's budget.
SET work_mem = '512kB';
SELECT result_of(format('SELECT max(bytes) BETWEEN 400000 AND 800000 FROM (%s) t',
                        string_agg('SELECT bytes FROM lookups l WHERE l.right', ' UNION ALL ')))::boolean
FROM generate_series(1, 5);

-- Summaries that are met in every row are kept, however large, but not once the rows have moved on.
CREATE TEMP TABLE huge AS SELECT g, gk_summary(g + i, 1, 0) AS s FROM generate_series(1, 6) g, generate_series(1, 20000) i
GROUP BY g;
SELECT always(gk_rank(a.s, a.g + i) = i / 20000::float8 AND gk_rank(b.s, i + 1) = i / 20000::float8, i::text),
       max(CASE WHEN i = 300 THEN bytes_in('gk_summary cache') END) BETWEEN 2 * 20000 * 32 AND 3 * 20000 * 50
FROM (SELECT * FROM huge, generate_series(1, 300) i ORDER BY g, i) a, (SELECT s FROM huge WHERE g = 1) b;

-- A summary that one call has asked twice does not stay beyond the budget when that call moves on.
SELECT max(CASE WHEN q > 0 THEN bytes_in('gk_summary cache') END) BETWEEN 20000 * 32 AND 2 * 20000 * 40
FROM (SELECT gk_quantile(s, unnest('{0.5, 0.9}'::float8[])) AS q FROM huge) t;

-- A domain's constraint may evict a summary from the cache while that summary is being queried.
CREATE FUNCTION pg_temp.churn() RETURNS boolean LANGUAGE sql AS 'SELECT l.right FROM lookups l';
CREATE DOMAIN pg_temp.churning AS numeric CHECK (VALUE > 0 AND pg_temp.churn());
SELECT bool_and(gk_quantiles(small, '{0, 1}', NULL::pg_temp.churning)::numeric[] = gk_quantiles(small, '{0, 1}', NULL::numeric))
FROM many, generate_series(1, 3) WHERE g = 1;
RESET work_mem;

-- Long summaries that differ are told apart, though they come at one address.
DO $$
DECLARE
  s gk_summary;
  base gk_summary := (SELECT gk_summary(noise(i), 1, 0) FROM generate_series(1, 20000) i);
BEGIN
  FOR i IN 0..11 LOOP
    s := gk_add(base, 0.5::float8, 1 + i / 3);
    ASSERT gk_total_weight(s) = 20001 + i / 3;
  END LOOP;
END $$;

-- Short summaries that come at one address are told apart too.
DO $$
DECLARE
  s gk_summary;
BEGIN
  FOR i IN 1..5 LOOP
    s := gk_add(NULL, i, 1, 0);
    ASSERT gk_quantile(s, 0.5) = i;
  END LOOP;
END $$;

-- A call inside a function keeps to the budget too, though each row runs its statement anew.
CREATE FUNCTION pg_temp.median_of(wanted integer) RETURNS float8 LANGUAGE sql STABLE
AS 'SELECT gk_quantile(large, 0.5) FROM many WHERE g = wanted';
SET work_mem = '512kB';
SELECT always(floor(pg_temp.median_of(g)) = g, g::text),
       max(CASE WHEN n = 5 THEN bytes_in('gk_summary cache') END) BETWEEN 400000 AND 800000
FROM (SELECT * FROM generate_series(1, 5) n, generate_series(1, 60) g ORDER BY n, g) t;
RESET work_mem;

-- A remembered statistic answers only its own question, also when summaries are evicted and come back.
-- Summary k has the values 1 to 400 k.  The summaries and the questions change at different paces.
CREATE TEMP TABLE ranges AS
SELECT k, gk_summary(i, 1, 0) AS s FROM generate_series(1, 7) k, generate_series(1, 400 * k) i GROUP BY k;
CREATE TEMP VIEW questions AS
SELECT n, a.k, a.s, b.k AS other_k, b.s AS other, n % 3 / 8.0::float8 AS cut
FROM generate_series(1, 400) n JOIN ranges a ON a.k = 1 + n / 4 % 7 JOIN ranges b ON b.k = 1 + n / 3 % 5 ORDER BY n;
CREATE TEMP VIEW answers AS
SELECT always(gk_mad(s) = 100 * k AND gk_mad(other) = 100 * other_k, n::text) AS mad,
       always(gk_error(s) = 0 AND gk_error(gk_compress(s, 0.1)) > 0, n::text) AS error,
       always(abs(gk_trimmed_mean(s, cut, 0.5) - (200 * k * (cut + 0.5) + 0.5)) < 1e-9, n::text) AS low_phi,
       always(abs(gk_trimmed_mean(s, 0.5, 1 - cut) - (200 * k * (1.5 - cut) + 0.5)) < 1e-9, n::text) AS high_phi,
       always(abs(gk_ks_distance(s, other) - (1 - least(k, other_k)::float8 / greatest(k, other_k))) < 1e-9, n::text) AS distance
FROM questions;
TABLE answers;
SET work_mem = '64kB';
TABLE answers;
RESET work_mem;

-- Only so many results are remembered, however many different questions there are.
SELECT max(CASE WHEN mean > 0 AND n % 1000 = 0 THEN bytes_in('gk_summary statistics') END) BETWEEN 100000 AND 1000000
FROM (SELECT n, gk_trimmed_mean(s, 0.999 + n / 1e8, 1) AS mean FROM ranges, generate_series(1, 50000) n WHERE k = 1 OFFSET 0) t;

-- An error is not remembered as a result.
CREATE FUNCTION pg_temp.overflows(s gk_summary) RETURNS text LANGUAGE sql
AS $$SELECT fails(format('SELECT gk_mad(%L)', s), '22003', 'value out of range')$$;
SELECT always(pg_temp.overflows(s) = 't', n::text)
FROM (SELECT gk_summary(v, 1, 0) AS s FROM unnest('{-1e400, 1e400}'::numeric[]) v) t, generate_series(1, 4) n;
