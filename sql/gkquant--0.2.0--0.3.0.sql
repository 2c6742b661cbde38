\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.3.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is either ours, with
-- exactly the signature that is looked up, or qualified with pg_catalog.


-- Medians and percentile_cont of dates and timestamps.  The next block makes
-- the aggregates.

DO $do$
DECLARE
	a record;
BEGIN
	FOR a IN
		SELECT * FROM (VALUES ('date', 'timestamp'), ('timestamp', 'timestamp'), ('timestamptz', 'timestamptz'))
			AS types (type, result), (VALUES
			('exact_median', '', ''),
			('median', ', float8', ''),
			('quantile_cont', ', float8, float8', ''),
			('quantiles_cont', ', float8[], float8', '[]')
		) AS aggregates (stem, after_weight, brackets)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION gk_%1$s_transfn(internal, %2$s, float8 %3$s) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%1$s_transfn(internal, %2$s, float8 %3$s) IS 'aggregate transition function';

			CREATE FUNCTION gk_%1$s_finalfn(internal, %2$s, float8 %3$s) RETURNS %4$s%5$s
				AS 'MODULE_PATHNAME', 'gk_%1$s_final' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%1$s_finalfn(internal, %2$s, float8 %3$s) IS 'aggregate final function';
		$sql$, a.stem, a.type, a.after_weight, a.result, a.brackets);
	END LOOP;
END
$do$;


-- Every aggregate that returns values gets
--
-- - a final function that knows its aggregate, and refuses another's state;
-- - moving functions of its exact signature.  The polymorphic ones of 0.2.0
--   lost to any better match that a user had declared beforehand.  The names
--   are new, so that such a function does not stand in the way.
--
-- Replacing an aggregate keeps its privileges, and the views that use it.

DO $do$
DECLARE
	combinable CONSTANT text := ', COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn';
	a record;
BEGIN
	FOR a IN
		SELECT name, stem, after_weight, comment, type, options,
			   CASE WHEN is_array THEN array_type ELSE type END AS result
		FROM (VALUES
			('smallint', 'smallint[]', combinable),
			('integer', 'integer[]', combinable),
			('bigint', 'bigint[]', combinable),
			('real', 'real[]', combinable),
			('double precision', 'double precision[]', combinable),
			('numeric', 'numeric[]', combinable),
			('date', 'date[]', combinable),
			('time', 'time[]', combinable),
			('timestamp', 'timestamp[]', combinable),
			('timestamptz', 'timestamptz[]', combinable),
			('interval', 'interval[]', combinable),
			('anyelement', 'anyarray', '')
		) AS types (type, array_type, options), (VALUES
			('weighted_quantile', 'quantile', ', phi float8, eps float8', false,
			 'weighted quantile, with a rank error of at most eps'),
			('weighted_quantiles', 'quantiles', ', phis float8[], eps float8', true,
			 'several weighted quantiles in one pass, with a rank error of at most eps')
		) AS aggregates (name, stem, after_weight, is_array, comment)
		UNION ALL
		SELECT name, stem, after_weight, comment, type, combinable,
			   CASE WHEN is_array THEN array_type ELSE result END
		FROM (VALUES
			('double precision', 'double precision', 'double precision[]'),
			('numeric', 'numeric', 'numeric[]'),
			('interval', 'interval', 'interval[]'),
			('date', 'timestamp', 'timestamp[]'),
			('timestamp', 'timestamp', 'timestamp[]'),
			('timestamptz', 'timestamptz', 'timestamptz[]')
		) AS types (type, result, array_type), (VALUES
			('weighted_median', 'exact_median', '', false, 'exact weighted median'),
			('weighted_median', 'median', ', eps float8', false, 'weighted median, with a rank error of at most eps'),
			('weighted_quantile_cont', 'quantile_cont', ', phi float8, eps float8', false,
			 'percentile_cont, with weights as repeats'),
			('weighted_quantiles_cont', 'quantiles_cont', ', phis float8[], eps float8', true,
			 'percentile_cont of several fractions, with weights as repeats')
		) AS aggregates (name, stem, after_weight, is_array, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE OR REPLACE FUNCTION gk_%2$s_finalfn(internal, %3$s, float8 %4$s) RETURNS %5$s
				AS 'MODULE_PATHNAME', 'gk_%2$s_final' LANGUAGE c IMMUTABLE PARALLEL SAFE;

			CREATE FUNCTION gk_%2$s_moving_transfn(internal, %3$s, float8 %4$s) RETURNS internal
				AS 'MODULE_PATHNAME', 'gk_%2$s_mtransfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_transfn(internal, %3$s, float8 %4$s) IS 'aggregate transition function';

			CREATE FUNCTION gk_%2$s_moving_invfn(internal, %3$s, float8 %4$s) RETURNS internal
				AS 'MODULE_PATHNAME', 'gk_moving_invfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_invfn(internal, %3$s, float8 %4$s) IS 'aggregate inverse function';

			CREATE FUNCTION gk_%2$s_moving_finalfn(internal, %3$s, float8 %4$s) RETURNS %5$s
				AS 'MODULE_PATHNAME', 'gk_moving_finalfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_finalfn(internal, %3$s, float8 %4$s) IS 'aggregate final function';

			CREATE OR REPLACE AGGREGATE %1$s(value %3$s, weight float8 %4$s) (
				SFUNC = gk_%2$s_transfn, STYPE = internal, SSPACE = 1024,
				FINALFUNC = gk_%2$s_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE %6$s,
				MSFUNC = gk_%2$s_moving_transfn, MSTYPE = internal, MINVFUNC = gk_%2$s_moving_invfn,
				MFINALFUNC = gk_%2$s_moving_finalfn, MFINALFUNC_EXTRA
			);
			COMMENT ON AGGREGATE %1$s(%3$s, float8 %4$s) IS %7$L;
		$sql$, a.name, a.stem, a.type, a.after_weight, a.result, a.options, a.comment);
	END LOOP;
END
$do$;


-- So does every aggregate that returns a summary get a final function that
-- knows it and its type.

DO $do$
DECLARE
	a record;
BEGIN
	FOR a IN
		SELECT * FROM (VALUES ('gk_summary'), ('gk_tail_summary')) AS aggregates (name), (VALUES
			('smallint'), ('integer'), ('bigint'), ('real'), ('double precision'), ('numeric'),
			('date'), ('time'), ('timestamp'), ('timestamptz'), ('interval')
		) AS types (type)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s_typed_finalfn(internal, %2$s, float8, float8) RETURNS gk_summary
				AS 'MODULE_PATHNAME', '%1$s_final' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s_typed_finalfn(internal, %2$s, float8, float8) IS 'aggregate final function';

			CREATE OR REPLACE AGGREGATE %1$s(value %2$s, weight float8, eps float8) (
				SFUNC = %1$s_transfn, STYPE = internal, SSPACE = 1024,
				FINALFUNC = %1$s_typed_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE,
				COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn
			);
		$sql$, a.name, a.type);
	END LOOP;
END
$do$;


-- Aggregates over buckets

CREATE FUNCTION gk_bucket_combinefn(internal, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_combinefn(internal, internal) IS 'aggregate combine function';

CREATE FUNCTION gk_bucket_serialfn(internal) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_serialfn(internal) IS 'aggregate serial function';

CREATE FUNCTION gk_bucket_deserialfn(bytea, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_deserialfn(bytea, internal) IS 'aggregate deserial function';

CREATE FUNCTION gk_bucket_quantile_transfn(internal, float8, float8, float8, float8) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_quantile_transfn(internal, float8, float8, float8, float8) IS 'aggregate transition function';

CREATE FUNCTION gk_bucket_quantile_finalfn(internal) RETURNS float8
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_quantile_finalfn(internal) IS 'aggregate final function';

CREATE AGGREGATE bucket_quantile(low float8, high float8, weight float8, phi float8) (
	SFUNC = gk_bucket_quantile_transfn, STYPE = internal, SSPACE = 1024,
	FINALFUNC = gk_bucket_quantile_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);
COMMENT ON AGGREGATE bucket_quantile(float8, float8, float8, float8) IS 'quantile of weight that is spread evenly over buckets';

CREATE FUNCTION gk_bucket_quantiles_transfn(internal, float8, float8, float8, float8[]) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_quantiles_transfn(internal, float8, float8, float8, float8[]) IS 'aggregate transition function';

CREATE FUNCTION gk_bucket_quantiles_finalfn(internal) RETURNS float8[]
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_quantiles_finalfn(internal) IS 'aggregate final function';

CREATE AGGREGATE bucket_quantiles(low float8, high float8, weight float8, phis float8[]) (
	SFUNC = gk_bucket_quantiles_transfn, STYPE = internal, SSPACE = 1024,
	FINALFUNC = gk_bucket_quantiles_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);
COMMENT ON AGGREGATE bucket_quantiles(float8, float8, float8, float8[]) IS 'several quantiles of weight that is spread evenly over buckets';

CREATE FUNCTION gk_bucket_rank_transfn(internal, float8, float8, float8, float8) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_rank_transfn(internal, float8, float8, float8, float8) IS 'aggregate transition function';

CREATE FUNCTION gk_bucket_rank_finalfn(internal) RETURNS float8
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_bucket_rank_finalfn(internal) IS 'aggregate final function';

CREATE AGGREGATE bucket_rank(low float8, high float8, weight float8, value float8) (
	SFUNC = gk_bucket_rank_transfn, STYPE = internal, SSPACE = 1024,
	FINALFUNC = gk_bucket_rank_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);
COMMENT ON AGGREGATE bucket_rank(float8, float8, float8, float8) IS 'share of the weight of buckets that is at or below a value';


-- From a histogram to its buckets

CREATE FUNCTION gk_buckets_support(internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_buckets_support(internal) IS 'planner support for the functions that return buckets';

CREATE FUNCTION gk_buckets(bounds float8[], counts float8[])
	RETURNS TABLE (low float8, high float8, weight float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20 SUPPORT gk_buckets_support;
COMMENT ON FUNCTION gk_buckets(float8[], float8[]) IS 'buckets of a histogram with ascending upper bounds';

CREATE FUNCTION gk_cumulative_buckets(bounds float8[], counts float8[])
	RETURNS TABLE (low float8, high float8, weight float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20 SUPPORT gk_buckets_support;
COMMENT ON FUNCTION gk_cumulative_buckets(float8[], float8[]) IS 'buckets of a histogram with cumulative counts';

CREATE FUNCTION gk_exponential_buckets(scale integer, first_index integer, counts float8[])
	RETURNS TABLE (low float8, high float8, weight float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20 SUPPORT gk_buckets_support;
COMMENT ON FUNCTION gk_exponential_buckets(integer, integer, float8[]) IS 'buckets of an exponential histogram';
