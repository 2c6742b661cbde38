-- The extension, and the helpers and data of the other tests.
-- Every check states what it wants and prints t, or else what it got.
\pset format unaligned
\pset tuples_only on

CREATE EXTENSION gkquant;

CREATE FUNCTION same(got anycompatible, wanted anycompatible) RETURNS text
LANGUAGE sql PARALLEL SAFE AS $$
  SELECT CASE WHEN got IS NOT DISTINCT FROM wanted THEN 't'
              ELSE format('got %L, wanted %L', got, wanted) END
$$;

-- For a check of many cases: t if there are some and it holds for all, and otherwise those for which it does not.
CREATE FUNCTION note_case(failed text, holds boolean, name text) RETURNS text LANGUAGE sql AS $$
  SELECT CASE WHEN holds THEN coalesce(nullif(failed, 'no cases'), 't')
              ELSE left(concat_ws('; ', nullif(nullif(failed, 'no cases'), 't'), 'not for ' || coalesce(name, 'NULL')), 1000) END
$$;
CREATE AGGREGATE always(boolean, text) (SFUNC = note_case, STYPE = text, INITCOND = 'no cases');

-- The pattern is matched against the message, detail and hint together.
CREATE FUNCTION fails(query text, code text, pattern text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
  hint text;
BEGIN
  EXECUTE query;
  RETURN 'no error from ' || query;
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
  RETURN CASE WHEN SQLSTATE = code AND concat_ws(' ', SQLERRM, detail, hint) LIKE pattern || '%' THEN 't'
              ELSE concat_ws(' ', SQLSTATE, SQLERRM, detail, hint) END;
END $$;

-- The one value of a query, whose plan must match the pattern.
CREATE FUNCTION result_of(query text, plan_pattern text DEFAULT '') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  plan text;
  result text;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT YAML) ' || query INTO plan;
  IF plan !~ plan_pattern THEN
    RAISE 'plan does not match %: %', plan_pattern, plan;
  END IF;
  EXECUTE query INTO result;
  RETURN result;
END $$;

CREATE PROCEDURE use_workers(workers integer) LANGUAGE sql AS $$
  SELECT set_config('max_parallel_workers_per_gather', workers::text, false);
  SET parallel_setup_cost = 0;
  SET parallel_tuple_cost = 0;
  SET min_parallel_table_scan_size = 0;
$$;

-- What the memory contexts of these names hold now.
CREATE FUNCTION bytes_in(VARIADIC names text[]) RETURNS bigint LANGUAGE sql AS $$
  SELECT coalesce(sum(total_bytes), 0) FROM pg_backend_memory_contexts WHERE name = ANY (names)
$$;

CREATE FUNCTION grid() RETURNS float8[] LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT ARRAY(SELECT i::float8 / 200 FROM generate_series(0, 200) i)
$$;

-- percentile_cont of a column at each phi of grid().  Its form for an array would round differently on ARM.
CREATE FUNCTION cont_on_grid(name text, source text, type anyelement) RETURNS anyarray LANGUAGE plpgsql AS $$
DECLARE
  result ALIAS FOR $0;
BEGIN
  EXECUTE (SELECT format('SELECT ARRAY[%s] FROM %s',
                         string_agg(format('percentile_cont(%s) WITHIN GROUP (ORDER BY %I)', phi, name), ', '), source)
           FROM unnest(grid()) phi) INTO result;
  RETURN result;
END $$;

-- The guarantee, from its definition: the worst rank error of answers to
-- grid(), over the columns v and w of source.  An answer that is not an input
-- value is infinitely wrong.
CREATE FUNCTION rank_error(source text, answers anyarray) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
  worst float8;
BEGIN
  EXECUTE format($q$
    WITH steps AS (
      SELECT v, sum(w) AS own, sum(sum(w)) OVER (ORDER BY v) AS upto, sum(sum(w)) OVER () AS total
      FROM %s GROUP BY v)
    SELECT max(CASE WHEN v IS NULL THEN 'Infinity'
                    ELSE greatest(0, (upto - own) / total - phi - 1e-12, phi - upto / total - 1e-12) END)
    FROM unnest(grid(), $1) AS u (phi, answer) LEFT JOIN steps ON v = answer$q$, source)
  INTO worst USING answers;
  RETURN worst;
END $$;

-- Values of phi that crowd towards both ends, and the tail guarantee at each.
CREATE FUNCTION tail_grid() RETURNS float8[] LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT ARRAY(SELECT phi FROM generate_series(0, 60) i, CAST(0.5 * 0.8 ^ i AS float8) t, unnest(ARRAY[t, 1 - t]) phi ORDER BY 1)
$$;
CREATE FUNCTION promise(phi float8, eps float8) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT eps * least(1, 10 * least(phi, 1 - phi) + 0.0001)
$$;

-- The rank error of each answer, which need not be an input value.
CREATE FUNCTION errors_of(source text, answers anyarray, phis float8[]) RETURNS TABLE (phi float8, error float8)
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format($q$
    SELECT phi, CASE WHEN v IS NULL THEN 'Infinity' ELSE greatest(0, below / total - phi - 1e-12, phi - upto / total - 1e-12) END
    FROM (SELECT v, phi, sum(w) OVER (ORDER BY v) AS upto,
          sum(w) OVER (ORDER BY v) - sum(w) OVER (ORDER BY v RANGE CURRENT ROW) AS below,
                 sum(w) OVER () AS total
          FROM (SELECT v, w::float8, NULL AS phi FROM %s UNION ALL SELECT answer, 0, phi
                FROM unnest($1, $2) u (answer, phi)) mixed) ranked
    WHERE phi IS NOT NULL$q$, source)
  USING answers, phis;
END $$;
CREATE FUNCTION keeps_tails(source text, answers anyarray, eps float8, phis float8[] DEFAULT tail_grid(), slack float8 DEFAULT 0)
RETURNS boolean LANGUAGE sql AS $$
  SELECT bool_and(error <= promise(phi, eps) + slack) FROM errors_of(source, answers, phis)
$$;

-- A fraction in (0, 1) that looks random, and is the same on every version.
CREATE FUNCTION noise(i integer, salt integer DEFAULT 0) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT (hashint4(i + salt * 10000019)::float8 + 2147483648.5) / 4294967296
$$;

-- Inputs in several orders, with several kinds of weight.  part has 60 values.
CREATE TABLE samples (name text);
DO $$
DECLARE
  sample record;
BEGIN
  FOR sample IN
    SELECT * FROM (VALUES
      ('scattered', 'exp(5 * noise(i))', 'ceil(50 * noise(i, 1))'),
      ('signed', 'tan(3.14 * noise(i) - 1.57)', 'noise(i, 1)'),
      ('rising', 'i', 'noise(i) ^ -1.2'),
      ('falling', '-i', '1e200 * noise(i)'),
      ('narrowing', '(60000 - i) * (-1) ^ i', '1'),
      ('tied', 'floor(1 / noise(i) ^ 2)', '1e-200 * noise(i, 1)')
    ) AS s (name, value, weight)
  LOOP
    EXECUTE format('CREATE TABLE %I AS SELECT (%s)::float8 AS v, (%s)::float8 AS w, (i - 1) / 1000 AS part
                    FROM generate_series(1, 60000) i', sample.name, sample.value, sample.weight);
    EXECUTE format('ANALYZE %I', sample.name);
    INSERT INTO samples VALUES (sample.name);
  END LOOP;
END $$;

-- Values 10 to 40 with cumulative weights 1, 3, 6 and 10.
CREATE TABLE four AS SELECT 10.0::float8 * i AS v, i AS w FROM generate_series(1, 4) i;

-- The helpers can fail.
SELECT same(1, 2) = $$got '1', wanted '2'$$, fails('SELECT 1', '22012', '') = 'no error from SELECT 1',
       fails('SELECT 1 / 0', '22012', 'other') LIKE '22012 division by zero%';
SELECT always(nullif(i, 2) <> 3, i::text) = 'not for 2; not for 3', always(true, '') FILTER (WHERE false) = 'no cases'
FROM generate_series(1, 4) i;
SELECT round(rank_error('four', array_fill(40::float8, '{201}'))::numeric, 9) = 0.6;
SELECT rank_error('four', array_fill(15::float8, '{201}')) = 'Infinity';
SELECT keeps_tails('four', ARRAY[25::float8], 0.01, '{0.305}'), NOT keeps_tails('four', ARRAY[25::float8], 0.01, '{0.32}');
