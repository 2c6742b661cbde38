-- Answers that lie between two values.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);
SET IntervalStyle = postgres;

-- Each call gives the value that its definition gives.
SELECT same(result_of(format('SELECT %s FROM unnest(%L::%s[], %L::float8[]) u (v, w)', call, vs, type, ws)), wanted)
FROM (VALUES
  ('weighted_median(v, w)', 'integer', '{2, 4}', '{1, 1}', '3'),
  ('weighted_median(v, w)', 'integer', '{2, 4, 9}', '{1, 1, 1}', '4'),
  ('weighted_median(v, w)', 'real', '{1, 2, 6}', '{0.7, 0.1, 0.8}', '4'),
  ('weighted_median(v, w, 0.1)', 'bigint', '{1, 2, 3, 4}', '{1e-300, 1e-300, 1e-300, 1e-300}', '2.5'),
  ('weighted_median(v, w)', 'float8', '{1, 2}', '{1e-12, 1.0001e-12}', '2'),
  ('weighted_median(v, w)', 'float8', '{1, 5, 7, NULL}', '{2, 0, 2, 9}', '4'),
  ('weighted_median(v, w)', 'float8', '{1}', '{0}', NULL),
  ('pg_typeof(weighted_median(v, w))', 'smallint', '{1}', '{1}', 'double precision'),
  ('weighted_median(v, w)', 'numeric', '{1.50, 2.50}', '{1, 1}', '2.00'),
  ('weighted_median(v, w)', 'numeric', '{100000000000000000000.01, 100000000000000000000.02}', '{1, 1}',
   '100000000000000000000.015'),
  ('weighted_median(v, w)', 'interval', '{1 month, 2 months}', '{1, 1}', '1 mon 15 days'),
  -- Nothing overflows.
  ('weighted_median(v, w) = 1.75 * 2::float8 ^ 1023', 'float8', '{1.348269851146737e308, 1.7976931348623157e308}', '{1, 1}',
   'true'),
  ('weighted_median(v, w)', 'float8', '{5e-324, 5e-324}', '{1, 1}', '5e-324'),
  ('weighted_quantile_cont(v, w, 0.75, 0)', 'float8', '{-1e308, 1e308}', '{1, 1}', '5e+307'),
  ('weighted_median(v, w) = 8e131071', 'numeric', '{7e131071, 9e131071}', '{1, 1}', 'true'),
  ('weighted_median(v, w)', 'interval', '{-178000000 years, 170000000 years}', '{1, 1}', '-4000000 years'),
  ('weighted_median(v, w)', 'interval', '{-2000000000 hours, 2000000002 hours}', '{1, 1}', '01:00:00'),
  -- A mean with an infinite end is that end.
  ('weighted_median(v, w)', 'float8', '{1, Infinity}', '{1, 1}', 'Infinity'),
  ('weighted_median(v, w)', 'numeric', '{-Infinity, 1}', '{1, 1}', '-Infinity'),
  ('weighted_median(v, w)', 'float8', '{1, NaN}', '{1, 1}', 'NaN'),
  -- numeric takes phi as it was written.
  ('weighted_quantile_cont(v, w, 0.1, 0)', 'numeric', '{0, 1}', '{1, 3}', '0.3'),
  ('weighted_quantiles_cont(v, w, ARRAY[0, 0.25, NULL, 0.7, 1], 0)', 'numeric', '{1e30, 1000000000000000000000000000001}',
   '{1, 1}',
   '{1000000000000000000000000000000,1000000000000000000000000000000.25,NULL,'
   '1000000000000000000000000000000.7,1000000000000000000000000000001}'),
  ('weighted_quantile_cont(v, w, 0.5, 0)', 'float8', '{1, 2, 3}', '{1e17, 2e17, 1e17}', '2'),
  -- The same from a summary.
  ('gk_quantile_mid(gk_summary(v, w, 0), 0.07)', 'integer', '{7, 8}', '{7, 93}', '7.5'),
  ('gk_quantile_mid(gk_summary(v, w, 0), 0.5, NULL::numeric)', 'bigint', '{9007199254740993, 9007199254740994}', '{1, 1}',
   '9007199254740993.5'),
  ('gk_quantile_mid(gk_summary(v, w, 0), 0.5, NULL::interval)', 'time', '{01:00, 02:00}', '{1, 1}', '01:30:00'),
  ('gk_quantile_cont(gk_summary(v, w, 0) * 2, 0.5)', 'integer', '{1, 2}', '{1, 1}', '1.5'),
  ('gk_quantile_cont(gk_summary(v, w, 0) * 1e17, 0.25)', 'integer', '{1, 2}', '{1, 1}', '1'),
  ('gk_quantile_upper(gk_summary(v, w, 0), 0.29)', 'integer', '{1, 2}', '{29, 71}', '2'),
  ($$gk_quantile_upper(gk_summary(v, w, 0), 0.5, NULL::date) = '2021-01-01'$$, 'date', '{2020-01-01, 2021-01-01}',
   '{0.1, 0.1}', 'true'),
  ('gk_quantile_mid(gk_summary(v, w, 0), NULL, NULL::numeric)', 'integer', '{1}', '{1}', NULL)
) c (call, type, vs, ws, wanted);

-- Against percentile_cont and percentile_disc over the repeated rows, in one process and in several.
CREATE TABLE repeats WITH (parallel_workers = 2) AS
SELECT round(100 * tan(3 * noise(i))) / 7 AS v, make_interval(months => i % 3, days => i % 40, secs => 1e5 * noise(i)) AS t,
       1 + i % 4 AS w
FROM generate_series(1, 3000) i;
ANALYZE repeats;
CREATE TABLE repeated_answers AS
SELECT cont_on_grid('v', 'repeats, generate_series(1, w)', NULL::float8) AS v,
       cont_on_grid('t', 'repeats, generate_series(1, w)', NULL::interval) AS t,
       percentile_disc(0.75) WITHIN GROUP (ORDER BY t DESC) AS upper
FROM repeats, generate_series(1, w);
CREATE VIEW agreement (a, b, c, d, e) AS
SELECT ours.v = theirs.v, ours.t = theirs.t, ours.stored = theirs.v[62], abs(ours.median - theirs.v[101]) < 1e-12,
       ours.upper = theirs.upper
FROM (SELECT weighted_quantiles_cont(v, w, grid(), 0) AS v, weighted_quantiles_cont(t, w, grid(), 0) AS t,
      weighted_median(v, w) AS median,
             gk_quantile_cont(gk_summary(v, w, 0), 0.305) AS stored,
             gk_quantile_upper(gk_summary(t, w, 0), 0.25, NULL::interval) AS upper FROM repeats) ours,
     repeated_answers theirs;
TABLE agreement;
CALL use_workers(2);
SELECT same(result_of('SELECT agreement::text FROM agreement', 'Finalize'), '(t,t,t,t,t)');
CALL use_workers(0);
DROP VIEW agreement;
DROP TABLE repeats, repeated_answers;

-- Infinite values and NaN interpolate as they do in percentile_cont.
SELECT (SELECT weighted_quantiles_cont(v, 2, grid(), 0) FROM unnest(vs) v) = q,
       (SELECT weighted_quantiles_cont(v::numeric, 2, grid(), 0) FROM unnest(vs) v)::float8[]::real[] = q::real[]
FROM CAST('{-Infinity, 1, 2, Infinity, NaN}' AS float8[]) vs,
     cont_on_grid('v', format('unnest(%L::float8[]) v', vs || vs), NULL::float8) q;

-- Answers that are interpolated across a gap keep the guarantee, and never decrease.
-- Neighbouring values may be adjacent doubles, 1e308 apart, or infinite.
CREATE TEMP VIEW adjacent AS SELECT 1 + floor(v * 20) * 2::float8 ^ -52 AS v, w, part FROM scattered;
CREATE TEMP VIEW vast AS SELECT sign(v - 12) * (1.7e308 - v * 1e300) AS v, w, part FROM scattered;
CREATE TEMP VIEW unbounded AS SELECT CASE WHEN v < 1.001 THEN '-Infinity' WHEN v > 148.3 THEN 'NaN' WHEN v > 148
  THEN 'Infinity' ELSE v END AS v, w, part FROM scattered;
CREATE TEMP VIEW lumpy AS SELECT CASE WHEN w > 30 THEN round(v / 50) * 50 ELSE v END AS v, w, part FROM scattered;
CREATE FUNCTION pg_temp.is_sound(source text, answers float8[], slack float8) RETURNS boolean LANGUAGE sql AS $$
  SELECT keeps_tails(source, answers, 0.02, slack => slack) AND answers = ARRAY(SELECT unnest(answers) ORDER BY 1)
$$;
SELECT count(*) = 16, always(pg_temp.is_sound(name, result_of(format($$
  SELECT ARRAY(SELECT gk_quantile_%s(s, phi) FROM unnest(tail_grid()) phi)
  FROM (SELECT gk_merge(s) AS s FROM (SELECT gk_tail_summary(v, w, 0.02) AS s FROM %I GROUP BY part) parts) t$$, reading,
       name))::float8[], slack), name)
FROM (SELECT 'mid', name, 0 FROM samples
      UNION ALL SELECT reading, name, slack FROM unnest('{adjacent, vast, unbounded, lumpy, narrowing}'::text[]) name,
                                                 (VALUES ('mid', 0), ('cont', 1 / 60000.0)) r (reading, slack)) t (reading,
                                                                                                                   name, slack);

-- An interpolated answer keeps the guarantee for numeric as it does for double precision.
CREATE TEMP VIEW decimals AS SELECT v::numeric(9, 5)::float8 AS v, w FROM scattered;
SELECT pg_temp.is_sound('decimals', weighted_quantiles_cont(v, w, tail_grid(), 0.02), 1 / sum(w)),
       pg_temp.is_sound('decimals', weighted_quantiles_cont(v::numeric, w, tail_grid(), 0.02)::float8[], 1 / sum(w))
FROM decimals;

-- Approximate medians and continuous quantiles keep the guarantee in a running frame.
SELECT always(abs(m - (v + 1) / 2) <= 0.01 * v AND abs(c - (1 + 0.99 * (v - 1))) <= 0.001 * v + 2, v::text)
FROM (SELECT v, weighted_median(v, 1, 0.01) OVER f AS m, weighted_quantile_cont(v, 1, 0.99, 0.01) OVER f AS c FROM rising
      WINDOW f AS (ORDER BY v)) t;

-- In a gap too, a numeric has all the digits that a double has.
SELECT always(abs(gk_quantile_mid(s, phi, NULL::numeric) / gk_quantile_mid(s, phi) - 1) < 1e-15, phi::text)
FROM (SELECT gk_summary(v::numeric(9, 5), w, 0.05) AS s FROM scattered) t, unnest(grid()) phi;

-- Interpolated answers are, on average, five times closer than those that are input values.
SELECT 5 * (SELECT avg(error) FROM errors_of('scattered', line, grid())) < (SELECT avg(error)
                                                                            FROM errors_of('scattered', steps, grid()))
FROM (SELECT weighted_quantiles_cont(v, w, grid(), 0.01) AS line, weighted_quantiles(v, w, grid(), 0.01) AS steps
      FROM scattered) t;

-- Bad arguments and types get an error that says what to pass instead.
SELECT fails(format('SELECT %s FROM four', call), code, message)
FROM (VALUES
  ('weighted_quantile_cont(v, w / 2.0, 0.5, 0)', '22023', 'weight 0.5 is not an integer%gk_quantile_hazen'),
  ('weighted_quantiles_cont(v, (w + 1) / 2.0, grid(), 0)', '22023', 'weight 1.5 is not an integer%gk_quantile_hazen'),
  ('weighted_quantile_cont(v, (w + 1) / 2.0, 0.5, 0) OVER (ROWS 1 PRECEDING)', '22023', 'weight 1.5 is not an integer'),
  ('gk_quantile_cont(gk_summary(v, 0.5, 0), 0.5)', '22023', 'summary has weights that are not integers%gk_quantile_hazen'),
  ('gk_quantile_cont(gk_summary(v, CASE w WHEN 1 THEN 0.5 ELSE 1e17 END, 0), 0.5)', '22023',
   'summary has weights that are not integers'),
  ('weighted_median(v, w, w / 8.0)', '22023', 'eps changed from 0.125 to 0.25%value, weight and eps'),
  ('weighted_median(v, w, NULL)', '22004', 'eps must not be null'),
  ('weighted_median(v, -w)', '22023', 'weight -1 is negative'),
  ('gk_quantile_mid(gk_summary(v, w, 0), 50)', '22003', 'phi value 50 is not'),
  ('gk_quantile_mid(gk_summary(w, w, 0), 0.5, NULL::integer)', '42804',
   'cannot interpolate values of type integer%Pass NULL::numeric'),
  ('gk_quantile_mid(gk_summary(v::real, w, 0), 0.5, NULL::numeric)', '42804',
   'type numeric does not match%Pass NULL::double precision'),
  ('gk_quantile_cont(gk_summary(current_date, w, 0), 0.5)', '42804',
   'cannot read a summary of type date%Pass NULL::timestamp without time zone')
) t (call, code, message) GROUP BY 1;
