-- Aggregates above a join.  From PostgreSQL 19, the planner may move their partial aggregate below it.
\pset format unaligned
\pset tuples_only on

CALL use_workers(0);
SET jit = off;
SELECT CASE WHEN current_setting('server_version_num')::integer >= 190000 THEN 'Finalize.*Join Type.*"Partial"' ELSE '' END
AS early \gset

-- Each of the products 0 to 9 has the prices 1 to 6,000.  The quantities of product 9 are negative, and no shop has it.
CREATE TABLE sales AS
SELECT product, price::float8, CASE product WHEN 9 THEN -1 ELSE 1 END::float8 AS quantity
FROM generate_series(0, 9) product, generate_series(1, 6000) price;

-- Shop n has the products below n, so the join repeats some of them and drops others.
CREATE TABLE shops AS SELECT shop, product FROM generate_series(1, 9) shop, generate_series(0, shop - 1) product;
ANALYZE sales, shops;

-- A row that the join removes raises no error in any aggregate.
SELECT always(result_of(format('SELECT count(*) FROM (SELECT %s AS x FROM sales JOIN shops USING (product) GROUP BY shop) t
                                WHERE abs(x - 3000) <= 60', call)) = '9', call)
FROM unnest(ARRAY['weighted_median(price, quantity)', 'weighted_median(price, quantity, 0.01)',
                  'weighted_quantile(price::integer, quantity, 0.5, 0)',
                  '(weighted_quantiles(price, quantity, ARRAY[0.5], 0))[1]',
                  'weighted_quantile_cont(price, quantity, 0.5, 0.01)',
                  '(weighted_quantiles_cont(price, quantity, ARRAY[0.5], 0.01))[1]',
                  'gk_quantile(gk_summary(price, quantity, 0.01), 0.5)',
                  'gk_quantile(gk_tail_summary(price, quantity, 0.01), 0.5)',
                  'bucket_quantile(price - 1, price, quantity, 0.5)', '(bucket_quantiles(0, 6000, quantity, ARRAY[0.5]))[1]',
                  '6000 * bucket_rank(price - 1, price, quantity, 3000)']) call;

-- gk_merge() can run below the join.  It is right there under each kind of join, and when it spills.
CREATE TABLE summarized AS
SELECT product, gk_tail_summary(price, 1, 0.001) AS s FROM sales GROUP BY product, price::integer % 60 ORDER BY min(price);
ANALYZE summarized;

-- So can an aggregate over rows that still has the declaration of 0.5.0.  Its exported rows serve every scan.
CREATE AGGREGATE pg_temp.old_median(float8, float8) (
  SFUNC = gk_exact_median_transfn, STYPE = internal, SSPACE = 4096, FINALFUNC = gk_exact_median_finalfn, FINALFUNC_EXTRA,
  COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn);

CREATE FUNCTION pg_temp.joined_by(method text, query text, plan text) RETURNS text LANGUAGE sql
SET enable_hashjoin = off SET enable_mergejoin = off SET enable_nestloop = off SET enable_material = off AS $$
  SELECT set_config('enable_' || method, 'on', true);
  SELECT result_of(query, plan)
$$;
CREATE TEMP VIEW methods (method) AS VALUES ('hashjoin'), ('mergejoin'), ('nestloop');
\set merged 'SELECT count(*) FROM (SELECT shop, gk_merge(s) AS m FROM summarized JOIN shops USING (product) GROUP BY shop) t'
\set is_right 'WHERE gk_count(m) = 6000 * shop AND gk_has_tails(m) AND abs(gk_quantile(m, 0.5) - 3000) <= 7'
SELECT always(pg_temp.joined_by(method, :'merged' || ' ' || :'is_right', :'early') = '9', method) FROM methods;
SELECT always(pg_temp.joined_by(method, 'SELECT count(*) FROM (SELECT pg_temp.old_median(price, 1) AS m FROM sales
                                         JOIN shops USING (product) GROUP BY shop) t WHERE m = 3000.5', :'early') = '9', method)
FROM methods;

-- On the inner side of a nested loop, it is rescanned while the rows of its earlier scans are still needed.
SET enable_sort = off;
SELECT same(pg_temp.joined_by('nestloop', $$
  SELECT sum(m) FROM (SELECT pg_temp.old_median(price, 1) AS m
                      FROM shops, LATERAL (SELECT product AS p, price FROM sales WHERE price > 100 * shop OFFSET 0) s
                      WHERE product = 0 GROUP BY shop, p) t$$, :'early')::float8,
            (SELECT 10 * sum(3000.5 + 50 * shop) FROM generate_series(1, 9) shop));

SET hash_mem_multiplier = 1;
SET work_mem = '400kB';
SELECT always(pg_temp.joined_by(method, :'merged' || ' ' || :'is_right', :'early') = '9', method) FROM methods;
SET temp_file_limit = 0;
SELECT fails(:'merged' || ' ' || :'is_right', '53400', 'temporary file size exceeds');

DROP TABLE sales, shops, summarized;
