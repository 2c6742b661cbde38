-- Every way to merge follows one rule for the tails of its result, and one for its type.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);

-- warnings.sql has the warning about lost tails.
SET client_min_messages = error;

-- The narrow summary is plain and not exact.  Its extremes are so heavy that no gap is near either end.
CREATE TEMP TABLE kinds AS
SELECT name, s FROM (
  SELECT gk_tail_summary(i, 1, 0.01) AS tail, gk_summary(i % 50, 1, 0.01) AS exact, gk_summary(i, 1, 0.01) AS wide,
         gk_summary(i, CASE WHEN i IN (1, 4000) THEN 900 ELSE 1 END, 0.01) AS narrow
  FROM generate_series(1, 4000) i) t,
  LATERAL (VALUES ('tail', tail), ('exact', exact), ('narrow', narrow), ('wide', wide)) k (name, s);
SELECT always((gk_error(s) = 0) = (name = 'exact') AND gk_has_tails(s) = (name = 'tail'), name) FROM kinds;

-- The result has tails if one input has, and none is wide.  It can be stored, so its gaps are legal.
CREATE TEMP TABLE pairs AS
SELECT a.s AS a, b.s AS b, a.name || ' and ' || b.name AS names,
       'tail' IN (a.name, b.name) AND 'wide' NOT IN (a.name, b.name) AS keeps_tails
FROM kinds a, kinds b;
SELECT always(gk_has_tails(merged::text::gk_summary) = keeps_tails, way || ' of ' || names)
FROM pairs, LATERAL (VALUES
  ('a union', a || b),
  ('a merge', (SELECT gk_merge(s) FROM unnest(ARRAY[a, b]) s)),
  ('several batches', (SELECT gk_merge(s) FROM unnest(array_fill(a, '{200}') || b) s)),
  ('a growing frame', (SELECT gk_merge(s) OVER (ORDER BY n) FROM unnest(ARRAY[a, b]) WITH ORDINALITY u (s, n)
                       ORDER BY n DESC LIMIT 1)),
  ('a sliding frame', (SELECT gk_merge(s) OVER (ORDER BY n ROWS 1 PRECEDING)
                       FROM unnest(ARRAY[b, b, a, b]) WITH ORDINALITY u (s, n) ORDER BY n DESC LIMIT 1))) ways (way, merged);

-- A chain of unions makes its plain inputs plain on the way, and so can lose what one merge keeps.
SELECT gk_has_tails((SELECT gk_merge(s) FROM unnest(ARRAY[low, high, tail]) s)), NOT gk_has_tails(low || high || tail)
FROM (SELECT gk_summary(i, 1, 0.01) AS low, gk_summary(i + 100, 1, 0.01) AS high, gk_tail_summary(i, 1, 0.01) AS tail
      FROM generate_series(1, 100) i) t;

-- A long random sequence of types.  No real can hold the value of an integer or a numeric, and the values ascend.
CREATE TEMP TABLE typed AS
SELECT n, value, type,
       CASE type WHEN 'integer' THEN gk_add(NULL, value::integer, 1, 0) WHEN 'numeric' THEN gk_add(NULL, value, 1, 0)
                 WHEN 'real' THEN gk_add(NULL, value::real, 1, 0) ELSE gk_add(NULL, value::float8, 1, 0) END AS s
FROM generate_series(1, 300) n,
     LATERAL (SELECT ('{integer, numeric, real, real, integer, double precision}'::text[])[ceil(6 * noise(n))] AS type) t,
     LATERAL (SELECT 1024.0 * (100000 + n) + (type <> 'real')::integer AS value) v;

-- Does a merge of these rows have the type that UNION ALL gives, and the true value of each row from the first double on?
CREATE FUNCTION pg_temp.is_right(merged gk_summary, first integer, last integer) RETURNS boolean LANGUAGE sql AS $$
  WITH inputs AS (SELECT * FROM typed WHERE n BETWEEN first AND last)
  SELECT merged::jsonb ->> 'type' = (SELECT type FROM inputs
                                     ORDER BY array_position('{double precision, real, numeric, integer}', type) LIMIT 1)
         AND NOT EXISTS (SELECT value::float8 FROM inputs WHERE n >= (SELECT min(n) FROM inputs WHERE type = 'double precision')
                         EXCEPT SELECT value FROM gk_entries(merged))
$$;
SELECT always(pg_temp.is_right(merged, first, last), first || ' to ' || last)
FROM (SELECT gk_merge(s ORDER BY n) AS merged, min(n) AS first, max(n) AS last
      FROM typed, unnest('{3, 7, 30}'::integer[]) size GROUP BY size, n / size) t;
SELECT always(pg_temp.is_right(merged, first, n), first || ' to ' || n)
FROM (SELECT gk_merge(s) OVER w AS merged, min(n) OVER w AS first, n FROM typed WINDOW w AS (PARTITION BY n / 20 ORDER BY n)) t;
SELECT format('SELECT always(pg_temp.is_right(merged, n - %s, n), n::text)
               FROM (SELECT gk_merge(s) OVER (ORDER BY n ROWS %1$s PRECEDING) AS merged, n FROM typed) t', preceding)
FROM unnest('{2, 5, 20}'::integer[]) preceding \gexec

-- The same holds after a result of doubles that is too large to be merged with each batch.  A real could not hold 1e100.
SELECT same(gk_quantile(gk_merge(s), 1), 1e100::float8)
FROM (SELECT gk_summary(noise(i), 1, 0) AS s FROM generate_series(1, 40000) i
      UNION ALL SELECT gk_add(NULL, 1e100, 1, 0) UNION ALL SELECT gk_add(NULL, 1::real, 1, 0)) t;

-- Types that cannot be merged are an error in every way.
SELECT always(fails(format('SELECT %s FROM unnest(ARRAY[gk_add(NULL, 1, 1, 0), gk_add(NULL, current_date, 1, 0)]) s', call),
                    '42804', 'cannot merge a summary of type integer with one of type date') = 't', call)
FROM unnest(ARRAY['gk_merge(s)', 'gk_merge(s) OVER (ROWS UNBOUNDED PRECEDING)', 'gk_merge(s) OVER (ROWS 1 PRECEDING)']) call;

-- A lone summary comes back as it was.
SELECT always(merged = s, name) FROM kinds, LATERAL (SELECT gk_merge(x) AS merged FROM unnest(ARRAY[s]) x) t;

-- A lookup right after a merge gets that merge's answer, and not the answer of the one before.
SELECT always(gk_quantile(low, 1) = n AND gk_quantile(high, 1) = n + 1 AND gk_count(s) = 4000, n::text)
FROM (SELECT n, gk_merge(gk_add(NULL, n, 1, 0)) AS low, gk_merge(gk_add(NULL, n + 1, 1, 0)) AS high
      FROM generate_series(1, 20) n GROUP BY n) t, (SELECT s FROM kinds WHERE name = 'exact') other;
