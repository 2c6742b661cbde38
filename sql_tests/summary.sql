-- The functions that query a stored summary.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;  -- warnings.sql has the messages

CREATE TEMP TABLE small AS SELECT gk_summary(v, w, 0.1) AS s FROM four;

-- A summary reports its total weight, row count, eps and error.
SELECT same(gk_total_weight(s), 10), same(gk_count(s), 4), same(gk_eps(s), 0.1), same(gk_error(s), 0) FROM small;

-- An exact summary gives exact quantiles, and bounds that are equal.
SELECT same(gk_quantile(s, 0.5), 30), same(gk_quantiles(s, '{{1, NULL}, {0.3, 0}}'), '{{40, NULL}, {20, 10}}'),
       same(gk_quantiles(s, '{}'), '{}'), same(gk_quantile_bounds(s, 0.5)::text, '(30,30)')
FROM small;

-- A rank is the fraction of the weight that is at or below the value.
SELECT same(gk_rank(s, 20), 0.3),
       same(gk_ranks(s, '{{9, 10, 29.9}, {NULL, 40, NaN}}'::float8[]), '{{0, 0.1, 0.3}, {NULL, 1, 1}}') FROM small;

-- A trimmed mean averages the quantiles in its range.  From 0.2 to 0.7 they are 20, 30 and 40, as 1 : 3 : 1.
SELECT same(gk_trimmed_mean(s, 0, 1), 30), same(gk_trimmed_mean(s, 0.2, 0.7), 30), same(gk_trimmed_mean(s, 0.11, 0.12), 20)
FROM small;

-- Trimming removes an outlier entirely, although 0.07 * 100 is a little over 7.
SELECT same(round(gk_trimmed_mean(gk_summary(CASE WHEN i > 7 THEN 'Infinity' ELSE i::float8 END, 1, 0), 0, 0.07)::numeric,
                  12), 4),
       same(gk_trimmed_mean(gk_summary(CASE WHEN i > 7 THEN 'Infinity' ELSE i::float8 END, 1, 0), 0, 0.08), 'Infinity'),
       abs(gk_trimmed_mean(gk_summary(1e306::float8 * i, 1e300, 0), 0, 1) / 50.5e306 - 1) < 1e-12
FROM generate_series(1, 100) i;

-- In a trimmed mean, an outlier counts only for its own weight.  Other rows move by at most a gap of 3.
SELECT abs(gk_trimmed_mean(gk_summary(v, 1, 0.01), 0, 1) - avg(v)) <= 3,
       abs(gk_trimmed_mean(gk_summary(-v, 1, 0.01), 0, 1) + avg(v)) <= 3,
       gk_trimmed_mean(gk_summary(v, 1, 0.01), 0, 299 / 300.0) < 300,
       gk_trimmed_mean(gk_summary(-v, 1, 0.01), 1 / 300.0, 1) > -300
FROM (SELECT generate_series(1, 299) UNION ALL SELECT 1000000) t (v);

-- A trimmed mean is right even if only the extremes are kept, and the 200 rows between them are not.
SELECT same(jsonb_array_length(s::jsonb -> 'entries'), 2), abs(gk_trimmed_mean(s, 0, 1) - 1e9 / 1000001) < 1e-6
FROM (SELECT gk_summary(v, w, 0.01) AS s
      FROM (SELECT generate_series(1, 200), 1 UNION ALL VALUES (0, 1000000), (1000000000, 1)) t (v, w)) t;

-- A bucket of gk_histogram() includes its upper edge.
SELECT same(array_agg(h::text), '{"(10,20,3)", "(20,30,3)", "(30,40,4)"}') FROM small, gk_histogram(s, 3) h;

-- If all values are equal, the first bucket has all the weight.
SELECT same(array_agg(h::text), '{"(7,7,2)", "(7,7,0)"}') FROM gk_histogram(gk_add(NULL, 7, 2, 0), 2) h;

-- The edges do not overflow, however wide the range.
SELECT same(array_agg(high), '{0, 1.7e308}') FROM gk_histogram(gk_add(gk_add(NULL, -1.7e308::float8, 1, 0), 1.7e308, 1), 2);

-- The cast to jsonb lists each entry with its weight and ranks.
SELECT same(s::jsonb, '{"type": "double precision", "eps": 0.1, "error": 0, "count": 4, "total_weight": 10, "entries": [
  {"value": 10, "weight": 1, "rank_low": 0.1, "rank_high": 0.1}, {"value": 20, "weight": 2, "rank_low": 0.3, "rank_high": 0.3},
  {"value": 30, "weight": 3, "rank_low": 0.6, "rank_high": 0.6}, {"value": 40, "weight": 4, "rank_low": 1, "rank_high": 1}]}')
FROM small;

-- Bad arguments are errors.
SELECT fails(format('SELECT %s FROM small', call), code, message)
FROM (VALUES
  ('gk_quantile(s, 99)', '22003', 'phi value 99 is not'),
  ('gk_quantiles(s, ARRAY[0, -1])', '22003', 'phi value -1 is not'),
  ('gk_quantile_bounds(s, 2)', '22003', 'phi value 2 is not'),
  ('gk_trimmed_mean(s, 5, 95)', '22003', 'phi value 5 is not'),
  ('gk_trimmed_mean(s, 0.5, 0.5)', '22023', 'low_phi 0.5 is not less than high_phi 0.5'),
  ('gk_histogram(s, 0)', '22023', 'number of buckets 0 is less than 1'),
  ('gk_histogram(s, 10000001)', '54000', 'number of buckets 10000001 exceeds%fewer'),
  ($$gk_histogram(gk_add(s, 'NaN'::float8, 1), 3)$$, '22023', 'cannot divide the range from 10 to NaN'),
  ($$gk_ranks(s, array_fill(1, '{1000001}'))$$, '54000', 'array of 1000001 elements')
) t (call, code, message);

-- A summary that is too large for jsonb is an error, with a hint.
SELECT fails('SELECT gk_summary(i, 1, 0)::jsonb FROM generate_series(1, 250001) i', '54000',
             'summary of 250001 entries%gk_compress');

-- Merged and compressed summaries against the exact ranks of their rows.
CREATE TEMP TABLE built AS
SELECT name, s FROM samples,
  CAST(result_of(format('SELECT gk_merge(s) FROM (SELECT gk_summary(v, w, 0.004) AS s FROM %I GROUP BY part) t', name))
       AS gk_summary) merged,
  unnest(ARRAY[merged, gk_compress(merged, 0.03)]) s;
CREATE TEMP TABLE exact (name text, v float8, below float8, upto float8, PRIMARY KEY (name, v));
SELECT string_agg(format('INSERT INTO exact SELECT %L, v, (sum(sum(w)) OVER up - sum(w)) / sum(sum(w)) OVER (),
                      sum(sum(w)) OVER up / sum(sum(w)) OVER ()
               FROM %1$I GROUP BY v WINDOW up AS (ORDER BY v)', name), ';') AS inserts FROM samples \gset
:inserts;
ANALYZE exact;

-- Quantiles are within gk_error(), which is within eps.
SELECT always(rank_error(name, gk_quantiles(s, grid())) <= gk_error(s) AND gk_error(s) <= gk_eps(s), name) FROM built;

-- Ranks are within gk_error().
SELECT always((SELECT max(abs(gk_rank(s, v) - upto)) FROM exact WHERE name = built.name) <= gk_error(s) + 1e-12, name) FROM built;

-- gk_quantile_bounds() encloses the exact quantile, and no more than four errors of weight.
SELECT always(l.below <= phi + 1e-12 AND h.upto >= phi - 1e-12 AND h.below - l.upto <= 4 * gk_error(s), phi::text),
       count(*) = 12 * 201
FROM built b, unnest(grid()) phi, gk_quantile_bounds(s, phi), exact l, exact h
WHERE (l.name, l.v) = (b.name, low) AND (h.name, h.v) = (b.name, high);

-- The cumulative weights of gk_histogram() are within gk_error().
SELECT always(abs(through / gk_total_weight(s) - upto) <= gk_error(s) + 1e-12, name), count(*) = 12 * 7
FROM built b, LATERAL (SELECT high, sum(weight) OVER (ORDER BY high) AS through FROM gk_histogram(s, 7)) h,
     LATERAL (SELECT upto FROM exact WHERE name = b.name AND v <= high ORDER BY v DESC LIMIT 1) e;

-- A trimmed mean lies between the exact ones whose ranges are shifted by gk_error().
SELECT always(gk_trimmed_mean(s, 0.2, 0.6) BETWEEN mean[1] AND mean[2], name)
FROM built b, LATERAL (SELECT ARRAY(
  SELECT sum(v * greatest(0, least(upto, 0.6 + shift) - greatest(below, 0.2 + shift))) / 0.4
  FROM exact, unnest(ARRAY[-gk_error(s) - 1e-9, gk_error(s) + 1e-9]) shift WHERE name = b.name
  GROUP BY shift ORDER BY shift) AS mean) m;

-- A summary at eps 0.01 takes under 2,000 bytes.
SELECT pg_column_size(gk_summary(v, w, 0.01)) < 2000 FROM scattered;
