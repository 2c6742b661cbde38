-- The tables and functions of random_plans.py.

-- Each kind of value rises with x, so that one answer in x serves them all.
CREATE TABLE facts AS
SELECT i, i % 3 AS g, i / 8000 AS h, i % 300 AS many, x, 1 + i % 4 AS w,
       x / 2.0::float8 AS as_double, 1e20 + x AS as_numeric, lpad(x::text, 12, '0') COLLATE "C" AS as_text,
       CASE i % 1000 WHEN 999 THEN (SELECT gk_tail_summary(v, 1 + i % 4, 1 / 64.0) FROM (VALUES (x)) t (v))
                     ELSE gk_add(NULL, x, 1 + i % 4, 1 / 64.0) END AS s
FROM generate_series(0, 23999) i, abs(hashint4(i) % 50000) x;

CREATE TABLE parts (LIKE facts) PARTITION BY RANGE (i);
CREATE TABLE part_1 PARTITION OF parts FOR VALUES FROM (0) TO (100);
CREATE TABLE part_2 PARTITION OF parts FOR VALUES FROM (100) TO (9000);
CREATE TABLE part_3 PARTITION OF parts DEFAULT;
INSERT INTO parts TABLE facts;
CREATE INDEX ON facts (g);
CREATE INDEX ON parts (g);

-- On the inner side of a join, a parallel scan of this table would start workers for each row.
CREATE TABLE keys WITH (parallel_workers = 0) AS SELECT generate_series(0, 2) AS k;
VACUUM ANALYZE;

-- The least x whose cumulative weight reaches phi, or if beyond exceeds it.
CREATE FUNCTION true_quantile(xs integer[], ws integer[], phi float8, beyond boolean) RETURNS integer LANGUAGE sql AS $$
  SELECT min(x)
  FROM (SELECT x, sum(w) OVER (ORDER BY x) AS upto, phi * sum(w) OVER () AS target FROM unnest(xs, ws) u (x, w)) t
  WHERE upto > target OR upto = target AND NOT beyond
$$;

-- PL/pgSQL keeps the plan of this cursor, so that all the cursors that one such function opens share it.
CREATE FUNCTION create_opener(name text, query text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE FUNCTION %I(c refcursor) RETURNS refcursor LANGUAGE plpgsql AS %L',
                 name, format('BEGIN OPEN c NO SCROLL FOR %s; RETURN c; END', query));
END $$;

-- Divides by zero, or if given a pid cancels that process.
CREATE FUNCTION stumble(pid integer) RETURNS boolean LANGUAGE plpgsql PARALLEL SAFE AS $$
BEGIN
  IF pid <> 0 THEN
    PERFORM pg_cancel_backend(pid), pg_sleep(60);
  END IF;
  RETURN 1 / pid = 0;
END $$;

SELECT format($f$
  CREATE FUNCTION run_%1$s(query text) RETURNS text[] LANGUAGE plpgsql PARALLEL %1$s AS $$
  DECLARE
    result text[];
  BEGIN
    EXECUTE 'SELECT ARRAY(' || query || ')' INTO result;
    RETURN result;
  END $$ $f$, safety)
FROM unnest('{safe, restricted, unsafe}'::text[]) safety \gexec

-- A copy in which each function has a setting, as a hardening script leaves it.
CREATE DATABASE hardened TEMPLATE postgres;
\connect hardened
SELECT format('ALTER FUNCTION %s SET search_path = pg_catalog', oid::regprocedure)
FROM pg_proc WHERE probin LIKE '%gkquant' \gexec
