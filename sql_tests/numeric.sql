-- The extension reads and writes a numeric's bytes itself.  PostgreSQL's own functions say what is right.
\pset format unaligned
\pset tuples_only on

-- Both signs, at and around every limit of the short layout, of a one-byte varlena header, and of what a key holds.
CREATE TEMP TABLE numerics AS
SELECT round(sign * digits * ('1e' || power)::numeric, scale) AS v
FROM unnest('{-1, 1}'::numeric[]) sign,
     unnest(ARRAY[0, 1, 9999, 10001, 1000200030004, 10002000300040005, 10002000300040006, repeat('7', 244)::numeric, repeat('7', 252)::numeric]) digits,
     unnest('{-260, -256, -253, -180, -176, -173, -63, -4, -1, 0, 3, 252, 255, 256, 332, 336}'::integer[]) power,
     unnest('{0, 2, 63, 64, 300}'::integer[]) scale
UNION ALL SELECT unnest('{NaN, Infinity, -Infinity, 9e131071, -9e131071, 1e-16383}'::numeric[]);

-- The stored form is numeric_send()'s.  That gives an infinity a scale, which is not stored.
SELECT same(min(v), NULL) AS written_wrongly FROM numerics
WHERE position(numeric_send(v) IN gk_add(NULL, v, 1, 0)::bytea) = 0 AND abs(v) <> 'Infinity';

-- What is read back has the very bytes of the original, which the operator *= compares.
SELECT same(min(v), NULL) AS read_wrongly FROM numerics
WHERE NOT record_image_eq(ROW(v), ROW(gk_quantile(gk_add(NULL, v, 1, 0), 0.5, NULL::numeric)));

-- Keys order numerics as ORDER BY does.
SELECT same(min(v), NULL) AS ranked_wrongly
FROM (SELECT v, cume_dist() OVER (ORDER BY v) AS wanted FROM numerics) t, (SELECT gk_summary(v, 1, 0) AS s FROM numerics) summary
WHERE gk_rank(s, v) <> wanted;

-- An interval's stored form is interval_send()'s.
SELECT bool_and(position(interval_send(v) IN s::bytea) > 0 AND gk_quantile(s, 0.5, NULL::interval)::text = v::text)
FROM unnest('{0, 1 month -2 days 3.000004 s, -178000000 years, 2147483647 hours}'::interval[]) v, gk_add(NULL, v, 1, 0) s;
