-- A database made under each release works with this library, before and after the update.
\pset format unaligned
\pset tuples_only on

\set home :DBNAME
\set script `echo "${PG_ABS_SRCDIR:-build/regress}"`/sql/upgrade.psql
\set release 0.1.0
\i :script
\set release 0.2.0
\i :script
\set release 0.3.0
\i :script
\set release 0.4.0
\i :script
\set release 0.5.0
\i :script
\set release 0.6.0
\i :script
\set release 0.7.0
\i :script
