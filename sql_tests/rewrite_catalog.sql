-- gkquant_rewrite calls only gkquant's own aggregates, and a cached plan survives any change to those.
\set home :DBNAME
CREATE DATABASE regress_gkquant_rewrite;
\c regress_gkquant_rewrite
\pset format unaligned
\pset tuples_only on

\set helpers `echo "${PG_ABS_SRCDIR:-build/regress}"`/sql/rewrite.psql
\set ECHO none
\i :helpers
\set ECHO all

SET client_min_messages = warning;
CREATE ROLE regress_gkquant_owner;
CREATE ROLE regress_gkquant_reader;
GRANT CREATE ON DATABASE regress_gkquant_rewrite TO regress_gkquant_owner;
CREATE SCHEMA hidden AUTHORIZATION regress_gkquant_owner;
CREATE SCHEMA moved;
CREATE TABLE numbers AS SELECT i::float8 AS v FROM generate_series(1, 100) i;
GRANT SELECT ON numbers TO PUBLIC;

-- This statement keeps its plan for as long as PostgreSQL lets it.  The view tells what that plan calls, if its answer is right.
PREPARE median AS SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY v) FROM numbers;
CREATE TEMP VIEW called AS
SELECT substring(pg_temp.plan_of('EXECUTE median') FROM '([\w.]+)\(') AS name
WHERE pg_temp.rows_of('EXECUTE median', current_setting('gkquant_rewrite.enabled')::boolean) = '(50.5)';
GRANT SELECT ON called TO PUBLIC;
SELECT name = 'percentile_cont' FROM called;

-- The extension is an ordinary role's, in a schema that the reader may not use.
SET ROLE regress_gkquant_owner;
CREATE EXTENSION gkquant SCHEMA hidden;
SET ROLE regress_gkquant_reader;
DISCARD PLANS;
SELECT name = 'hidden.weighted_quantiles_cont' FROM called;

-- Any role can change the setting, and that reaches the plan.
SET gkquant_rewrite.enabled = off;
SELECT name = 'percentile_cont' FROM called;
SET gkquant_rewrite.enabled = on;
SELECT name = 'hidden.weighted_quantiles_cont' FROM called;
RESET ROLE;

ALTER EXTENSION gkquant SET SCHEMA moved;
SELECT name = 'moved.weighted_quantiles_cont' FROM called;

-- A superuser's plan may be run by the reader next, so only the privileges of PUBLIC count.
BEGIN;
REVOKE EXECUTE ON FUNCTION moved.weighted_quantiles_cont(float8, float8, float8[], float8) FROM PUBLIC;
SELECT name = 'percentile_cont' FROM called;
SET ROLE regress_gkquant_reader;
SELECT name = 'percentile_cont' FROM called;
ROLLBACK;
DISCARD PLANS;
SELECT name = 'moved.weighted_quantiles_cont' FROM called;

-- A cached plan does not let a role get round a REVOKE of the built-in aggregate.
BEGIN;
REVOKE EXECUTE ON FUNCTION percentile_cont(float8, float8) FROM PUBLIC;
SET ROLE regress_gkquant_reader;
SELECT pg_temp.rows_of('EXECUTE median', true) = 'error 42501';
ROLLBACK;

-- A bound parameter is a constant only in a custom plan.
PREPARE any_percentile (float8) AS SELECT percentile_disc($1 / 100) WITHIN GROUP (ORDER BY v) FROM numbers;
SET plan_cache_mode = force_custom_plan;
SELECT pg_temp.is_rewritten('EXECUTE any_percentile(30)'), pg_temp.rows_of('EXECUTE any_percentile(130)', true) = 'error 22003';
SET plan_cache_mode = force_generic_plan;
SELECT pg_temp.is_left_alone('EXECUTE any_percentile(30)');
RESET plan_cache_mode;

-- Utility statements and functions are rewritten, but keep the SQL that was written.  -0 comes back as 0 only from gkquant.
CREATE VIEW zero AS SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY v * -0.0::float8)::text AS answer FROM numbers;
CREATE MATERIALIZED VIEW kept AS TABLE zero;
CREATE FUNCTION zero() RETURNS text LANGUAGE sql AS 'SELECT answer FROM zero';
SET gkquant_rewrite.enabled = off;
REFRESH MATERIALIZED VIEW kept;
SELECT answer = '-0', zero() = '-0' FROM kept;
SET gkquant_rewrite.enabled = on;
REFRESH MATERIALIZED VIEW kept;
SELECT answer = '0', zero() = '0', pg_get_viewdef('zero') ~ 'percentile_disc' FROM kept;
CREATE TABLE copied AS TABLE zero;
WITH added AS (INSERT INTO copied TABLE zero RETURNING answer) SELECT added.answer = '0', copied.answer = '0' FROM added, copied;

-- A table that Citus manages is left alone.  This stands in for its catalog.
BEGIN;
SET LOCAL allow_system_table_mods = on;
CREATE TABLE pg_catalog.pg_dist_partition AS SELECT 'numbers'::regclass AS logicalrelid;
SELECT pg_temp.is_left_alone('TABLE zero'),
       pg_temp.is_rewritten('SELECT percentile_cont(0.5)@(ORDER BY length(answer)) FROM copied');
ROLLBACK;

-- Nothing depends on the extension.
SELECT name = 'moved.weighted_quantiles_cont' FROM called;
DROP EXTENSION gkquant;
SELECT name = 'percentile_cont' FROM called;

-- 0.1.0 has no such aggregate.  One of that name must be a member of the extension, and a superuser's too.
SET ROLE regress_gkquant_owner;
CREATE EXTENSION gkquant SCHEMA hidden VERSION '0.1.0';
CREATE FUNCTION hidden.planted(float8[], float8, float8, float8[], float8) RETURNS float8[] LANGUAGE sql RETURN ARRAY[-1::float8];
CREATE AGGREGATE hidden.weighted_quantiles_cont(float8, float8, float8[], float8) (SFUNC = hidden.planted, STYPE = float8[]);
ALTER EXTENSION gkquant ADD AGGREGATE hidden.weighted_quantiles_cont(float8, float8, float8[], float8);
RESET ROLE;
DISCARD PLANS;
SELECT name = 'percentile_cont' FROM called;
ALTER EXTENSION gkquant DROP AGGREGATE hidden.weighted_quantiles_cont(float8, float8, float8[], float8);
ALTER AGGREGATE hidden.weighted_quantiles_cont(float8, float8, float8[], float8) OWNER TO CURRENT_USER;
DISCARD PLANS;
SELECT name = 'percentile_cont' FROM called;
ALTER EXTENSION plpgsql ADD AGGREGATE hidden.weighted_quantiles_cont(float8, float8, float8[], float8);
DISCARD PLANS;
SELECT name = 'percentile_cont' FROM called;

-- Somebody else's weighted_quantile is not taken for ours.
CREATE FUNCTION last_phi(float8, float8, float8, float8, float8) RETURNS float8 LANGUAGE sql RETURN $4;
CREATE AGGREGATE weighted_quantile(float8, float8, float8, float8) (SFUNC = last_phi, STYPE = float8);
DROP EXTENSION gkquant;
CREATE EXTENSION gkquant SCHEMA moved;
SELECT weighted_quantile(v, 1, 0.5, 0) = 0.5, weighted_quantile(v, 1, 0.9, 0) = 0.9 FROM numbers;

-- The declarations of each earlier release give the same answers, whether or not they can serve.
DROP EXTENSION gkquant;
SELECT format('CREATE EXTENSION gkquant SCHEMA moved VERSION ''0.%s.0''', minor),
       $$SELECT pg_temp.rows_of('SELECT percentile_cont(0.5)@(ORDER BY v), percentile_disc(0.5)@(ORDER BY v),
                                        percentile_disc(0.9)@(ORDER BY v::numeric) FROM numbers', true) = '(50.5,50,90)'$$,
       'DROP EXTENSION gkquant'
FROM generate_series(1, 7) minor
\set ECHO none
\gexec
\set ECHO all

\c :home
DROP DATABASE regress_gkquant_rewrite;
DROP ROLE regress_gkquant_owner, regress_gkquant_reader;

-- LOAD reaches a statement that has a plan already.  From PostgreSQL 18, the library tells its version.
PREPARE early AS SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY v * -0.0::float8)::text AS answer FROM four;
EXECUTE early \gset
LOAD '$libdir/gkquant_rewrite';
SET gkquant_rewrite.enabled = on;
EXECUTE early \gset
SELECT :'answer' = '0';
SELECT same(CASE WHEN to_regproc('pg_get_loaded_modules') IS NULL THEN extversion
                 ELSE result_of($$SELECT version FROM pg_get_loaded_modules() WHERE module_name = 'gkquant_rewrite'$$) END,
            extversion)
FROM pg_extension WHERE extname = 'gkquant';
