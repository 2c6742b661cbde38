-- No kind of summary pushes another out of the cache.  None of these queries may draw a notice.
\pset format unaligned
\pset tuples_only on

-- These summaries are in the TOAST table, whose scans tell how often they are decoded.  The ten take 400 kB of the cache.
CREATE TABLE baselines (service integer, usual gk_summary);
ALTER TABLE baselines ALTER usual SET STORAGE external;
INSERT INTO baselines SELECT i % 10, gk_summary(noise(i), 1, 0) FROM generate_series(1, 10000) i GROUP BY 1;
CREATE TABLE minutes AS
SELECT i / 20 AS minute, i / 20 % 10 AS service, gk_summary(noise(i), 1, 0) AS s FROM generate_series(0, 199999) i
GROUP BY 1, 2 ORDER BY 1;
ANALYZE baselines, minutes;
SET hash_mem_multiplier = 1;
SET work_mem = '1MB';
SET enable_nestloop = off;
SET enable_mergejoin = off;
SET max_parallel_workers_per_gather = 0;

-- How often the baselines are decoded by a query that computes this for each minute.
CREATE FUNCTION pg_temp.decodes(expression text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  toast_index oid := (SELECT indexrelid FROM pg_index JOIN pg_class c ON reltoastrelid = indrelid
                      WHERE c.oid = 'baselines'::regclass);
  before bigint := pg_stat_get_xact_numscans(toast_index);
BEGIN
  EXECUTE format('SELECT sum(%s) FROM minutes LEFT JOIN baselines USING (service)', expression);
  RETURN pg_stat_get_xact_numscans(toast_index) - before;
END $$;

-- Each baseline is decoded twice, and then stays.  Beside it are summaries that exceed the budget, or that fill most of it.
\set large '(SELECT gk_summary(v, w, 0) FROM scattered)'
\set also_large '(SELECT gk_summary(v, w, 0) FROM signed)'
\set medium '(SELECT gk_summary(v, w, 0) FROM scattered WHERE part < 18)'
SELECT same(pg_temp.decodes('gk_rank(usual, minute)'), 20);
SELECT same(pg_temp.decodes(format('gk_rank(usual, minute) + gk_rank(%s, minute)', :'large')), 20);
SELECT same(pg_temp.decodes(format('gk_rank(usual, minute) + gk_rank(%s, minute)', :'medium')), 20);
SELECT same(pg_temp.decodes(format('gk_mad(usual) + gk_rank(%s, minute) + gk_rank(%s, minute)', :'large', :'also_large')), 20);

-- The summary of a minute is asked by only one row: in several calls, in one call several times, or through a function.
SELECT same(pg_temp.decodes('gk_quantile(s, 0.5) + gk_quantile(s, 0.99) + gk_rank(usual, minute)'), 20);
SELECT same(pg_temp.decodes('gk_quantile(s, 0.5) + gk_rank(usual, minute) + gk_quantile(s, 0.9) + gk_mad(s)'), 20);
SELECT same(pg_temp.decodes($$(SELECT sum(gk_quantile(s, phi)) FROM unnest('{0.5, 0.9, 0.99}'::float8[]) phi)
                              + gk_rank(usual, minute)$$), 20);
CREATE FUNCTION pg_temp.p(s gk_summary, phi float8) RETURNS float8 LANGUAGE plpgsql AS 'BEGIN RETURN gk_quantile(s, phi); END';
SELECT pg_temp.decodes('pg_temp.p(s, 0.5) / pg_temp.p(usual, 0.5) + pg_temp.p(s, 0.99) / pg_temp.p(usual, 0.99)') = 20;

-- Nor do such summaries stay in memory.
SELECT max(CASE WHEN gk_quantile(s, 0.5) < gk_quantile(s, 0.99) AND minute = 1000 THEN bytes_in('gk_summary cache') END) < 100000
FROM minutes;

-- A call that runs in few of the rows keeps its summary too, though the other calls keep decoding theirs.
SELECT same(pg_temp.decodes('gk_quantile(s, 0.5) + CASE WHEN minute % 100 = 0 THEN gk_rank(usual, minute) END'), 2);

-- A full cache makes room for summaries that the rows keep coming back to.
SELECT pg_temp.decodes($$CASE WHEN minute < 5000 THEN gk_count(gk_add(NULL, minute % 2500, 1, 0))
                              ELSE gk_rank(usual, minute) END$$) BETWEEN 160 AND 320;

-- A call that runs in few of the rows also keeps a summary that exceeds the budget.
INSERT INTO baselines SELECT 10, gk_summary(v, w, 0) FROM scattered;
SELECT same(pg_temp.decodes(format('gk_rank(%s, minute) + CASE WHEN minute %% 100 = 0 THEN gk_rank(%s, minute) END',
                                   :'large', '(SELECT usual FROM baselines WHERE service = 10)')), 2);
DROP TABLE baselines, minutes;
