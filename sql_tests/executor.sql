-- What gkquant concludes from the executor's state, and what happens if it is wrong.
\pset format unaligned
\pset tuples_only on

SET jit = off;

-- Group g has 10,000 values, whose median is 100,000 * g + 5,000.5.  Each half of a group is large enough to be exported.
CREATE TABLE halves (g integer, i integer, v float8) PARTITION BY RANGE (i);
CREATE TABLE first_half PARTITION OF halves FOR VALUES FROM (1) TO (5001);
CREATE TABLE second_half PARTITION OF halves DEFAULT;
INSERT INTO halves SELECT g, i, 100000 * g + i FROM generate_series(1, 3) g, generate_series(1, 10000) i;
CREATE INDEX ON halves (g);
ANALYZE halves;

-- A sorted partial aggregate whose last result was NULL has not been rescanned.  The Sort still needs its earlier groups.
CALL use_workers(2);
SET max_parallel_workers = 0;
SET min_parallel_index_scan_size = 0;
SET enable_seqscan = off;
SET enable_hashagg = off;
SET enable_gathermerge = off;
SET enable_material = off;
SELECT same(result_of($$
  SELECT sum((SELECT sum(m) FROM (SELECT weighted_median(v, 1) FILTER (WHERE g <> 2) AS m FROM first_half GROUP BY g OFFSET 0) t
              WHERE m > k))
  FROM generate_series(1, 2) k$$, 'Finalize.*Sort.*Gather.*Sorted')::float8, 2 * (102500.5 + 302500.5));

-- Nor has one whose last result was a state.
SELECT same(result_of($$
  SELECT sum((SELECT sum(m) FROM (SELECT weighted_median(v, 1) AS m FROM first_half GROUP BY g OFFSET 0) t WHERE m > k))
  FROM generate_series(1, 2) k$$, 'Finalize.*Sort.*Gather.*Sorted')::float8, 2 * (102500.5 + 202500.5 + 302500.5));

-- Each of these partial states takes 5 MB, and so goes to the file.  It exports no rows, so the next group reuses its space.
RESET enable_gathermerge;
SET enable_sort = off;
\set long 'gk_summary(v::numeric + repeat(''1'', 2000)::numeric, 1, 0)'
\set counts 'SELECT sum(gk_count(s)) FROM (SELECT ' :long ' AS s FROM first_half GROUP BY g) t'
SET temp_file_limit = '4MB';
SELECT fails(:'counts', '53400', 'temporary file size exceeds');
SET temp_file_limit = '9MB';
SELECT same(result_of(:'counts', 'Finalize.*Gather Merge.*Sorted'), '15000');
RESET ALL;

-- Hashed groups share one copy of their arguments only if those are the same.
SET enable_sort = off;
SELECT always(result_of(format('SELECT sum(q) FROM (SELECT %s AS q FROM first_half GROUP BY g) t', call), 'Hashed')::float8
              = wanted, call)
FROM (VALUES ('weighted_quantile(v, 1, g / 4.0, 0)', 101250 + 202500 + 303750),
             ('(weighted_quantiles(v, 1, ARRAY[g / 4.0], 0))[1]', 101250 + 202500 + 303750),
             ('gk_eps(gk_summary(v, 1, g / 64.0))', (1 + 2 + 3) / 64.0)) t (call, wanted);
RESET ALL;

-- Each call in a plan node has a budget of its own, also in a window.  The rows of one fit into it, but not those of five.
CALL use_workers(0);
SET jit = off;
SET hash_mem_multiplier = 1;
SET work_mem = '512kB';
SET temp_file_limit = 0;
SELECT same(weighted_median(i, 1), 3000.5), same(weighted_median(-i, 1), -3000.5), same(weighted_median(i, 2), 3000.5),
       same(weighted_median(i, 3), 3000.5), same(weighted_median(i, 4), 3000.5)
FROM (SELECT generate_series(1, 6000) AS i) t;
SELECT same(weighted_median(i, 1) OVER (), 3000.5), same(weighted_median(-i, 1) OVER (), -3000.5),
       same(weighted_median(i, 2) OVER (), 3000.5), same(weighted_median(i, 3) OVER (), 3000.5),
       same(weighted_median(i, 4) OVER (), 3000.5)
FROM (SELECT generate_series(1, 6000) AS i) t LIMIT 1;
RESET ALL;

-- A moving transition function is refused outside a window.
CREATE AGGREGATE pg_temp.misplaced(gk_summary) (SFUNC = gk_merge_mtransfn, STYPE = internal, FINALFUNC = gk_merge_mfinalfn);
SELECT fails('SELECT pg_temp.misplaced(NULL)', '0A000', 'moving-aggregate support function called outside a window');

-- Only a window's plain aggregate has an expanded state, and only a frame without EXCLUDE holds its rows.
CREATE AGGREGATE pg_temp.moving(gk_summary) (
  SFUNC = gk_merge_transfn, STYPE = gk_summary, MSFUNC = gk_merge_transfn, MSTYPE = gk_summary, MINVFUNC = gk_merge_transfn);
SELECT always(result_of(format('SELECT bool_or(CASE WHEN q IS NOT NULL THEN bytes_in(%L) > 0 END)
                                FROM (SELECT %s AS q FROM generate_series(1, 5) i, gk_add(NULL, i, 1, 0) s) t',
                               context, call))::boolean = is_used, call)
FROM (VALUES ('pg_temp.moving(s) OVER (ORDER BY i)', 'gk_merge states', true),
             ('pg_temp.moving(s) OVER (ORDER BY i ROWS 9 PRECEDING)', 'gk_merge states', false),
             ('weighted_median(i, 1) OVER (ORDER BY i ROWS 2 PRECEDING)', 'gkquant frame', true),
             ('weighted_median(i, 1) OVER (ORDER BY i ROWS 2 PRECEDING EXCLUDE CURRENT ROW)', 'gkquant frame', false)
     ) t (call, context, is_used);

-- Rows that were exported before a rescan can no longer be read.  Two aggregates let this test ask for them all the same.
-- One keeps the last partial state that it is sent, and the other sends that state in place of its own.
CALL use_workers(0);
SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 0.1;
CREATE TEMP TABLE kept (state bytea);
CREATE FUNCTION pg_temp.keep(state bytea, unused integer) RETURNS integer LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('regress.state', state::text, true);
  RETURN NULL;
END $$;
CREATE FUNCTION pg_temp.resend(unused integer) RETURNS bytea LANGUAGE plpgsql
AS $$BEGIN RETURN (SELECT state FROM kept); END$$;
\set like_median '(float8, float8) (SFUNC = gk_exact_median_transfn, STYPE = internal, FINALFUNC = gk_exact_median_finalfn,'
\set like_median :like_median 'FINALFUNC_EXTRA, COMBINEFUNC = gk_combinefn,'
\set like_median :like_median 'SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn)'
CREATE AGGREGATE pg_temp.keeper :like_median;
CREATE AGGREGATE pg_temp.sender :like_median;
UPDATE pg_aggregate SET aggdeserialfn = 'pg_temp.keep'::regproc WHERE aggfnoid = 'pg_temp.keeper'::regproc;
UPDATE pg_aggregate SET aggserialfn = 'pg_temp.resend'::regproc WHERE aggfnoid = 'pg_temp.sender'::regproc;
BEGIN;
DECLARE scans CURSOR FOR
SELECT (SELECT weighted_median(v, 1) = 100000 * k + 5000.5 AND pg_temp.keeper(v, 1) IS NULL FROM halves WHERE g + 0 = k)
FROM generate_series(1, 2) k;
FETCH scans;
INSERT INTO kept VALUES (current_setting('regress.state')::bytea);
SELECT same(result_of('SELECT pg_temp.sender(v, 1) FROM halves', 'Finalize'), '107500.5');
FETCH scans;
SELECT fails('SELECT pg_temp.sender(v, 1) FROM halves', 'XX000', 'temporary file is used after its space was reused');

-- A worker's file that has gone is an error too.  Bytes 14 to 17 of the state are the pid in the file's name.
UPDATE kept SET state = overlay(state PLACING '\xffffff7f' FROM 14);
SELECT fails('SELECT pg_temp.sender(v, 1) FROM halves', '58P01', 'could not open temporary file');
ROLLBACK;

DROP TABLE halves;
