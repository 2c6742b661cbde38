-- gk_quantile_hazen, gk_quantiles_cont and gk_rank_bounds, against their definitions.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);
SET IntervalStyle = postgres;
SET DateStyle = ISO;
SET TimeZone = 'UTC';

-- Each value stands at the middle of its weight.
SELECT always(result_of(format('SELECT gk_quantile_hazen(gk_summary(v, w, 0), %L, NULL::%s)
                                FROM unnest(%L::%2$s[], %4$L::float8[]) u (v, w)', phi, type, vs, ws))
              IS NOT DISTINCT FROM wanted, concat_ws(' ', type, vs, ws, phi))
FROM (VALUES
  ('numeric', '{10, 20}', '{99.5, 0.5}', 0.5, '10.05'),
  ('numeric', '{10, 20, 30, 40}', '{0.5, 0.5, 0.5, 0.5}', 0.3, '17'),
  ('float8', '{10, 20, 30, 40}', '{3, 3, 3, 3}', 0.75, '35'),
  -- Before the first middle and after the last, the answer is the extreme.
  ('float8', '{1, 2}', '{1, 3}', 0.1, '1'),
  ('float8', '{1, 2}', '{1, 3}', 0.7, '2'),
  ('float8', '{1, 2, 3}', '{1e-300, 1e300, 1e-300}', 0, '1'),
  ('float8', '{1, 2, 3}', '{1e-300, 1e300, 1e-300}', 1, '3'),
  ('float8', '{7}', '{0.1}', 0.3, '7'),
  -- Equal values count as one, and the unit of the weights does not matter.
  ('float8', '{0, 8, 0}', '{1, 1, 2}', 0.5, '2'),
  ('float8', '{0, 8}', '{1.5e-323, 5e-324}', 0.5, '2'),
  ('numeric', '{0, 8}', '{1.5e-323, 5e-324}', 0.5, '2'),
  ('float8', '{0, 8}', '{6.741349255733685e307, 2.247116418577895e307}', 0.5, '2'),
  -- A numeric is exact if its digits end, and otherwise has 16 more places.
  ('numeric', '{0, 30}', '{1, 2}', 0.5, '20'),
  ('numeric', '{0.0, 1.0}', '{1, 2}', 0.5, '0.66666666666666667'),
  ('numeric', '{1e30, 1000000000000000000000000000001}', '{1, 1}', 0.3, '1000000000000000000000000000000.1'),
  ('timestamp', '{2000-01-01, 2000-01-04}', '{1, 2}', 0.5, '2000-01-03 00:00:00'),
  ('interval', '{1 hour, 2 hours}', '{0.25, 0.75}', 0.5, '01:45:00'),
  -- Nothing overflows.
  ('float8', '{-1e308, 1e308}', '{1, 1}', 0.625, '5e+307'),
  -- A line to a value that is not finite is that value, but a middle that rounding has moved is still hit.
  ('float8', '{1, Infinity}', '{1, 1}', 0.3, 'Infinity'),
  ('numeric', '{-Infinity, 1}', '{1, 1}', 0.7, '-Infinity'),
  ('float8', '{-Infinity, NaN}', '{1, 1}', 0.7, '-Infinity'),
  ('timestamptz', '{2000-01-01, infinity}', '{1, 1}', 0.3, 'infinity'),
  ('float8', '{-Infinity, 2, Infinity}', '{0.1, 0.1, 0.1}', 0.5, '2'),
  ('float8', '{-Infinity, 2, Infinity}', '{0.7, 0.2, 0.1}', 0.8, '2'),
  ('float8', '{-Infinity, 2, Infinity}', '{0.1, 0.4, 0.5}', 0.3, '2'),
  ('float8', '{1}', '{0}', 0.5, NULL),
  ('float8', '{1}', '{1}', NULL, NULL)
) c (type, vs, ws, phi, wanted);

-- Whole numbers n with ties and fractional weights, and their true ranks.
CREATE TEMP TABLE numbers AS
SELECT floor(3000 * noise(i) ^ 2)::integer AS n, noise(i, 1) ^ -0.5 AS w FROM generate_series(1, 8000) i;
CREATE TEMP TABLE ranks AS
SELECT n, sum(w) / sum(sum(w)) OVER () AS share, sum(sum(w)) OVER (ORDER BY n) / sum(sum(w)) OVER () AS upto
FROM numbers GROUP BY n;
CREATE TEMP TABLE lines AS
SELECT phi, coalesce(n + (next_n - n) * (phi - middle) / (next_middle - middle), n, 0) AS wanted
FROM unnest(grid()) phi LEFT JOIN (
  SELECT n, upto - share / 2 AS middle, lead(n) OVER w AS next_n, lead(upto - share / 2) OVER w AS next_middle
  FROM ranks WINDOW w AS (ORDER BY n)) t ON phi >= middle AND phi < coalesce(next_middle, 2);

-- For each storable type: its value for n, the type in which it is interpolated, and the way back from that to n.
CREATE TEMP TABLE kinds (value text, result text, back text);
INSERT INTO kinds VALUES
  ('n::smallint', 'numeric', 'q'), ('n', 'float8', 'q'), ('n::bigint', 'numeric', 'q'), ('n::real', 'float8', 'q'),
  ('n::float8', 'float8', 'q'), ('n / 100.0', 'numeric', '100 * q'),
  ($$date '1970-01-01' + n$$, 'timestamp', 'extract(epoch FROM q) / 86400'),
  ($$time '00:00' + n * interval '1 s'$$, 'interval', 'extract(epoch FROM q)'),
  ('to_timestamp(n)::timestamp', 'timestamp', 'extract(epoch FROM q)'),
  ('to_timestamp(n)', 'timestamptz', 'extract(epoch FROM q)'),
  ($$n * interval '1 s'$$, 'interval', 'extract(epoch FROM q)');
CREATE TEMP TABLE made AS
SELECT kinds.*, eps, concat_ws(' ', value, maker, eps) AS name,
       result_of(format('SELECT %s(%s, w, %s) FROM numbers', maker, value, eps))::gk_summary AS s,
       result_of(format('SELECT %s(%s, ceil(w), %s) FROM numbers', maker, value, eps))::gk_summary AS whole
FROM kinds, (VALUES ('gk_summary', 0), ('gk_summary', 0.02), ('gk_tail_summary', 0.02)) m (maker, eps);
SELECT count(DISTINCT s::jsonb ->> 'type') = 11, always((gk_error(s) > 0) = (eps > 0), name) FROM made;

-- Hazen's answers are on the lines if the summary is exact.  Otherwise they keep their bound, and never decrease.
CREATE TEMP TABLE answers AS
SELECT name, gk_error(s) AS error, phi, q
FROM made, unnest(grid(), result_of(format(
  'SELECT array_agg(%s ORDER BY phi) FROM unnest(grid()) phi, gk_quantile_hazen(%L, phi, NULL::%s) q',
  back, s, result))::float8[]) u (phi, q);
SELECT always(abs(q - wanted) < 1e-5, name || ' at ' || phi) FROM answers JOIN lines USING (phi) WHERE error = 0;
CREATE INDEX ON ranks (n);
SELECT always(before.upto >= phi - allowed AND after.upto - after.share <= phi + allowed, name || ' at ' || phi)
FROM answers, LATERAL (SELECT * FROM ranks WHERE n <= floor(q)::integer ORDER BY n DESC LIMIT 1) before,
     LATERAL (SELECT * FROM ranks WHERE n >= ceil(q)::integer ORDER BY n LIMIT 1) after,
     LATERAL (SELECT 2 * error + greatest(before.share, after.share) / 2 + 1e-12 AS allowed) bound;
SELECT always(q >= previous, name || ' at ' || phi)
FROM (SELECT *, lag(q, 1, 0) OVER (PARTITION BY name ORDER BY phi) AS previous FROM answers) t;

-- Across a gap to an infinity, the nearer entry is the answer.
SELECT gk_error(s) > 0, gk_quantile_hazen(s, low + 0.2 * (1 - low)) < 'Infinity',
       gk_quantile_hazen(s, 1 - 0.2 * (1 - low)) = 'Infinity'
FROM (SELECT gk_summary(CASE i WHEN 5000 THEN 'Infinity' ELSE i::float8 END, 1, 0.1) AS s FROM generate_series(1, 5000) i) t,
     LATERAL (SELECT max(rank_low) AS low FROM gk_entries(s) WHERE value < 'Infinity') last_finite;

-- gk_quantiles_cont is gk_quantile_cont of each phi, and so is percentile_cont if the summary is exact.
SELECT always(result_of(format('SELECT gk_quantiles_cont(%L, grid(), NULL::%s) = array_agg(q ORDER BY phi)
                                FROM unnest(grid()) phi, gk_quantile_cont(%1$L, phi, NULL::%2$s) q',
                               whole, result))::boolean, name)
FROM made;
SELECT same(gk_quantiles_cont(whole, grid()),
            cont_on_grid('n', 'numbers, generate_series(1, ceil(w)::integer)', NULL::float8))
FROM made WHERE value = 'n' AND eps = 0;
CREATE TEMP VIEW pair AS SELECT gk_summary(v, 1, 0) AS s FROM unnest('{0, 8}'::integer[]) v;
CREATE DOMAIN pg_temp.tenths AS numeric(3, 1) CHECK (VALUE < 8);
SELECT same(gk_quantiles_cont(s, '[0:1][3:4]={{0.25, NULL}, {1, 0.5}}'), '[0:1][3:4]={{2, NULL}, {8, 4}}'),
       same(gk_quantiles_cont(s, '{}'), '{}'), same(gk_quantiles_cont(s, NULL), NULL),
       same(gk_quantiles_cont(NULL, '{0.5}', NULL::numeric), NULL),
       same(gk_quantiles_cont(s, '{0.33}', NULL::pg_temp.tenths)::text, '{2.6}'),
       same(gk_quantile_hazen(s, 0.33, NULL::pg_temp.tenths)::text, '1.3')
FROM pair;

-- The bounds hold the true rank and gk_rank, and are as close as promised.  Text gives the same.
SELECT always(result_of(format($$
  SELECT bool_and(low <= upto + 1e-12 AND upto <= high + 1e-12 AND gk_rank(s, x) BETWEEN low AND high
                  AND high - low <= 2 * least(gk_error(s), CASE WHEN gk_has_tails(s) THEN promise(upto, %s) END) + 1e-12
                  AND (gk_error(s) > 0 OR low = high) AND gk_rank_bounds(s, x::text) = b)
  FROM (SELECT %s AS x, upto FROM ranks) r, made, gk_rank_bounds(s, x) b WHERE name = %L$$, eps, value, name))::boolean, name)
FROM made;
SELECT always(gk_rank_bounds(s, -0.5)::text = '(0,0)' AND gk_rank_bounds(s, (SELECT max(n) FROM ranks))::text = '(1,1)'
              AND gk_rank_bounds(s, 'NaN'::float8)::text = '(1,1)', name)
FROM made WHERE back = 'q';
SELECT gk_rank_bounds(NULL, 1) IS NULL, gk_rank_bounds(s, NULL::integer) IS NULL, gk_rank_bounds(s, NULL) IS NULL FROM pair;

-- The errors are those of their siblings.
SELECT always(fails(format('SELECT %s FROM pair', call), code, message) = 't', call)
FROM (VALUES ('gk_quantile_hazen(s, 95)', '22003', 'phi value 95 is not between 0 and 1'),
             ('gk_quantiles_cont(s, ''{0.5, NaN}'')', '22003', 'phi value NaN is not between 0 and 1'),
             ('gk_quantile_hazen(s, 0.5, NULL::integer)', '42804', 'cannot interpolate values of type integer%NULL::numeric'),
             ('gk_quantiles_cont(s, ''{0.5}'', NULL::date)', '42804', 'type date does not match'),
             ('gk_quantiles_cont(s, ''{1}'', NULL::pg_temp.tenths)', '23514', 'value for domain'),
             ('gk_quantiles_cont(s * 0.5, ''{0.5}'')', '22023', 'summary has weights that are not integers'),
             ('gk_rank_bounds(s, current_date)', '42804', 'type date does not match'),
             ('gk_rank_bounds(s, ''x'')', '22P02', 'invalid input syntax')) c (call, code, message);

-- The hint about fractional weights names a call that works on the same rows or summary.
CREATE FUNCTION pg_temp.follows_hint(call text, source text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  hint text;
BEGIN
  EXECUTE format('SELECT %s FROM %s', call, source);
  RETURN false;
EXCEPTION WHEN invalid_parameter_value THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  hint := replace(replace(substring(hint FROM 'call (gk_quantile_hazen.*) for each'), 'phi', '0.5'), 'eps', '0');
  RETURN result_of(format('SELECT %s FROM %s', hint, source)) IS NOT NULL;
END $$;
SELECT always(pg_temp.follows_hint(call, format('(SELECT %s AS value, w AS weight FROM numbers LIMIT 9) t', value)), value)
FROM kinds, unnest(ARRAY['weighted_quantile_cont(value, weight, 0.5, 0)',
                         'weighted_quantiles_cont(value, weight, ''{1}'', 0)']) call;
SELECT always(pg_temp.follows_hint(format('gk_quantile_cont(s, 0.5, NULL::%s)', result),
                                   format('made WHERE name = %L', name)), name)
FROM made;

-- The hint about a negative weight covers rows that cancel each other.
SELECT fails('SELECT weighted_median(1, -5)', '22023', 'weight -5 is negative%add up the weights of each value first');
