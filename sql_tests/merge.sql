-- Making summaries from summaries, and keeping them current.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;  -- warnings.sql has the messages

CREATE TEMP TABLE pair AS
SELECT gk_summary(v, w, 0.1) FILTER (WHERE w <= 2) AS a, gk_summary(v, w, 0.2) FILTER (WHERE w > 1) AS b FROM four;

-- A union adds up weights and counts, and takes the larger eps.  Together the values weigh 1, 4, 3 and 4.
SELECT same(gk_ranks(a || b, '{10, 20, 30}'::integer[]), ARRAY[1 / 12::float8, 5 / 12::float8, 8 / 12::float8]),
       same(gk_count(a || b), 5), same(gk_eps(a || b), 0.2), gk_union(a, b) = (b || a)
FROM pair;

-- A union with NULL is the other summary.
SELECT (a || NULL) = a, (NULL || a) = a, gk_union(NULL, NULL) IS NULL FROM pair;

-- gk_merge() skips NULLs, and is NULL if there is nothing else.
SELECT gk_merge(s) = (SELECT a FROM pair), gk_merge(s) FILTER (WHERE s IS NULL) IS NULL FROM pair, unnest(ARRAY[NULL, a, NULL]) s;

-- gk_add() adds one row, can only raise eps, and skips NULLs and zero weights.
SELECT same(gk_quantile(gk_add(a, 99, 4), 0.5), 99), same(gk_eps(gk_add(a, 1, 1, 0.3)), 0.3),
       same(gk_eps(gk_add(a, 1, 1, 0)), 0.1),
       gk_add(a, NULL::float8, 1) = a, gk_add(a, 1, NULL) = a, gk_add(a, 1, 0) = a, gk_add(NULL, 1, 0, 0.1) IS NULL
FROM pair;

-- gk_compress() changes nothing at the same eps, and sets a larger one.
SELECT gk_compress(a, 0.1) = a, same(gk_eps(gk_compress(a, 0.5)), 0.5), gk_compress(NULL, 0.5) IS NULL FROM pair;

-- A larger eps makes a summary much smaller.
SELECT pg_column_size(gk_compress(s, 0.05)) * 10 < pg_column_size(s) FROM (SELECT gk_summary(v, w, 0.001) AS s FROM scattered) t;

-- Bad arguments to gk_add(), gk_compress() and gk_merge() are errors.
SELECT fails(format('SELECT %s FROM pair', call), code, message)
FROM (VALUES
  ('gk_add(NULL, 1, 1)', '22004', 'eps is needed to start a summary'),
  ('gk_add(a, 1, 1, NULL)', '22004', 'eps must not be null'),
  ('gk_add(a, 1, 1, 7)', '22023', 'eps must be at least 0 and less than 1, but is 7'),
  ('gk_add(a, 1, -2)', '22023', 'weight -2 is negative'),
  ('gk_add(gk_add(a, 1, 1e308), 1, 1e308)', '22003', 'total weight is too large'),
  ('gk_compress(a, 0.05)', '22023', 'cannot compress a summary from eps 0.1 to the smaller eps 0.05'),
  ('gk_compress(a, 1)', '22023', 'eps must be at least 0 and less than 1, but is 1'),
  ('gk_compress(a, NULL)', '22004', 'eps must not be null'),
  ('(SELECT gk_merge(s) FROM unnest(ARRAY[a, gk_add(NULL, now(), 1, 0)]) s)', '42804',
   '%double precision%timestamp with time zone')
) t (call, code, message);

-- Up to 1/eps distinct values stay exact through any merge.
SELECT same(gk_error(gk_merge(s)), 0) FROM (SELECT gk_summary(v::integer % 100, w, 0.01) AS s FROM rising GROUP BY part) t;

-- A tree of merges, twelve levels deep, keeps the guarantee and stays small.
CREATE TEMP TABLE wide AS SELECT i % 4096 AS node, noise(i) AS v, ceil(9 * noise(i, 1)) AS w
FROM generate_series(1, 4096 * 150) i;
CREATE TEMP TABLE tree AS SELECT 0 AS level, node, gk_summary(v, w, 0.01) AS s FROM wide GROUP BY node;
DO $$
BEGIN
  FOR l IN 1..12 LOOP
    INSERT INTO tree SELECT l, node / 2, gk_merge(s) FROM tree WHERE level = l - 1 GROUP BY 2;
  END LOOP;
END $$;
SELECT rank_error('wide', gk_quantiles(s, grid())) <= gk_error(s), gk_error(s) <= 0.01,
       jsonb_array_length(s::jsonb -> 'entries') <= 2000
FROM tree WHERE level = 12;

-- A materialized view of summaries can be refreshed, also concurrently.
CREATE TABLE readings AS SELECT 1 AS sensor, * FROM four;
CREATE MATERIALIZED VIEW by_sensor AS SELECT sensor, gk_summary(v, w, 0.01) AS s FROM readings GROUP BY sensor;
CREATE UNIQUE INDEX ON by_sensor (sensor);
INSERT INTO readings VALUES (1, 50, 11), (2, 60, 1);
REFRESH MATERIALIZED VIEW CONCURRENTLY by_sensor;
SELECT same(array_agg(gk_quantile(s, 0.5) ORDER BY sensor), '{50, 60}') FROM by_sensor;
DELETE FROM readings WHERE v > 40;
REFRESH MATERIALIZED VIEW by_sensor;
SELECT same(array_agg(gk_quantile(s, 0.5)), '{30}') FROM by_sensor;
DROP MATERIALIZED VIEW by_sensor;
DROP TABLE readings;

-- 100,000 upserts into one row keep the guarantee, and a small summary.  Commits let dead versions be pruned.
CREATE UNLOGGED TABLE kept (key integer PRIMARY KEY, s gk_summary);
ALTER TABLE kept ALTER s SET STORAGE main;
DO $$
BEGIN
  FOR i IN 1..100000 LOOP
    INSERT INTO kept VALUES (1, gk_add(NULL, noise(i), 1 + i % 9, 0.01)) ON CONFLICT (key) DO UPDATE SET s = kept.s || excluded.s;
    COMMIT;
  END LOOP;
END $$;
SELECT rank_error('(SELECT noise(i) AS v, 1.0 + i % 9 AS w FROM generate_series(1, 100000) i) t', gk_quantiles(s, grid()))
       <= gk_error(s),
       gk_error(s) <= 0.01, same(gk_count(s), 100000), jsonb_array_length(s::jsonb -> 'entries') <= 400
FROM kept;
DROP TABLE kept;

-- Counts past 2^32 and weights past 2^53 stay right, up to the limit of 2^62 rows.
CREATE TEMP TABLE doubled AS
WITH RECURSIVE d (n, s) AS (SELECT 2, gk_summary(v, w, 0.1) FROM four UNION ALL SELECT n + 1, s || s FROM d WHERE n < 62)
SELECT * FROM d;
SELECT always(gk_count(s) = 1::bigint << n AND gk_total_weight(s) = 2.5 * 2::float8 ^ n
                AND gk_quantiles(s::text::gk_summary, '{0.1, 0.11, 0.6, 0.61}') = '{10, 20, 30, 40}', n::text)
FROM doubled;
SELECT fails('SELECT gk_add(s, 1, 1) FROM doubled WHERE n = 62', '22003', 'summary has counted too many rows');

-- The support functions of gk_merge() leave their arguments alone, even inside another aggregate.
SELECT gk_merge_transfn(a, b) = (a || b), gk_merge_finalfn(a) = a, same(gk_count(a), 2) FROM pair;
CREATE FUNCTION pg_temp.twice(state gk_summary, s gk_summary) RETURNS gk_summary LANGUAGE plpgsql AS $$
BEGIN
  PERFORM gk_merge_transfn(state, s);
  RETURN gk_merge_transfn(state, s);
END $$;
CREATE AGGREGATE pg_temp.wrapped(gk_summary) (SFUNC = pg_temp.twice, STYPE = gk_summary);
SELECT same(gk_count(pg_temp.wrapped(a)), 10) FROM pair, generate_series(1, 5);

-- A user's inverse function may drop the state of gk_merge_transfn().  This one starts again from 0.
CREATE FUNCTION pg_temp.forget(state gk_summary, s gk_summary) RETURNS gk_summary LANGUAGE plpgsql AS $$
BEGIN
  RETURN gk_add(NULL, 0, 1, 0);
END $$;
CREATE AGGREGATE pg_temp.moving(gk_summary) (
  SFUNC = gk_merge_transfn, STYPE = gk_summary, MSFUNC = gk_merge_transfn, MSTYPE = gk_summary, MINVFUNC = pg_temp.forget);
SELECT always(gk_quantiles(m, '{0, 1}') = ARRAY[0, i]::float8[], i::text)
FROM (SELECT i, pg_temp.moving(s) OVER (ORDER BY i ROWS 2 PRECEDING) AS m
      FROM generate_series(1, 100) i, gk_add(NULL, i, 1, 0) s) t
WHERE i > 3;

-- An error or a cancel that is caught leaves a variable as it was.
CREATE TEMP TABLE heavy AS SELECT gk_summary(v, 1e300, 0.001) AS summary FROM scattered;
CREATE FUNCTION pg_temp.survives() RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  s gk_summary := (SELECT summary FROM heavy);
  before text := s;
BEGIN
  BEGIN
    s := gk_add(s, 1, 1.7976e308);
  EXCEPTION WHEN numeric_value_out_of_range THEN
  END;
  BEGIN
    LOOP
      PERFORM gk_compress(s || s, 0.1);
    END LOOP;
  EXCEPTION WHEN query_canceled THEN
  END;
  RETURN s::text = before AND gk_count(s) = 60000;
END $$;
SET statement_timeout = '2s';
SELECT pg_temp.survives();
RESET statement_timeout;

-- In any order of hundreds of inputs, the result keeps both guarantees and counts every row.
CREATE FUNCTION pg_temp.merge_of(source text, groups text, input text) RETURNS gk_summary LANGUAGE sql AS $$
  SELECT result_of(format('SELECT gk_merge(s ORDER BY g) FROM (SELECT %s AS g, %s AS s FROM %I GROUP BY 1) t',
                          groups, input, source))::gk_summary
$$;
SELECT same(array_agg(name || ' by ' || groups)
            FILTER (WHERE NOT (gk_count(s) = 60000 AND keeps_tails(name, gk_quantiles(s, tail_grid()), 0.02))), NULL)
FROM samples, unnest(ARRAY['hashfloat8(v + w) % 500', '-part * 100 + hashfloat8(v) % 10']) groups,
     pg_temp.merge_of(name, groups, 'gk_tail_summary(v, w, 0.02)') s
WHERE name <> 'tied';  -- errors_of() is quadratic in duplicates

-- Those inputs are tallied.  It shows in the count of roundings, which is the fourth varint of the header.
-- Interleaving adds one for each level of a tree, so the count would be under 128, and take a single byte.
SELECT encode(s::bytea, 'hex') ~ '^.{26}(([89a-f].)*[0-7].){3}[89a-f]'
FROM pg_temp.merge_of('signed', 'hashfloat8(v + w) % 500', 'gk_tail_summary(v, w, 0.02)') s;

-- The guarantees also hold if an input of another type or eps comes after hundreds of others.
SELECT gk_eps(s) = 0.03, gk_count(s) = 60000, keeps_tails('rising', gk_quantiles(s, tail_grid()), 0.03)
FROM pg_temp.merge_of('rising', 'v::integer % 1000', $$
  CASE min(v) WHEN 600 THEN gk_tail_summary(v, w, 0.02) WHEN 800 THEN gk_tail_summary(v::integer, w, 0.03)
              ELSE gk_tail_summary(v::integer, w, 0.02) END$$) s;
