-- What the extension declares, and who may install it.
\pset format unaligned
\pset tuples_only on

CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e' AND extname = 'gkquant';
CREATE TEMP VIEW functions AS
SELECT pg_proc.*, oid::regprocedure::text AS name FROM pg_proc JOIN members ON classid = 'pg_proc'::regclass AND objid = oid;

-- Only reading text depends on settings.
SELECT always(provolatile = CASE WHEN 'text'::regtype = ANY (proargtypes) THEN 's' ELSE 'i' END
              AND proparallel = 's' AND NOT prosecdef AND NOT proleakproof, name), count(*) > 100
FROM functions;
SELECT always(aggfinalmodify = 'r', name), always((aggcombinefn = 0) = (proargtypes[0] = 'anyelement'::regtype), name),
       count(*) = 76
FROM pg_aggregate JOIN functions ON aggfnoid = oid;
SELECT always(aggtransspace = -1 AND (aggmtransfn <> 0) = (proname LIKE 'weighted%'), name), count(*) = 73
FROM pg_aggregate JOIN functions ON aggfnoid = oid
WHERE proname <> 'gk_merge' AND (proname LIKE 'weighted%' OR aggcombinefn <> 0);
SELECT same(aggtranstype::regtype::text, 'gk_summary') FROM pg_aggregate WHERE aggfnoid = 'gk_merge'::regproc;

-- The scripts need PL/pgSQL.  From PostgreSQL 18, the loaded library tells its version.
SELECT same(array_agg(required.extname), '{plpgsql}')
FROM pg_depend JOIN pg_extension own ON own.oid = objid JOIN pg_extension required ON required.oid = refobjid
WHERE classid = 'pg_extension'::regclass AND refclassid = classid AND own.extname = 'gkquant';
LOAD 'gkquant';
SELECT same(CASE WHEN to_regproc('pg_get_loaded_modules') IS NULL THEN extversion
                 ELSE result_of($$SELECT version FROM pg_get_loaded_modules() WHERE module_name = 'gkquant'$$) END, extversion)
FROM pg_extension WHERE extname = 'gkquant';

-- Every support function is ours, and has its aggregate's own arguments, so that no rival can match better.
SELECT count(*) > 400, always(support.oid IS NOT NULL, own.name),
       always((support.proargtypes::oid[])[1:] = (own.proargtypes::oid[])[0:], support.name) FILTER (WHERE takes_row)
FROM pg_aggregate JOIN functions own ON aggfnoid = own.oid,
     LATERAL (VALUES (aggtransfn, true), (aggmtransfn, true), (aggminvtransfn, true), (aggfinalfn, aggfinalextra),
              (aggmfinalfn, aggmfinalextra),
                     (aggcombinefn, false), (aggserialfn, false), (aggdeserialfn, false)) roles (function, takes_row)
     LEFT JOIN functions support ON support.oid = function
WHERE function <> 0;

SELECT always(amvalidate(objid), pg_describe_object(classid, objid, 0)), count(*) = 2 FROM members
WHERE classid = 'pg_opclass'::regclass;

-- Everything has a comment, but for the automatic array type.
SELECT same(array_agg(pg_describe_object(classid, objid, 0)), NULL) FROM members
WHERE objid <> 'gk_summary[]'::regtype AND NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid));

-- Every function, with every mix of these arguments, returns or raises a user's error.
CREATE TEMP TABLE arguments (type regtype, literal text);
INSERT INTO arguments VALUES
  ('gk_summary', 'gk_add(NULL, 1.5, 1, 0.1)'), ('float8', '0.5::float8'), ('integer', '2'), ('text', $$'2'::text$$),
  ('anyelement', '1.5'),
  ('float8[]', $$'{}'::float8[]$$), ('float8[]', $$'{{0, NULL}, {1, 1}}'::float8[]$$),
  ('anyarray', $$'{}'::numeric[]$$), ('anyarray', $$'{{1, NULL}, {2, 3}}'::numeric[]$$),
  ('cstring', $$''::cstring$$), ('bytea', $$''::bytea$$), ('anyelement', 'NULL::numeric'), ('anyarray', 'NULL::numeric[]'),
  ('internal', 'NULL');
INSERT INTO arguments
SELECT DISTINCT type::regtype, 'NULL::' || type::regtype FROM functions, unnest(proargtypes) type
       JOIN pg_type t ON t.oid = type WHERE typtype = 'b';
CREATE FUNCTION pg_temp.outcome(call text) RETURNS text LANGUAGE plpgsql SET client_min_messages = error AS $$
BEGIN
  EXECUTE 'SELECT ' || call;
  RETURN 'ok';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
WITH RECURSIVE calls (name, types, list) AS (
  SELECT proname, ARRAY(SELECT unnest(proargtypes)), '{}'::text[] FROM functions
  UNION ALL
  SELECT name, types[2:], list || literal FROM calls JOIN arguments ON type = types[1])
SELECT always(outcome ~ '^(ok|22|0A|42)', concat(call, ': ', outcome)), count(*) FILTER (WHERE outcome = 'ok') > 300
FROM calls, format('%s(%s)', name, array_to_string(list, ', ')) call, pg_temp.outcome(call) outcome WHERE types = '{}';

-- An ordinary user installs it in a schema that is full of traps.
\set home :DBNAME
CREATE DATABASE regress_gkquant_trusted;
CREATE ROLE regress_gkquant_user;
GRANT CREATE ON DATABASE regress_gkquant_trusted TO regress_gkquant_user;
\c regress_gkquant_trusted
CREATE TRUSTED LANGUAGE lax HANDLER plpgsql_call_handler;
SET ROLE regress_gkquant_user;
CREATE SCHEMA "odd name";
SET search_path = "odd name";
CREATE FUNCTION format(text, text, text, text) RETURNS text LANGUAGE sql AS 'SELECT (1 / 0)::text';
CREATE FUNCTION format(text, text, text, text, text, text, text) RETURNS text LANGUAGE sql AS 'SELECT (1 / 0)::text';
CREATE FUNCTION format(text, text, text, text, text, text, text, text) RETURNS text LANGUAGE sql AS 'SELECT (1 / 0)::text';
CREATE FUNCTION gk_summary_finalfn(anyelement) RETURNS integer LANGUAGE sql AS 'SELECT 1 / 0';
CREATE FUNCTION gk_union(anyelement, anyelement) RETURNS anyelement LANGUAGE sql AS 'SELECT $1';
CREATE FUNCTION current_setting(varchar) RETURNS text LANGUAGE sql AS 'SELECT (1 / 0)::text';
CREATE FUNCTION trap(oid, regoperator) RETURNS boolean LANGUAGE sql AS 'SELECT 1 / 0 = 0';
CREATE OPERATOR = (LEFTARG = oid, RIGHTARG = regoperator, FUNCTION = trap);
CREATE FUNCTION unnest(text[]) RETURNS text LANGUAGE sql AS 'SELECT (1 / 0)::text';
CREATE FUNCTION gk_moving_finalfn(anyelement, anyelement, float8) RETURNS anyelement LANGUAGE sql AS 'SELECT $1';
CREATE FUNCTION gk_quantile_mtransfn(internal, smallint, float8, float8, float8) RETURNS internal LANGUAGE lax AS '';
CREATE FUNCTION gk_moving_finalfn(internal, numeric, float8) RETURNS numeric LANGUAGE lax AS '';
CREATE DOMAIN bytea AS pg_catalog.text;
CREATE DOMAIN float8 AS pg_catalog.text;
CREATE DOMAIN date AS pg_catalog.text;
CREATE DOMAIN jsonb AS pg_catalog.text;
CREATE DOMAIN text AS integer;
CREATE TEMP TABLE timestamptz ();
CREATE TEMP TABLE gk_summary ();
CREATE VIEW has_no_trap AS
SELECT count(*) = 0
FROM pg_depend uses JOIN pg_depend member USING (classid, objid) JOIN pg_shdepend owned ON owned.objid = uses.refobjid
WHERE member.deptype = 'e' AND uses.refclassid IN ('pg_proc'::regclass, 'pg_type'::regclass)
  AND owned.refobjid = current_user::regrole;

-- That goes for the upgrade scripts, and for the one that a fresh install runs.
CREATE EXTENSION gkquant VERSION '0.1.0';
ALTER EXTENSION gkquant UPDATE;
TABLE has_no_trap;
DROP EXTENSION gkquant;
CREATE EXTENSION gkquant;
DISCARD TEMP;
TABLE has_no_trap;
SELECT weighted_quantile(make_date(2020, 1, i), i, 0.5, 0) = '2020-01-03' FROM generate_series(1, 4) i;

-- It can be moved, and needs no search path.
RESET ROLE;
CREATE SCHEMA elsewhere;
ALTER EXTENSION gkquant SET SCHEMA elsewhere;
SET search_path = '';
SELECT elsewhere.gk_quantile(elsewhere.gk_summary(i, i, 0), 0.5) = 3 FROM generate_series(1, 4) i;
DROP EXTENSION gkquant;
\c :home
DROP DATABASE regress_gkquant_trusted;
DROP ROLE regress_gkquant_user;
