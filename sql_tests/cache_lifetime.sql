-- The cache lasts until the outermost statement ends, and no longer.
\pset format unaligned
\pset tuples_only on

-- Summary k has the values k + 1 to k + 10,000.  It is in the TOAST table, whose scans tell how often it is decoded.
-- A summary enters the cache when it is decoded a second time.
CREATE TABLE stored (k integer, s gk_summary);
ALTER TABLE stored ALTER s SET STORAGE external;
INSERT INTO stored SELECT k, gk_summary(k + i, 1, 0) FROM generate_series(0, 1) k, generate_series(1, 10000) i GROUP BY k;
CREATE FUNCTION decodes() RETURNS bigint LANGUAGE sql AS $$
  SELECT pg_stat_get_xact_numscans(indexrelid) FROM pg_index JOIN pg_class c ON reltoastrelid = indrelid
  WHERE c.oid = 'stored'::regclass
$$;
CREATE VIEW is_freed AS SELECT same(bytes_in('gk_summary cache', 'gk_summary statistics'), 0);

-- Each of these returns its argument v, by way of its rank.
CREATE FUNCTION in_sql(v integer, wanted integer DEFAULT 0) RETURNS integer LANGUAGE sql STABLE
AS 'SELECT 10000 * gk_rank(s, v + k) + gk_error(s) FROM stored WHERE k = wanted';
CREATE FUNCTION in_plpgsql(v integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  share float8;
BEGIN
  SELECT gk_rank(s, v) INTO share FROM stored WHERE k = 0;
  RETURN 10000 * share;
END $$;
CREATE FUNCTION in_execute(v integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  share float8;
BEGIN
  EXECUTE format('SELECT gk_rank(s, %s) FROM stored WHERE k = 0', v) INTO share;
  RETURN 10000 * share;
END $$;
CREATE FUNCTION in_loop(v integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  share float8;
BEGIN
  FOR share IN SELECT gk_rank(s, v) FROM stored WHERE k = 0 LOOP
  END LOOP;
  RETURN 10000 * share;
END $$;
CREATE FUNCTION in_failed_block(v integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  answer integer;
BEGIN
  answer := in_sql(v);
  PERFORM gk_quantile(s, 2) FROM stored WHERE k = 0;
EXCEPTION WHEN numeric_value_out_of_range THEN
  RETURN answer;
END $$;

-- Functions find what the row before left, also if the summary exceeds the budget.
BEGIN;
SELECT format('SET work_mem = %L', memory), 'CREATE TEMP TABLE started AS SELECT decodes() AS at',
       format('SELECT always(%s(i) = i, i::text) FROM generate_series(1, 200) i', name),
       'SELECT decodes() - at BETWEEN 2 AND 20 FROM started', 'DROP TABLE started', 'TABLE is_freed'
FROM unnest('{4MB, 64kB}'::text[]) memory, unnest('{in_sql, in_plpgsql, in_execute, in_loop, in_failed_block}'::text[]) name
\gexec
COMMIT;

-- So does one whose call has a new address in each row.  The prepared statements keep the old addresses taken.
CREATE FUNCTION in_new_plan(v integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  share float8;
BEGIN
  EXECUTE format('PREPARE rank_%s AS SELECT gk_rank(s, %1$s) FROM stored WHERE k = 0', v);
  EXECUTE format('EXECUTE rank_%s', v) INTO share;
  RETURN 10000 * share;
END $$;
BEGIN;
SELECT decodes() AS at \gset
SELECT always(in_new_plan(i) = i, i::text) FROM generate_series(1, 100) i;
SELECT same(decodes() - :at, 2);
COMMIT;
DEALLOCATE ALL;

-- Two functions each keep their own summary beyond the budget.
CREATE FUNCTION in_other(v integer) RETURNS integer LANGUAGE sql STABLE
AS 'SELECT 10000 * gk_rank(s, v + k) FROM stored WHERE k = 1';
BEGIN;
SELECT decodes() AS at \gset
SELECT always(in_plpgsql(i) = i AND in_other(i) = i, i::text) FROM generate_series(1, 200) i;
SELECT same(decodes() - :at, 4);
COMMIT;
RESET work_mem;

-- A function that is given a new summary midway answers from that one.
CREATE FUNCTION after_update(v integer) RETURNS float8 LANGUAGE sql AS $$
  UPDATE stored SET s = gk_add(s, 0, 1) WHERE k = 0 AND v % 5 = 0;
  SELECT gk_total_weight(s) FROM stored WHERE k = 0;
$$;
BEGIN;
SELECT always(after_update(i) = 10000 + i / 5, i::text) FROM generate_series(1, 30) i;
ROLLBACK;

-- Triggers find it too: before the row, after the statement, and deferred.
CREATE TABLE ranked (v integer);
CREATE FUNCTION check_rank() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  ASSERT in_loop(NEW.v) = NEW.v;
  RETURN NEW;
END $$;
CREATE TRIGGER early BEFORE INSERT ON ranked FOR EACH ROW EXECUTE FUNCTION check_rank();
CREATE TRIGGER late AFTER INSERT ON ranked FOR EACH ROW EXECUTE FUNCTION check_rank();
CREATE CONSTRAINT TRIGGER deferred AFTER INSERT ON ranked INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION check_rank();
BEGIN;
SELECT decodes() AS at \gset
INSERT INTO ranked SELECT generate_series(1, 50);
SELECT same(decodes() - :at, 2);
TABLE is_freed;

-- The counts are not reported and reset in the middle of a string of statements.
COMMIT \; SELECT same(decodes() - :at, 4);
TABLE is_freed;

-- A loop keeps it across its commits and rollbacks.
DO $$
DECLARE
  at bigint := decodes();
BEGIN
  FOR i IN 1..20 LOOP
    ASSERT in_sql(i) = i;
    IF i % 2 = 0 THEN COMMIT; ELSE ROLLBACK; END IF;
  END LOOP;
  ASSERT decodes() - at = 2;
END $$;
TABLE is_freed;

-- Each statement of a string has its own.
BEGIN \; DO 'BEGIN PERFORM in_sql(1), in_sql(2); END' \; TABLE is_freed;

-- What the planner has evaluated is freed too.
SELECT gk_mad(gk_add(NULL, 1, 1, 0)) + gk_mad(gk_add(NULL, 1, 1, 0)) + gk_mad(gk_add(NULL, 1, 1, 0)) = 0;
TABLE is_freed;

-- It is freed after an error.
SAVEPOINT before_error;
SELECT sum(1 / (in_sql(i) - 5)) FROM generate_series(1, 9) i;
ROLLBACK TO before_error;
TABLE is_freed;

-- The fetches of a cursor are one statement.  When that cursor is closed, another makes a new cache.
DECLARE first CURSOR FOR SELECT in_sql(i) = i FROM generate_series(1, 9) i;
DECLARE second CURSOR FOR SELECT in_plpgsql(i) = i FROM generate_series(1, 9) i;
SELECT decodes() AS at \gset
FETCH first;
FETCH first;
FETCH second;
FETCH first;
SELECT same(decodes() - :at, 2);
CLOSE first;
TABLE is_freed;
FETCH second;
FETCH second;
FETCH second;
SELECT same(decodes() - :at, 4);
CLOSE second;
TABLE is_freed;

-- A cursor that a rollback closes takes its cache along.  One that is held has no more use for it after the commit.
SAVEPOINT before_cursor;
DECLARE doomed CURSOR FOR SELECT in_sql(i) = i FROM generate_series(1, 9) i;
FETCH 3 doomed;
ROLLBACK TO before_cursor;
TABLE is_freed;
DECLARE held CURSOR WITH HOLD FOR SELECT in_sql(i) = i FROM generate_series(1, 4) i;
FETCH 3 held;
COMMIT;
TABLE is_freed;
FETCH held;
CLOSE held;

-- The statement that loads the library is no exception.
\c
BEGIN;
SELECT decodes() AS at \gset
SELECT always(in_plpgsql(i) = i, i::text) FROM generate_series(1, 50) i;
SELECT same(decodes() - :at, 2);
COMMIT;

-- A function that takes turns among summaries that do not fit says so once.  A call is known by its plan, so the function
-- must keep one plan.
SET plan_cache_mode = force_generic_plan;
SET work_mem = '64kB';
\set VERBOSITY terse
SELECT always(in_sql(i, i % 2) = i, i::text) FROM generate_series(1, 200) i;

DROP FUNCTION decodes, in_sql, in_plpgsql, in_execute, in_loop, in_failed_block, in_new_plan, in_other, after_update;
DROP VIEW is_freed;
DROP TABLE stored, ranked;
