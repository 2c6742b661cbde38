-- What the manual says in prose.  server_tests/ runs its examples and recipes.
\pset format unaligned
\pset tuples_only on

-- percentile_cont casts a numeric to a double, which rounds a half to even.
SELECT round(percentile_cont(0.5) WITHIN GROUP (ORDER BY v)) = 2, round(weighted_quantile_cont(v, 1, 0.5, 0)) = 3,
       round(weighted_quantile_cont(v::float8, 1, 0.5, 0)) = 2
FROM unnest('{2, 3}'::numeric[]) v;

-- Negating the values matches DESC.  gk_quantile_upper can be a row off, and an ORDER BY in our call changes nothing.
SELECT always(disc AND cont, concat(n, ' ', phi))
FROM (SELECT n, phi, percentile_disc(phi) WITHIN GROUP (ORDER BY v DESC) = -weighted_quantile(-v, 1, phi, 0) AS disc,
             percentile_cont(phi) WITHIN GROUP (ORDER BY v DESC) = -weighted_quantile_cont(-v::float8, 1, phi, 0) AS cont
      FROM generate_series(1, 30) n, unnest(grid()) phi, generate_series(1, n) v GROUP BY n, phi) t;
SELECT percentile_disc(0.92) WITHIN GROUP (ORDER BY v DESC) = 3, gk_quantile_upper(gk_summary(v, 1, 0), 1 - 0.92::float8) = 2,
       weighted_quantile(v, 1, 0.92, 0 ORDER BY v DESC) = weighted_quantile(v, 1, 0.92, 0)
FROM generate_series(1, 25) v;
SELECT percentile_disc(0) WITHIN GROUP (ORDER BY v DESC) = 'NaN', -weighted_quantile(-v, 1, 0, 0) = 1
FROM unnest('{1, NaN}'::float8[]) v;

-- The toolkit picks row floor(n * p) + 1.
SELECT always(gk_quantile_upper(s, p) = floor(n * p) + 1, concat(n, ' ', p))
FROM (SELECT n, gk_summary(v, 1, 0) AS s FROM generate_series(1, 30) n, generate_series(1, n) v GROUP BY n) t,
     generate_series(0, 0.99, 0.01) p;

-- Hazen's method is right to 16 more places than the values have, but only to ten between 0 and 1e30.  The middles of the
-- weights are at 1 and 4, so the median is at two thirds.
SELECT always(abs(gk_quantile_hazen(s, 0.5, NULL::numeric) * 3 - top * 2) < 3 * unit, top::text)
FROM (VALUES (1e23, 1e-16), (1e30, 1e-10)) cases (top, unit), gk_add(gk_add(NULL, 0.0, 2, 0), top, 4) s;

-- The same rows give the same bytes in any order only if the call sorts them.
CREATE TEMP VIEW both_orders AS
SELECT gk_tail_summary(v, w, 0.01 ORDER BY v, w) AS sorted
FROM (SELECT * FROM scattered, unnest('{1, -1}'::integer[]) direction ORDER BY direction, direction * part OFFSET 0) t
GROUP BY direction;
SELECT count(DISTINCT sorted) = 1 FROM both_orders;
SELECT (SELECT gk_tail_summary(v, w, 0.01) FROM (TABLE scattered ORDER BY part, w) t)
       <> (SELECT gk_tail_summary(v, w, 0.01) FROM (TABLE scattered ORDER BY part DESC, w) t);

-- Off the search_path, the operators are not found, but their functions can be qualified.
SELECT gk_add(NULL, 1, 1, 0) AS s \gset
SET search_path = pg_catalog;
SELECT public.fails(format('SELECT s || s FROM CAST(%L AS public.gk_summary) s', :'s'), '42883', 'operator does not exist'),
       public.fails(format('SELECT s * 2 FROM CAST(%L AS public.gk_summary) s', :'s'), '42883', 'operator does not exist'),
       public.gk_total_weight(public.gk_scale(public.gk_union(:'s', :'s'), 3)) = 6;
