-- Under ORDER BY with a LIMIT or a cursor, a sort does not carry copies of one summary for many rows.
\pset format unaligned
\pset tuples_only on

CREATE TEMP TABLE people AS SELECT hashint4(i) AS id, i::float8 AS v FROM generate_series(1, 5000) i;
CREATE TEMP TABLE days AS SELECT id, v, gk_add(NULL, v, 1, 0) AS s FROM people;
CREATE DOMAIN pg_temp.wrapped AS gk_summary;
CREATE TEMP TABLE wrapped_days AS SELECT id, v, s::pg_temp.wrapped FROM days;
ANALYZE people, days, wrapped_days;

-- Planning a query does not connect to the server.
CREATE EXTENSION postgres_fdw;
CREATE SERVER elsewhere FOREIGN DATA WRAPPER postgres_fdw;
CREATE USER MAPPING FOR PUBLIC SERVER elsewhere;
CREATE TABLE sharded_days (day integer, s gk_summary) PARTITION BY LIST (day);
CREATE TABLE near_days PARTITION OF sharded_days FOR VALUES IN (1);
CREATE FOREIGN TABLE far_days PARTITION OF sharded_days DEFAULT SERVER elsewhere;

-- Does the topmost sort of a query pass on the column s, or an expression that makes it?
CREATE FUNCTION pg_temp.is_carried(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (VERBOSE, FORMAT JSON) ' || query INTO plan;
  plan := jsonb_path_query_first(plan, 'strict $.** ? (@."Node Type" == "Sort").Output');
  RETURN (SELECT bool_or(item ~ '^\(*((\w+\.)?s\)*$|gk_summary\(|gk_merge\(|first_value\(|\w+\.s \|\|)')
          FROM jsonb_array_elements_text(plan) item);
END $$;

-- A call of each function that opens a summary.  Those that return a set or jsonb are postponed at any rate.
CREATE TEMP TABLE calls AS
SELECT format('%s(%s)', proname, string_agg(argument, ', ' ORDER BY n)) AS call,
       prorettype = 'gk_summary'::regtype AS makes_summary
FROM pg_proc p, unnest(proargtypes) WITH ORDINALITY u (type, n)
     JOIN (VALUES ('gk_summary'::regtype, 's'), ('float8', 'v'), ('anyelement', 'v'), ('float8[]', 'ARRAY[v]'),
                  ('anyarray', 'ARRAY[v]'), ('text', 'v::text'), ('integer', '1')) a (type, argument) USING (type)
WHERE proargtypes[0] = 'gk_summary'::regtype AND proargnames IS NOT NULL AND prokind = 'f' AND NOT proretset
      AND prorettype <> 'jsonb'::regtype
GROUP BY p.oid, proname, prorettype;
SELECT count(*) >= 40 FROM calls;

CREATE TEMP VIEW summarized AS SELECT gk_summary(v, 1, 0) AS s FROM people;
SELECT always(pg_temp.is_carried(format('SELECT id, %s FROM days ORDER BY id LIMIT 1000', call)), call) FROM calls;

-- Of a repeated summary, a lookup comes before the sort.  A call that makes a summary waits under a small, constant LIMIT.
SELECT always(pg_temp.is_carried(format('SELECT id, %s FROM people, summarized ORDER BY id %s', call, clause))
              = (makes_summary AND is_small), call || clause)
FROM calls, (VALUES ('LIMIT 100', true), ('LIMIT 10 OFFSET 90', true), ('LIMIT 101', false), ('LIMIT 10 OFFSET 91', false),
                    ('LIMIT (SELECT 10)', false), ('LIMIT 10 OFFSET (SELECT 1)', false), ('LIMIT NULL', false),
                    ('FETCH FIRST 10 ROWS WITH TIES', false)) limits (clause, is_small);
SELECT pg_temp.is_carried('SELECT gk_quantile(gk_add(s, v, 1), 0.5) FROM people, summarized ORDER BY id LIMIT 10'),
       NOT pg_temp.is_carried('DECLARE c CURSOR FOR SELECT gk_rank(s * 2, v) FROM people, summarized ORDER BY id');

-- What decides is whether one summary can be passed whole to many rows, however it gets to the call.
CREATE TEMP VIEW guarded WITH (security_barrier) AS SELECT * FROM days WHERE v > 0;
CREATE TEMP VIEW live AS TABLE days UNION ALL SELECT 0, 0, gk_summary(v, 1, 0) FROM people JOIN days USING (id, v);
CREATE FUNCTION pg_temp.all_days() RETURNS SETOF days LANGUAGE plpgsql AS 'BEGIN RETURN QUERY TABLE days; END';
SELECT always(pg_temp.is_carried(format(shape, query)) = waits, format(shape, query))
FROM unnest(ARRAY['%s ORDER BY id LIMIT 1000', 'DECLARE c CURSOR FOR %s ORDER BY id']) shape, (VALUES
  -- From a local table.
  (true, 'SELECT gk_rank(s, v) FROM wrapped_days'),
  (true, 'SELECT gk_rank(s * 2, v) FROM days'),
  (true, 'SELECT gk_rank(s, v) FROM guarded'),
  (true, 'SELECT gk_rank(s, people.v) FROM people LEFT JOIN days USING (id)'),
  (true, 'SELECT gk_rank(s, people.v) FROM people JOIN (TABLE days UNION ALL TABLE guarded) t USING (id)'),
  (true, 'SELECT gk_rank(s, v) FROM people, near_days'),
  (true, 'SELECT gk_rank(first_value(s) OVER (ORDER BY v), v) FROM days'),
  -- One for each row.
  (true, 'SELECT gk_rank(s, v) FROM live'),
  (true, 'SELECT gk_rank(s, v) FROM pg_temp.all_days()'),
  (true, 'SELECT gk_count(s) AS id, gk_rank(s, 1) FROM far_days'),
  (true, 'SELECT gk_rank(gk_merge(s), 1) FROM days GROUP BY id'),
  (true, 'SELECT gk_ks_distance(s, lag(s) OVER (ORDER BY v)) FROM live'),
  (true, 'SELECT gk_ks_distance(s, lead(s, 7) OVER (ORDER BY v)) FROM live'),
  -- Repeated by a window, a join, a subquery or a set-returning function.
  (false, 'SELECT gk_rank(gk_summary(v, 1, 0) OVER (), v) FROM people'),
  (false, 'SELECT gk_rank(first_value(s) OVER (ORDER BY v), v) FROM live'),
  (false, 'SELECT gk_rank(s * 2, v) FROM people, summarized'),
  (false, 'SELECT gk_rank(s || s, v) FROM people, summarized'),
  (false, 'SELECT gk_rank(s, v) FROM people LEFT JOIN summarized ON v > 0'),
  (false, 'SELECT gk_rank(both_days, v) FROM people LEFT JOIN (SELECT day, s || s AS both_days FROM near_days) t ON day = v'),
  (false, 'SELECT gk_rank(s, v) FROM people, far_days'),
  (false, 'SELECT gk_rank(s, v) FROM people, sharded_days'),
  (false, 'SELECT gk_rank(s, v) FROM people, (TABLE sharded_days OFFSET 0) t'),
  (false, 'SELECT gk_rank(s, people.v) FROM people, pg_temp.all_days() t (day, v, s)'),
  (false, 'SELECT gk_ks_distance((SELECT s FROM days LIMIT 1), s) FROM people, summarized'),
  (false, 'SELECT gk_rank(s, v) FROM people, (SELECT s FROM days WHERE v = 1 UNION ALL TABLE summarized) t'),
  (false, 'SELECT gk_rank(s, v) FROM (SELECT * FROM (SELECT * FROM people, summarized OFFSET 0) t OFFSET 0) t'),
  (false, 'SELECT gk_rank(s, v) FROM (TABLE days UNION ALL (TABLE days UNION ALL SELECT * FROM people, summarized OFFSET 0)) t'),
  (false, 'SELECT gk_rank(s, v) FROM (SELECT *, (TABLE summarized) AS s FROM people OFFSET 0) t'),
  (false, 'SELECT gk_rank(s, id) FROM (SELECT generate_series(1, 5000) AS id, s FROM summarized) t'),
  -- One repeated summary decides for its whole column.
  (false, 'SELECT gk_rank(own, v) - gk_rank(s, v) FROM days t (id, v, own), summarized'),
  (false, 'SELECT CASE WHEN v < gk_quantile(s, 0.1) THEN 1 WHEN v < gk_quantile(s, 0.2) THEN 2 WHEN v < gk_quantile(s, 0.3) THEN 3
                       WHEN v < gk_quantile(s, 0.4) THEN 4 WHEN v < gk_quantile(s, 0.5) THEN 5 WHEN v < gk_quantile(s, 0.6) THEN 6
                  END FROM people, summarized'),
  -- A WITH query that is not inlined could be either.
  (false, 'WITH c AS MATERIALIZED (SELECT * FROM people, summarized) SELECT gk_rank(s, v) FROM c'),
  (false, 'WITH RECURSIVE c AS (TABLE summarized UNION TABLE c) SELECT gk_rank(s, v) FROM people, c')) cases (waits, query);

-- A chain of 50 WITH queries has 2^50 paths, so a planner that followed them would never finish.
SELECT NOT pg_temp.is_carried('WITH c0 AS (TABLE days), '
                              || string_agg(format('c%s AS (TABLE c%s UNION ALL TABLE c%2$s)', i, i - 1), ', ' ORDER BY i)
                              || ' SELECT gk_quantile(s, 0.5) FROM c50 ORDER BY id LIMIT 10')
FROM generate_series(1, 50) i;

DROP TABLE sharded_days;
SET client_min_messages = warning;
DROP EXTENSION postgres_fdw CASCADE;

-- So a first page of ranks writes no file.
SET temp_file_limit = 0;
SELECT always(share = v / 5000, v::text)
FROM (SELECT v, gk_rank(gk_summary(v, 1, 0) OVER (), v) AS share FROM people ORDER BY id LIMIT 1000) t;

-- In a filter, a call still comes after the cheaper ones.  Those keep it from the summary of dates here.
WITH c AS MATERIALIZED (SELECT 1 AS k, gk_add(NULL, 5, 1, 0) AS s UNION ALL SELECT 2, gk_add(NULL, current_date, 1, 0))
SELECT k = 1 FROM c WHERE gk_quantile(s, 0.5) > 0 AND k + k + k = 3 ORDER BY k LIMIT 1;
