-- Under ORDER BY with a LIMIT or a cursor, a sort carries a summary only if that comes from a table.
\pset format unaligned
\pset tuples_only on

CREATE TEMP TABLE people AS SELECT hashint4(i) AS id, i::float8 AS v FROM generate_series(1, 5000) i;
CREATE TEMP TABLE days AS SELECT id, v, gk_add(NULL, v, 1, 0) AS s FROM people;
CREATE DOMAIN pg_temp.wrapped AS gk_summary;
CREATE TEMP TABLE wrapped_days AS SELECT id, v, s::pg_temp.wrapped FROM days;
ANALYZE people, days, wrapped_days;

-- Does the topmost sort of a query pass on the column s, or an aggregate that makes it?
CREATE FUNCTION pg_temp.is_carried(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (VERBOSE, FORMAT JSON) ' || query INTO plan;
  plan := jsonb_path_query_first(plan, 'strict $.** ? (@."Node Type" == "Sort").Output');
  RETURN (SELECT bool_or(item ~ '^\(*((\w+\.)?s\)*$|gk_summary\()') FROM jsonb_array_elements_text(plan) item);
END $$;

-- A call of each function that opens a summary.  Those that return a set or jsonb are postponed at any rate.
CREATE TEMP TABLE calls AS
SELECT format('%s(%s)', proname, string_agg(argument, ', ' ORDER BY n)) AS call, proname
FROM pg_proc p, unnest(proargtypes) WITH ORDINALITY u (type, n)
     JOIN (VALUES ('gk_summary'::regtype, 's'), ('float8', 'v'), ('anyelement', 'v'), ('float8[]', 'ARRAY[v]'),
                  ('anyarray', 'ARRAY[v]'), ('text', 'v::text'), ('integer', '1')) a (type, argument) USING (type)
WHERE proargtypes[0] = 'gk_summary'::regtype AND proargnames IS NOT NULL AND prokind = 'f' AND NOT proretset
      AND prorettype <> 'jsonb'::regtype
GROUP BY p.oid, proname;
SELECT count(*) >= 40 FROM calls;

SELECT always(pg_temp.is_carried(format('SELECT id, %s FROM days ORDER BY id LIMIT 10', call)), call),
       always(NOT pg_temp.is_carried(format('SELECT id, %s FROM people, (SELECT gk_summary(v, 1, 0) AS s FROM people) t
                                             ORDER BY id LIMIT 10', call)), call)
FROM calls;

-- Where the summary comes from decides, however it gets to the call.
CREATE TEMP VIEW summarized AS SELECT gk_summary(v, 1, 0) AS s FROM people;
CREATE TEMP VIEW guarded WITH (security_barrier) AS SELECT * FROM days WHERE v > 0;
CREATE FUNCTION pg_temp.summarized() RETURNS TABLE (s gk_summary) LANGUAGE plpgsql
AS 'BEGIN RETURN QUERY TABLE summarized; END';
SELECT always(pg_temp.is_carried(format(shape, query)) = is_stored, format(shape, query))
FROM unnest(ARRAY['%s ORDER BY id LIMIT 10', 'DECLARE c CURSOR FOR %s ORDER BY id']) shape, (VALUES
  (true, 'SELECT gk_rank(s, v) FROM wrapped_days'),
  (true, 'SELECT gk_rank(s * 2, v) FROM days'),
  (true, 'SELECT gk_rank(s, v) FROM guarded'),
  (true, 'SELECT gk_rank(s, v) FROM (TABLE days UNION ALL TABLE guarded) t'),
  (true, 'SELECT gk_rank(s, people.v) FROM people LEFT JOIN days USING (id)'),
  (true, 'WITH c AS MATERIALIZED (TABLE days) SELECT gk_rank(s, v) FROM c'),
  (true, 'WITH c AS MATERIALIZED (TABLE days) SELECT gk_rank(s, v) FROM (TABLE c OFFSET 0) t'),
  (false, 'SELECT gk_rank(gk_summary(v, 1, 0) OVER (), v) FROM people'),
  (false, 'SELECT gk_rank(s * 2, v) FROM people, summarized'),
  (false, 'SELECT gk_rank(s || s, v) FROM people, summarized'),
  (false, 'SELECT gk_rank(s, v) FROM people LEFT JOIN summarized ON v > 0'),
  (false, 'SELECT gk_rank(s, v) FROM people, pg_temp.summarized() t'),
  (false, 'SELECT gk_ks_distance((SELECT s FROM days LIMIT 1), s) FROM people, summarized'),
  (false, 'SELECT gk_rank(s, v) FROM people, (SELECT s FROM days WHERE v = 1 UNION ALL TABLE summarized) t'),
  (false, 'WITH c AS MATERIALIZED (TABLE summarized) SELECT gk_rank(s, v) FROM people, c'),
  (false, 'WITH RECURSIVE c AS (TABLE summarized UNION TABLE c) SELECT gk_rank(s, v) FROM people, c'),
  (false, 'SELECT CASE WHEN v < gk_quantile(s, 0.1) THEN 1 WHEN v < gk_quantile(s, 0.2) THEN 2 WHEN v < gk_quantile(s, 0.3) THEN 3
                       WHEN v < gk_quantile(s, 0.4) THEN 4 WHEN v < gk_quantile(s, 0.5) THEN 5 WHEN v < gk_quantile(s, 0.6) THEN 6
                  END FROM people, summarized')) cases (is_stored, query);
SELECT pg_temp.is_carried('WITH c AS (DELETE FROM days RETURNING *) SELECT gk_rank(s, v) FROM c ORDER BY id LIMIT 10');

-- So a first page of ranks writes no file.
SET temp_file_limit = 0;
SELECT always(share = v / 5000, v::text)
FROM (SELECT v, gk_rank(gk_summary(v, 1, 0) OVER (), v) AS share FROM people ORDER BY id LIMIT 1000) t;

-- In a filter, a call still comes after the cheaper ones.  Those keep it from the summary of dates here.
WITH c AS MATERIALIZED (SELECT 1 AS k, gk_add(NULL, 5, 1, 0) AS s UNION ALL SELECT 2, gk_add(NULL, current_date, 1, 0))
SELECT k = 1 FROM c WHERE gk_quantile(s, 0.5) > 0 AND k + k + k = 3 ORDER BY k LIMIT 1;
