-- The tail guarantee.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;  -- warnings.sql has the messages

CALL use_workers(0);

-- A single phi keeps the tail guarantee, for fixed-width values and for text.
SELECT always(keeps_tails(name, result_of(format($$
  SELECT ARRAY[weighted_quantile(v, w, 0.001, 0.01), weighted_quantile(v, w, 0.95, 0.01),
               weighted_quantile(v, w, 0.999, 0.01)] FROM %I$$, name))::float8[],
  0.01, '{0.001, 0.95, 0.999}'), name)
FROM samples;
SELECT weighted_quantile(to_char(v, '00000'), 1, 0.999, 0.01 ORDER BY noise(v::integer))::integer BETWEEN 59934 AND 59947
FROM rising;

-- A plain summary does not keep it, so these checks can fail.
SELECT NOT keeps_tails('scattered', gk_quantiles(gk_summary(v, w, 0.01), tail_grid()), 0.01) FROM scattered;

-- An array of phi keeps the tail guarantee, in one process and in several.
SELECT always(keeps_tails(name, result_of(format('SELECT weighted_quantiles(v, w, tail_grid(), 0.02) FROM %I',
                                                 name))::float8[], 0.02), name) FROM samples;
CALL use_workers(3);
SELECT always(keeps_tails(name, result_of(format('SELECT %s FROM %I', call, name), 'Finalize')::float8[], 0.02),
              concat_ws(' ', name, call))
FROM unnest('{signed, narrowing}'::text[]) name,
     unnest(ARRAY['weighted_quantiles(v, w, tail_grid(), 0.02)', 'gk_quantiles(gk_tail_summary(v, w, 0.02), tail_grid())']) call;
CALL use_workers(0);

-- It holds in a running frame, and in a sliding one.  The values are their own ranks.
SELECT always(abs(running - 0.999 * v) <= promise(0.999, 0.01) * v + 1, v::text),
       always(abs(v - sliding - 0.001 * least(v, 3000)) <= promise(0.999, 0.01) * 3000 + 1, v::text)
FROM (SELECT v, weighted_quantile(v, 1, 0.999, 0.01) OVER (ORDER BY v) AS running,
             weighted_quantile(v, 1, 0.999, 0.01) OVER (ORDER BY v ROWS 2999 PRECEDING) AS sliding FROM rising WHERE v <= 6000) t;

-- It holds for summaries that are stored, merged twice and compressed.
CREATE TEMP TABLE built AS
SELECT name, s FROM samples,
  CAST(result_of(format($$SELECT gk_merge(s::text::gk_summary) FROM (SELECT gk_merge(s) AS s FROM (
                            SELECT part, gk_tail_summary(v, w, 0.01) AS s FROM %I GROUP BY part) leaves
                            GROUP BY part / 8) branches$$, name)) AS gk_summary) merged,
  unnest(ARRAY[merged, gk_compress(merged, 0.05)]) s;
SELECT always(gk_has_tails(s) AND error <= gk_error(s, phi)
              AND gk_error(s, phi) <= least(gk_error(s), promise(phi, gk_eps(s)) + 1e-12), phi::text),
       count(*) = 12 * 122
FROM built, errors_of(name, gk_quantiles(s, tail_grid()), tail_grid());

-- It holds for ranks too.
SELECT always(abs(gk_rank(s, v) - v / 60000) <= promise(v / 60000, 0.01), v::text)
FROM rising, (SELECT gk_tail_summary(v, 1, 0.01 ORDER BY noise(v::integer)) AS s FROM rising) t;

-- It holds for every type that a summary can store.
SELECT always(result_of(format($$
  SELECT keeps_tails(%L, gk_quantiles(gk_tail_summary(v, w, 0.05)::text::gk_summary, tail_grid(), NULL::%s), 0.05) FROM %1$s$$,
  format('(SELECT (%s)::%s AS v, w FROM (SELECT (v * 200)::integer AS n, w FROM scattered WHERE part < 4) t) typed', value,
         type), type))::boolean, type)
FROM (SELECT 'n', unnest('{smallint, integer, bigint, real, float8, numeric}'::text[])
      UNION ALL SELECT $$date '2000-01-01' + n$$, unnest('{date, timestamp, timestamptz}'::text[])
      UNION ALL SELECT $$n * interval '1 s'$$, unnest('{time, interval}'::text[])) t (value, type);

-- It holds through upserts, although their single rows are plain summaries.
DO $$
DECLARE
  s gk_summary := (SELECT gk_tail_summary(v, w, 0.02) FROM signed WHERE part = 0);
  r record;
BEGIN
  FOR r IN SELECT * FROM signed WHERE part BETWEEN 1 AND 5 LOOP
    s := CASE WHEN r.part % 2 = 0 THEN gk_add(s, r.v, r.w) ELSE gk_add(NULL, r.v, r.w, 0.02) || s END;
  END LOOP;
  ASSERT gk_has_tails(s) AND keeps_tails('signed WHERE part <= 5', gk_quantiles(s, tail_grid()), 0.02);
END $$;

-- A union has the tail guarantee, and its flag, if one side has it and the other has it or is exact.
SELECT gk_has_tails(tails || tails), gk_has_tails(exact || tails), NOT gk_has_tails(tails || plain), NOT gk_has_tails(exact),
       same(get_byte(tails::bytea, 3), 4), same(get_byte((tails || plain)::bytea, 3), 0), NOT plain::jsonb ? 'tails',
       pg_column_size(tails) <= 5500
FROM (SELECT gk_tail_summary(v, w, 0.01) AS tails, gk_summary(v, w, 0.01) AS plain, gk_summary(part, w, 0.01) AS exact
      FROM scattered) t;

-- gk_error(s, phi) is the error at that phi.  Of 1, 2 and 3 only the ends are kept:
-- 1 covers the ranks up to 1/4, and 3 those from 3/4.
SELECT same(gk_error(s, 0.125), 0), same(gk_error(s, 0.375), 0.125), same(gk_error(s, 0.5), 0.25), same(gk_error(s, 1), 0)
FROM (SELECT gk_summary(v, w, 0.5) AS s FROM (VALUES (1, 1), (2, 2), (3, 1)) t (v, w)) t;

-- A phi out of range, and a type that cannot be stored, are errors.
SELECT fails('SELECT gk_error(gk_add(NULL, 1, 1, 0), 2)', '22003', 'phi value 2 is not');
SELECT fails('SELECT gk_tail_summary(true, 1, 0)', '42804', 'a summary cannot store values of type boolean');

-- Values that keep arriving in new places leave a small summary, which keeps the guarantee.
CREATE TEMP TABLE counters AS SELECT i % 100 * 1e7::float8 + i AS v, 1 AS w FROM generate_series(1, 400000) i;
SELECT jsonb_array_length(s::jsonb -> 'entries') < 700, gk_has_tails(s),
       keeps_tails('counters', gk_quantiles(s::text::gk_summary, tail_grid()), 0.01)
FROM (SELECT gk_tail_summary(v, w, 0.01) AS s FROM counters) t;
