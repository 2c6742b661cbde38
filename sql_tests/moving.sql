-- Frames whose start moves.
\pset format unaligned
\pset tuples_only on

-- The rows have duplicates, NULLs, a stretch in which none counts, and huge weights among small ones.
CREATE TEMP TABLE series AS
SELECT i, i / 5 AS peer, CASE WHEN i % 17 > 0 AND i NOT BETWEEN 150 AND 199 THEN floor(30 * noise(i)) END AS v,
       floor(4 * noise(i, 1)) AS w, CASE WHEN i % 71 = 0 THEN 1e18 ELSE 0.1 END::float8 AS wild
FROM generate_series(1, 400) i;

-- Each answer is that of its frame's rows, aggregated on their own.
CREATE FUNCTION pg_temp.agrees(call text, value text, weight text, frame text) RETURNS boolean LANGUAGE sql AS $$
  SELECT result_of(format($q$
    SELECT bool_and(moving IS NOT DISTINCT FROM (SELECT %s FROM unnest(vs, ws) u (v, w)))
    FROM (SELECT %1$s OVER f AS moving, array_agg(v) OVER f AS vs, array_agg(w) OVER f AS ws
          FROM (SELECT i, peer, %s AS v, %s AS w FROM series) t WINDOW f AS (%s)) frames$q$, call, value, weight, frame))::boolean
$$;
CREATE TEMP TABLE frames AS SELECT unnest(ARRAY[
  'ORDER BY i ROWS 30 PRECEDING', 'ORDER BY v, i ROWS BETWEEN 9 PRECEDING AND 2 PRECEDING', 'ORDER BY i ROWS CURRENT ROW',
  'ORDER BY peer RANGE BETWEEN 2 PRECEDING AND 2 FOLLOWING',
  'PARTITION BY i % 2 ORDER BY peer GROUPS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING',
  'ORDER BY i ROWS 7 PRECEDING EXCLUDE CURRENT ROW', 'ORDER BY peer']) AS frame;

-- weighted_quantile() and weighted_quantiles() agree in every kind of frame.
SELECT count(*) = 70, always(pg_temp.agrees(call, value, weight, frame), concat_ws(' ', call, value, weight, frame))
FROM frames, unnest(ARRAY['weighted_quantile(v, w, 0.5, 0.01)', $$weighted_quantiles(v, w, '{0, 0.1, NULL, 0.75, 1}', 0)$$]) call,
     (VALUES ('v', 'w'), ('v::integer', 'wild'), ('v::numeric', 'wild'), ($$'the same prefix' || v$$, 'w'),
      ('v::numeric::money', '1')) c (value, weight);

-- So do the aggregates that interpolate.
SELECT count(*) = 42, always(pg_temp.agrees(call, value, weight, frame), concat_ws(' ', call, value, weight, frame))
FROM frames, (VALUES ('weighted_median(v, w)', 'v', 'wild'), ('weighted_median(v, w, 0.01)', 'v::numeric', 'wild'),
                     ('weighted_median(v, w)', $$v * interval '1 day'$$, 'w'), ('weighted_quantile_cont(v, w, 0.3, 0)', 'v', 'w'),
                     ('weighted_quantile_cont(v, w, 0.3, 0)', 'v::numeric', 'w'),
                     ('weighted_quantiles_cont(v, w, grid(), 0)', 'v', 'w')) c (call, value, weight);

-- FILTER is obeyed, and a NULL phi gives NULL.
SELECT always(q = i - i % 2 AND n IS NULL, i::text)
FROM (SELECT i, weighted_quantile(i, 1, 1, 0) FILTER (WHERE i % 2 = 0) OVER f AS q, weighted_quantile(i, 1, NULL, 0) OVER f AS n
      FROM generate_series(0, 99) i WINDOW f AS (ORDER BY i ROWS 3 PRECEDING)) t;

-- phi may change once its rows have left, but not within a frame.
SELECT same(array_agg(q), '{1, 1, 1, 2, NULL, 6, 7}')
FROM (SELECT weighted_quantile(v, 1, (i > 3)::integer, 0) OVER (ORDER BY i ROWS 2 PRECEDING) AS q
      FROM unnest('{1, 2, NULL, NULL, NULL, 6, 7}'::integer[]) WITH ORDINALITY u (v, i)) t;

-- Bad arguments are errors in a sliding frame too.
SELECT fails(format('SELECT %s OVER (ORDER BY i ROWS 2 PRECEDING) FROM generate_series(1, 9) i', call), code, message)
FROM (VALUES ('weighted_quantile(i, 1, i / 5, 0)', '22023', 'phi changed from 0 to 1'),
             ('weighted_quantile(i, 5 - i, 0.5, 0)', '22023', 'weight -1 is negative'),
             ('weighted_quantile(NULL::integer, 1, 2, 0)', '22003', 'phi value 2 is not'),
             ('weighted_quantile(i, 7e307, 0.5, 0)', '22003', 'total weight is too large')) t (call, code, message);

-- The total weight only has to fit for the rows that are in the frame.
SELECT always(q = i, i::text) FROM (SELECT i, weighted_quantile(i, 7e307, 1, 0) OVER (ORDER BY i ROWS 1 PRECEDING) AS q
                                    FROM generate_series(1, 9) i) t;

-- The guarantee holds for long first frames, for jumps, and for both in turn.  Each frame has consecutive values.
SELECT always(result_of(format($$
  SELECT bool_and(abs(q - (low + high) / 2) <= 0.01 * (high - low + 1) + 0.5)
  FROM (SELECT weighted_quantile(v, 1, 0.5, 0.01) OVER f AS q, first_value(v) OVER f AS low, last_value(v) OVER f AS high
        FROM rising WHERE v <= 20000 WINDOW f AS (%s)) t$$, frame))::boolean, frame)
FROM unnest(ARRAY['ORDER BY v ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING',
                  'ORDER BY v RANGE BETWEEN 3000 PRECEDING AND 3000 FOLLOWING',
                  'ORDER BY part / 2 GROUPS BETWEEN 2 PRECEDING AND 1 FOLLOWING',
                  'ORDER BY CASE WHEN part % 8 < 3 THEN part / 8 * 8000 ELSE v END GROUPS 50 PRECEDING']) frame;

-- A ROWS frame is exact from its first row, however long that makes it.
SELECT always(q = (greatest(v - 5000, 1) + least(v + 5000, 12000))::integer / 2, v::text)
FROM (SELECT v, weighted_quantile(v, 1, 0.5, 0.01) OVER (ORDER BY v ROWS BETWEEN 5000 PRECEDING AND 5000 FOLLOWING) AS q
      FROM rising WHERE v <= 12000) t;

-- A RANGE frame becomes exact once a few small advances have followed its long first frame.
SELECT always(q = v + 2500, v::text)
FROM (SELECT v, weighted_quantile(v, 1, 0.5, 0.01) OVER (ORDER BY v RANGE BETWEEN CURRENT ROW AND 5000 FOLLOWING) AS q
                                    FROM rising OFFSET 10 LIMIT 100) t;

-- The advances of one partition, or of one scan, tell nothing about the next.
CREATE TEMP VIEW uneven AS
SELECT g, i, weighted_quantile(noise(i), 1, 0.5, 0.05) OVER (PARTITION BY g
                                                             ORDER BY i RANGE BETWEEN 1027 PRECEDING AND 5000 FOLLOWING) AS q
FROM (VALUES (1, 1031), (2, 9000)) sizes (g, n), generate_series(1, n) i;
SELECT same((SELECT array_agg(q) FROM (TABLE uneven OFFSET 0) t WHERE g = 2), alone),
       same((SELECT (array_agg(qs::text))[2]
             FROM generate_series(1, 2) k, LATERAL (SELECT array_agg(q) AS qs FROM uneven WHERE g = k) r), alone::text)
FROM (SELECT array_agg(q) AS alone FROM uneven WHERE g = 2) t;

-- Returns the most memory that a window's moving aggregates hold, sampled at some of the rows.
CREATE FUNCTION pg_temp.frame_bytes(call text, frame text) RETURNS bigint LANGUAGE sql AS $$
  SELECT result_of(format($q$
    SELECT max(CASE WHEN i %% 9973 = 0 AND q IS NOT NULL THEN bytes_in('WindowAgg Per Aggregate', 'gkquant frame') END)
    FROM (SELECT i, %s OVER (%s) AS q FROM generate_series(1, 200000) i) t$q$, call, frame))::bigint
$$;

-- Memory follows the rows of a frame that slides, and stays small for a frame that jumps.
SELECT pg_temp.frame_bytes('weighted_quantile(noise(i), 1, 0.5, 0.01)', 'ORDER BY i ROWS 39999 PRECEDING')
       BETWEEN 16 * 40000 AND 64 * 40000,
       pg_temp.frame_bytes('weighted_quantile(md5(i::text), 1, 0.5, 0.01)', 'ORDER BY i ROWS 9 PRECEDING') < 70000,
       pg_temp.frame_bytes('weighted_quantile(noise(i), 1, 0.5, 0.01)', 'ORDER BY i / 10000 RANGE 9 PRECEDING') < 400000,
       pg_temp.frame_bytes('gk_merge(gk_add(NULL, i, 1, 0.1))', 'ORDER BY i / 50000 RANGE 1 PRECEDING') < 600000;

-- A rolling gk_merge() keeps the guarantee of either kind of summary, and skips NULLs.
CREATE TEMP TABLE parts AS
SELECT part, gk_summary(v, w, 0.02) FILTER (WHERE part % 9 > 0) AS plain,
       gk_tail_summary(v::numeric(20, 9), w, 0.02) FILTER (WHERE part % 9 > 0) AS tails
FROM scattered GROUP BY part;
SELECT count(*) = 10, always(rank_error(source, gk_quantiles(plain, grid())) <= 0.02 AND NOT gk_has_tails(plain), source),
       always(keeps_tails(format('(SELECT v::numeric(20, 9), w FROM %s) t', source),
                          gk_quantiles(tails, tail_grid(), NULL::numeric), 0.02) AND gk_has_tails(tails), source)
FROM (SELECT part, gk_merge(plain) OVER f AS plain, gk_merge(tails) OVER f AS tails FROM parts
      WINDOW f AS (ORDER BY part ROWS 12 PRECEDING)) r,
     format('scattered WHERE part %% 9 > 0 AND part BETWEEN %s - 12 AND %1$s', part) source
WHERE part % 6 = 3;

-- A summary that has left takes its type and its eps along.
SELECT count(*) = 7, always(pg_temp.agrees('gk_merge(v)', value, '1', frame), concat_ws(' ', value, frame))
FROM frames, CAST('CASE WHEN i % 90 = 0 THEN gk_add(NULL, v, 1, 0.01) ELSE gk_add(NULL, v::integer, w, 0) END' AS text) value;

-- A rolling gk_merge() counts each row of its frame once, as it changes between sliding and jumping.
SELECT always(gk_count(s) = n, n::text)
FROM (SELECT gk_merge(gk_add(NULL, i, 1, 0.1)) OVER f AS s, count(*) OVER f AS n FROM generate_series(1, 9000) i
      WINDOW f AS (ORDER BY CASE WHEN i % 3000 < 1500 THEN i / 3000 * 3000 ELSE i END GROUPS 20 PRECEDING)) t;
