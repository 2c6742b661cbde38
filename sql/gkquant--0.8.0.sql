\echo Use "CREATE EXTENSION gkquant" to load this file. \quit

-- The whole schema of this release.  The upgrade scripts beside it lead to the
-- same catalog, which sql_tests/upgrade.sql checks.
--
-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is either created here
-- with exactly that signature or qualified with pg_catalog, and no expression
-- uses an operator.


-- The summary type

CREATE TYPE gk_summary;

CREATE FUNCTION gk_summary_in(cstring) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_summary_in(cstring) IS 'I/O';

CREATE FUNCTION gk_summary_out(gk_summary) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_out(gk_summary) IS 'I/O';

CREATE FUNCTION gk_summary_recv(internal) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_summary_recv(internal) IS 'I/O';

CREATE FUNCTION gk_summary_send(gk_summary) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_send(gk_summary) IS 'I/O';

CREATE TYPE gk_summary (
	INPUT = gk_summary_in,
	OUTPUT = gk_summary_out,
	RECEIVE = gk_summary_recv,
	SEND = gk_summary_send,
	STORAGE = extended
);
COMMENT ON TYPE gk_summary IS 'mergeable summary of weighted values, with a guaranteed rank error';


-- Casts

CREATE FUNCTION gk_summary_from_bytea(bytea) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_summary_from_bytea(bytea) IS 'implementation of the cast from bytea';

CREATE CAST (bytea AS gk_summary) WITH FUNCTION gk_summary_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS gk_summary) IS 'reads the binary form, and checks it';

CREATE CAST (gk_summary AS bytea) WITH FUNCTION gk_summary_send(gk_summary);
COMMENT ON CAST (gk_summary AS bytea) IS 'the binary form';

CREATE FUNCTION gk_summary_to_jsonb(s gk_summary) RETURNS jsonb
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION gk_summary_to_jsonb(gk_summary) IS 'implementation of the cast to jsonb';

CREATE CAST (gk_summary AS jsonb) WITH FUNCTION gk_summary_to_jsonb(gk_summary);
COMMENT ON CAST (gk_summary AS jsonb) IS 'contents of a summary, for people and plotting tools';


-- Summaries compare as bytes.  The order means nothing, but DISTINCT needs one.

CREATE FUNCTION gk_summary_eq(gk_summary, gk_summary) RETURNS boolean
	AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_eq(gk_summary, gk_summary) IS 'implementation of = operator';

CREATE OPERATOR = (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_eq, COMMUTATOR = =, NEGATOR = <>,
	RESTRICT = pg_catalog.eqsel, JOIN = pg_catalog.eqjoinsel, MERGES, HASHES
);
COMMENT ON OPERATOR = (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_ne(gk_summary, gk_summary) RETURNS boolean
	AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_ne(gk_summary, gk_summary) IS 'implementation of <> operator';

CREATE OPERATOR <> (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_ne, COMMUTATOR = <>, NEGATOR = =,
	RESTRICT = pg_catalog.neqsel, JOIN = pg_catalog.neqjoinsel
);
COMMENT ON OPERATOR <> (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_lt(gk_summary, gk_summary) RETURNS boolean
	AS 'bytealt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_lt(gk_summary, gk_summary) IS 'implementation of < operator';

CREATE OPERATOR < (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_lt, COMMUTATOR = >, NEGATOR = >=,
	RESTRICT = pg_catalog.scalarltsel, JOIN = pg_catalog.scalarltjoinsel
);
COMMENT ON OPERATOR < (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_le(gk_summary, gk_summary) RETURNS boolean
	AS 'byteale' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_le(gk_summary, gk_summary) IS 'implementation of <= operator';

CREATE OPERATOR <= (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_le, COMMUTATOR = >=, NEGATOR = >,
	RESTRICT = pg_catalog.scalarlesel, JOIN = pg_catalog.scalarlejoinsel
);
COMMENT ON OPERATOR <= (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_gt(gk_summary, gk_summary) RETURNS boolean
	AS 'byteagt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_gt(gk_summary, gk_summary) IS 'implementation of > operator';

CREATE OPERATOR > (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_gt, COMMUTATOR = <, NEGATOR = <=,
	RESTRICT = pg_catalog.scalargtsel, JOIN = pg_catalog.scalargtjoinsel
);
COMMENT ON OPERATOR > (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_ge(gk_summary, gk_summary) RETURNS boolean
	AS 'byteage' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_ge(gk_summary, gk_summary) IS 'implementation of >= operator';

CREATE OPERATOR >= (
	LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_ge, COMMUTATOR = <=, NEGATOR = <,
	RESTRICT = pg_catalog.scalargesel, JOIN = pg_catalog.scalargejoinsel
);
COMMENT ON OPERATOR >= (gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE FUNCTION gk_summary_cmp(gk_summary, gk_summary) RETURNS integer
	AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_cmp(gk_summary, gk_summary) IS 'compares summaries as bytes';

CREATE OPERATOR CLASS gk_summary_ops DEFAULT FOR TYPE gk_summary USING btree AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
	FUNCTION 1 gk_summary_cmp(gk_summary, gk_summary);
COMMENT ON OPERATOR CLASS gk_summary_ops USING btree IS 'orders summaries as bytes';
COMMENT ON OPERATOR FAMILY gk_summary_ops USING btree IS 'orders summaries as bytes';

CREATE FUNCTION gk_summary_hash(gk_summary) RETURNS integer
	AS 'hashvarlena' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_hash(gk_summary) IS 'hashes a summary as bytes';

CREATE FUNCTION gk_summary_hash_extended(gk_summary, bigint) RETURNS bigint
	AS 'hashvarlenaextended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_hash_extended(gk_summary, bigint) IS 'hashes a summary as bytes';

CREATE OPERATOR CLASS gk_summary_ops DEFAULT FOR TYPE gk_summary USING hash AS
	OPERATOR 1 =,
	FUNCTION 1 gk_summary_hash(gk_summary),
	FUNCTION 2 gk_summary_hash_extended(gk_summary, bigint);
COMMENT ON OPERATOR CLASS gk_summary_ops USING hash IS 'hashes summaries as bytes';
COMMENT ON OPERATOR FAMILY gk_summary_ops USING hash IS 'hashes summaries as bytes';


-- What the aggregates over rows share
--
-- Each storable type has overloads of its own, because Citus refuses a
-- polymorphic aggregate that has a combine function.  Each overload has support
-- functions of its exact signature, so that none of a user's can match better.
--
-- A negative SSPACE keeps PostgreSQL 19 from running an aggregate below a join,
-- where it would raise errors for rows that the join removes.  The planner then
-- expects 8 kB for a group.  The aggregates over buckets have it too.

CREATE FUNCTION gk_combinefn(internal, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_combinefn(internal, internal) IS 'aggregate combine function';

-- This makes the planner load the library, which removes the workers' files.
CREATE FUNCTION gk_serialfn_support(internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_serialfn_support(internal) IS 'planner support for gk_serialfn';

CREATE FUNCTION gk_serialfn(internal) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT gk_serialfn_support;
COMMENT ON FUNCTION gk_serialfn(internal) IS 'aggregate serial function';

CREATE FUNCTION gk_deserialfn(bytea, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_deserialfn(bytea, internal) IS 'aggregate deserial function';


-- The aggregates that return quantiles
--
-- Each row of "aggregates" is declared for each row of "types" that suits it.
-- A type without a mean_type cannot be interpolated.  anyelement stands for the
-- types that cannot be stored, which are not aggregated in parallel.

DO $do$
DECLARE
	combining CONSTANT text := 'COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn,';
	a record;
BEGIN
	FOR a IN
		WITH types (type, array_type, mean_type, mean_array, is_storable) AS (VALUES
			('smallint', 'smallint[]', NULL, NULL, true),
			('integer', 'integer[]', NULL, NULL, true),
			('bigint', 'bigint[]', NULL, NULL, true),
			('real', 'real[]', NULL, NULL, true),
			('float8', 'float8[]', 'float8', 'float8[]', true),
			('numeric', 'numeric[]', 'numeric', 'numeric[]', true),
			('date', 'date[]', 'timestamp', 'timestamp[]', true),
			('time', 'time[]', NULL, NULL, true),
			('timestamp', 'timestamp[]', 'timestamp', 'timestamp[]', true),
			('timestamptz', 'timestamptz[]', 'timestamptz', 'timestamptz[]', true),
			('interval', 'interval[]', 'interval', 'interval[]', true),
			('anyelement', 'anyarray', NULL, NULL, false)
		)
		SELECT * FROM types, LATERAL (VALUES
			('weighted_quantile', 'quantile', ', phi float8, eps float8', type,
			 'weighted quantile, with a rank error of at most eps'),
			('weighted_quantiles', 'quantiles', ', phis float8[], eps float8', array_type,
			 'several weighted quantiles in one pass, with a rank error of at most eps'),
			('weighted_median', 'exact_median', '', mean_type,
			 'exact weighted median'),
			('weighted_median', 'median', ', eps float8', mean_type,
			 'weighted median, with a rank error of at most eps'),
			('weighted_quantile_cont', 'quantile_cont', ', phi float8, eps float8', mean_type,
			 'percentile_cont, with weights as repeats'),
			('weighted_quantiles_cont', 'quantiles_cont', ', phis float8[], eps float8', mean_array,
			 'percentile_cont of several fractions, with weights as repeats')
		) AS aggregates (name, stem, after_weight, result, comment)
		WHERE result IS NOT NULL
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION gk_%2$s_transfn(internal, %4$s, float8 %3$s) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_transfn(internal, %4$s, float8 %3$s)
				IS 'aggregate transition function';

			CREATE FUNCTION gk_%2$s_finalfn(internal, %4$s, float8 %3$s) RETURNS %5$s
				AS 'MODULE_PATHNAME', 'gk_%2$s_final' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_finalfn(internal, %4$s, float8 %3$s)
				IS 'aggregate final function';

			CREATE FUNCTION gk_%2$s_moving_transfn(internal, %4$s, float8 %3$s) RETURNS internal
				AS 'MODULE_PATHNAME', 'gk_%2$s_mtransfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_transfn(internal, %4$s, float8 %3$s)
				IS 'aggregate transition function';

			CREATE FUNCTION gk_%2$s_moving_invfn(internal, %4$s, float8 %3$s) RETURNS internal
				AS 'MODULE_PATHNAME', 'gk_moving_invfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_invfn(internal, %4$s, float8 %3$s)
				IS 'aggregate inverse function';

			CREATE FUNCTION gk_%2$s_moving_finalfn(internal, %4$s, float8 %3$s) RETURNS %5$s
				AS 'MODULE_PATHNAME', 'gk_moving_finalfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_%2$s_moving_finalfn(internal, %4$s, float8 %3$s)
				IS 'aggregate final function';

			CREATE AGGREGATE %1$s(value %4$s, weight float8 %3$s) (
				SFUNC = gk_%2$s_transfn, STYPE = internal, SSPACE = -1,
				FINALFUNC = gk_%2$s_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE,
				%7$s
				MSFUNC = gk_%2$s_moving_transfn, MSTYPE = internal, MINVFUNC = gk_%2$s_moving_invfn,
				MFINALFUNC = gk_%2$s_moving_finalfn, MFINALFUNC_EXTRA
			);
			COMMENT ON AGGREGATE %1$s(%4$s, float8 %3$s) IS %6$L;
		$sql$, a.name, a.stem, a.after_weight, a.type, a.result, a.comment, CASE WHEN a.is_storable THEN combining END);
	END LOOP;
END
$do$;


-- The aggregates that return a summary

DO $do$
DECLARE
	a record;
BEGIN
	FOR a IN
		SELECT * FROM (VALUES
			('gk_summary', 'summary of weighted values, to store and merge'),
			('gk_tail_summary', 'summary of weighted values that is more precise towards both ends')
		) AS aggregates (name, comment), (VALUES
			('smallint'), ('integer'), ('bigint'), ('real'), ('float8'), ('numeric'),
			('date'), ('time'), ('timestamp'), ('timestamptz'), ('interval')
		) AS types (type)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s_transfn(internal, %2$s, float8, float8) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s_transfn(internal, %2$s, float8, float8)
				IS 'aggregate transition function';

			CREATE FUNCTION %1$s_typed_finalfn(internal, %2$s, float8, float8) RETURNS gk_summary
				AS 'MODULE_PATHNAME', '%1$s_final' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s_typed_finalfn(internal, %2$s, float8, float8)
				IS 'aggregate final function';

			CREATE AGGREGATE %1$s(value %2$s, weight float8, eps float8) (
				SFUNC = %1$s_transfn, STYPE = internal, SSPACE = -1,
				FINALFUNC = %1$s_typed_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE,
				COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn
			);
			COMMENT ON AGGREGATE %1$s(%2$s, float8, float8) IS %3$L;
		$sql$, a.name, a.type, a.comment);
	END LOOP;
END
$do$;

-- For any other type, they only explain that a summary cannot store it.

CREATE FUNCTION gk_summary_finalfn(internal) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_finalfn(internal) IS 'aggregate final function';

CREATE FUNCTION gk_summary_transfn(internal, anyelement, float8, float8) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_transfn(internal, anyelement, float8, float8) IS 'aggregate transition function';

CREATE AGGREGATE gk_summary(value anyelement, weight float8, eps float8) (
	SFUNC = gk_summary_transfn, STYPE = internal, SSPACE = 1024, FINALFUNC = gk_summary_finalfn, PARALLEL = SAFE
);
COMMENT ON AGGREGATE gk_summary(anyelement, float8, float8) IS 'reports that a summary cannot store the type';

CREATE FUNCTION gk_tail_summary_transfn(internal, anyelement, float8, float8) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_tail_summary_transfn(internal, anyelement, float8, float8) IS 'aggregate transition function';

CREATE AGGREGATE gk_tail_summary(value anyelement, weight float8, eps float8) (
	SFUNC = gk_tail_summary_transfn, STYPE = internal, SSPACE = 1024, FINALFUNC = gk_summary_finalfn, PARALLEL = SAFE
);
COMMENT ON AGGREGATE gk_tail_summary(anyelement, float8, float8) IS 'reports that a summary cannot store the type';


-- Planner support for the functions that open a summary
--
-- It keeps a sort from storing one summary once for each of many rows.  Its C
-- symbol is one that the libraries of 0.5.0 and 0.6.0 have, since a connection
-- may still have one of those loaded.

CREATE FUNCTION gk_summary_support(internal) RETURNS internal
	AS 'MODULE_PATHNAME', 'gk_serialfn_support' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_support(internal) IS 'planner support for the functions that open a summary';


-- Summaries from summaries

CREATE FUNCTION gk_merge_transfn(gk_summary, gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_merge_transfn(gk_summary, gk_summary) IS 'aggregate transition and combine function';

CREATE FUNCTION gk_merge_finalfn(gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_merge_finalfn(gk_summary) IS 'aggregate final function';

CREATE FUNCTION gk_merge_mtransfn(internal, gk_summary) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_merge_mtransfn(internal, gk_summary) IS 'aggregate transition function';

CREATE FUNCTION gk_merge_minvfn(internal, gk_summary) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_merge_minvfn(internal, gk_summary) IS 'aggregate inverse function';

CREATE FUNCTION gk_merge_mfinalfn(internal) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_merge_mfinalfn(internal) IS 'aggregate final function';

CREATE AGGREGATE gk_merge(s gk_summary) (
	SFUNC = gk_merge_transfn, STYPE = gk_summary, SSPACE = 32768,
	COMBINEFUNC = gk_merge_transfn, FINALFUNC = gk_merge_finalfn, PARALLEL = SAFE,
	MSFUNC = gk_merge_mtransfn, MSTYPE = internal, MINVFUNC = gk_merge_minvfn, MFINALFUNC = gk_merge_mfinalfn
);
COMMENT ON AGGREGATE gk_merge(gk_summary) IS 'summary of the rows of all the input summaries';

CREATE FUNCTION gk_union(a gk_summary, b gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_union' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_union(gk_summary, gk_summary) IS 'both summaries merged; a null side gives the other';

CREATE OPERATOR || (LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_union);
COMMENT ON OPERATOR || (gk_summary, gk_summary) IS 'both summaries merged; a null side gives the other';

-- A quoted literal or an untyped parameter resolves to text.  Reading that depends
-- on DateStyle and TimeZone, so the overloads for text are only STABLE.

CREATE FUNCTION gk_add(s gk_summary, value anyelement, weight float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_add(gk_summary, anyelement, float8) IS 'the summary with one more row';

CREATE FUNCTION gk_add(s gk_summary, value anyelement, weight float8, eps float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_add(gk_summary, anyelement, float8, float8)
	IS 'the summary with one more row; a null summary starts a new one';

CREATE FUNCTION gk_add(s gk_summary, value text, weight float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add_text' LANGUAGE c STABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_add(gk_summary, text, float8) IS 'the summary with one more row, its value given as text';

CREATE FUNCTION gk_add(s gk_summary, value text, weight float8, eps float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add_text' LANGUAGE c STABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_add(gk_summary, text, float8, float8) IS 'the summary with one more row, its value given as text';

CREATE FUNCTION gk_compress(s gk_summary, eps float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_compress' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_compress(gk_summary, float8) IS 'a smaller summary at a larger eps';

CREATE FUNCTION gk_scale(s gk_summary, factor float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_scale' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_scale(gk_summary, float8) IS 'the summary with every weight multiplied';

CREATE OPERATOR * (LEFTARG = gk_summary, RIGHTARG = float8, FUNCTION = gk_scale);
COMMENT ON OPERATOR * (gk_summary, float8) IS 'the summary with every weight multiplied';


-- Quantiles of a summary.  The costs make decoding come after cheaper filters.

CREATE FUNCTION gk_quantile(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile(gk_summary, float8) IS 'quantile of a summary of numbers';

CREATE FUNCTION gk_quantile(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile(gk_summary, float8, anyelement) IS 'quantile in the type of the summary''s values';

CREATE FUNCTION gk_quantiles(s gk_summary, phis float8[]) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantiles(gk_summary, float8[]) IS 'quantiles of a summary of numbers';

CREATE FUNCTION gk_quantiles(s gk_summary, phis float8[], type anyelement) RETURNS anyarray
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantiles(gk_summary, float8[], anyelement) IS 'quantiles in the type of the summary''s values';

CREATE FUNCTION gk_quantile_upper(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_upper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_upper(gk_summary, float8) IS 'greatest value with 1 - phi of the weight at or above it';

CREATE FUNCTION gk_quantile_upper(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_upper' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_upper(gk_summary, float8, anyelement) IS 'greatest value with 1 - phi of the weight at or above it';

CREATE FUNCTION gk_quantile_mid(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_mid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_mid(gk_summary, float8) IS 'quantile, or the mean of two where the weight splits between them';

CREATE FUNCTION gk_quantile_mid(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_mid' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_mid(gk_summary, float8, anyelement) IS 'quantile, or the mean of two where the weight splits between them';

CREATE FUNCTION gk_quantile_cont(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_cont' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_cont(gk_summary, float8) IS 'percentile_cont, with weights as repeats';

CREATE FUNCTION gk_quantile_cont(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_cont' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_cont(gk_summary, float8, anyelement) IS 'percentile_cont, with weights as repeats';

CREATE FUNCTION gk_quantiles_cont(s gk_summary, phis float8[]) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles_cont' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantiles_cont(gk_summary, float8[]) IS 'percentile_cont of several fractions, with weights as repeats';

CREATE FUNCTION gk_quantiles_cont(s gk_summary, phis float8[], type anyelement) RETURNS anyarray
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles_cont' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantiles_cont(gk_summary, float8[], anyelement)
	IS 'percentile_cont of several fractions, with weights as repeats';

CREATE FUNCTION gk_quantile_hazen(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_hazen' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_hazen(gk_summary, float8)
	IS 'interpolated quantile, with each value at the middle of its weight';

CREATE FUNCTION gk_quantile_hazen(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_hazen' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_hazen(gk_summary, float8, anyelement)
	IS 'interpolated quantile, with each value at the middle of its weight';

CREATE FUNCTION gk_quantile_bounds(s gk_summary, phi float8, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_bounds(gk_summary, float8) IS 'two input numbers between which the exact quantile lies';

CREATE FUNCTION gk_quantile_bounds(s gk_summary, phi float8, type anyelement, OUT low anyelement, OUT high anyelement)
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_bounds' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_quantile_bounds(gk_summary, float8, anyelement)
	IS 'two input values between which the exact quantile lies';


-- Ranks in a summary

CREATE FUNCTION gk_rank(s gk_summary, value anyelement) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_rank' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank(gk_summary, anyelement) IS 'share of the weight at or below a value';

CREATE FUNCTION gk_rank(s gk_summary, value text) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_rank_text' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank(gk_summary, text) IS 'share of the weight at or below a value given as text';

CREATE FUNCTION gk_ranks(s gk_summary, "values" anyarray) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_ranks' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_ranks(gk_summary, anyarray) IS 'share of the weight at or below each value';

CREATE FUNCTION gk_ranks(s gk_summary, "values" text) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_ranks_text' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_ranks(gk_summary, text) IS 'share of the weight at or below each value of an array given as text';

CREATE FUNCTION gk_rank_below(s gk_summary, value anyelement) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_rank_below' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_below(gk_summary, anyelement) IS 'share of the weight below a value';

CREATE FUNCTION gk_rank_below(s gk_summary, value text) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_rank_below_text' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_below(gk_summary, text) IS 'share of the weight below a value given as text';

CREATE FUNCTION gk_rank_bounds(s gk_summary, value anyelement, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_rank_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_bounds(gk_summary, anyelement) IS 'two shares between which the exact rank of a value lies';

CREATE FUNCTION gk_rank_bounds(s gk_summary, value text, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_rank_bounds_text' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_bounds(gk_summary, text) IS 'two shares between which the exact rank of a value given as text lies';


-- A summary as rows

CREATE FUNCTION gk_entries(s gk_summary)
	RETURNS TABLE (value float8, weight float8, rank_low float8, rank_high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_entries' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100 ROWS 400;
COMMENT ON FUNCTION gk_entries(gk_summary) IS 'entries of a summary of numbers, in ascending order';

CREATE FUNCTION gk_entries(s gk_summary, type anyelement)
	RETURNS TABLE (value anyelement, weight float8, rank_low float8, rank_high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_entries' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100 ROWS 400;
COMMENT ON FUNCTION gk_entries(gk_summary, anyelement) IS 'entries in the type of the summary''s values, in ascending order';

CREATE FUNCTION gk_histogram(s gk_summary, buckets integer) RETURNS TABLE (low float8, high float8, weight float8)
	AS 'MODULE_PATHNAME', 'gk_summary_histogram' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100 ROWS 20;
COMMENT ON FUNCTION gk_histogram(gk_summary, integer) IS 'weight in buckets of equal width from minimum to maximum';


-- A summary in one number

CREATE FUNCTION gk_trimmed_mean(s gk_summary, low_phi float8, high_phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_trimmed_mean' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_trimmed_mean(gk_summary, float8, float8) IS 'mean of the quantiles over a range of phi';

CREATE FUNCTION gk_mad(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_mad' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_mad(gk_summary) IS 'median absolute deviation';

CREATE FUNCTION gk_ks_distance(a gk_summary, b gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_ks_distance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_ks_distance(gk_summary, gk_summary) IS 'largest difference between the ranks of two summaries';

CREATE FUNCTION gk_total_weight(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_total_weight' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_total_weight(gk_summary) IS 'sum of the weights';

CREATE FUNCTION gk_count(s gk_summary) RETURNS bigint
	AS 'MODULE_PATHNAME', 'gk_summary_count' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_count(gk_summary) IS 'number of rows counted';

CREATE FUNCTION gk_eps(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_eps' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_eps(gk_summary) IS 'rank error promised';

CREATE FUNCTION gk_error(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_error' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_error(gk_summary) IS 'largest rank error that this summary can make';

CREATE FUNCTION gk_error(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_error_at' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_error(gk_summary, float8) IS 'largest rank error that the answer for phi can have';

CREATE FUNCTION gk_has_tails(s gk_summary) RETURNS boolean
	AS 'MODULE_PATHNAME', 'gk_summary_has_tails' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_has_tails(gk_summary) IS 'whether a summary promises the tail guarantee';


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
	SFUNC = gk_bucket_quantile_transfn, STYPE = internal, SSPACE = -1,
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
	SFUNC = gk_bucket_quantiles_transfn, STYPE = internal, SSPACE = -1,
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
	SFUNC = gk_bucket_rank_transfn, STYPE = internal, SSPACE = -1,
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


-- The moving functions of 0.2.0.  No aggregate of ours uses them, but a user's
-- aggregate or GRANT may name them.

DO $do$
DECLARE
	f record;
BEGIN
	FOR f IN
		SELECT * FROM (VALUES
			('gk_quantile_mtransfn', ', float8, float8', 'internal', 'transition'),
			('gk_quantiles_mtransfn', ', float8[], float8', 'internal', 'transition'),
			('gk_quantile_cont_mtransfn', ', float8, float8', 'internal', 'transition'),
			('gk_quantiles_cont_mtransfn', ', float8[], float8', 'internal', 'transition'),
			('gk_median_mtransfn', ', float8', 'internal', 'transition'),
			('gk_exact_median_mtransfn', '', 'internal', 'transition'),
			('gk_moving_invfn', ', float8, float8', 'internal', 'inverse'),
			('gk_moving_invfn', ', float8[], float8', 'internal', 'inverse'),
			('gk_moving_invfn', ', float8', 'internal', 'inverse'),
			('gk_moving_invfn', '', 'internal', 'inverse'),
			('gk_moving_finalfn', ', float8, float8', 'anyelement', 'final'),
			('gk_moving_finalfn', ', float8[], float8', 'anyarray', 'final'),
			('gk_moving_finalfn', ', float8', 'anyelement', 'final'),
			('gk_moving_finalfn', '', 'anyelement', 'final')
		) AS functions (name, after_weight, result, role)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s(internal, anyelement, float8 %2$s) RETURNS %3$s
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s(internal, anyelement, float8 %2$s) IS 'aggregate %4$s function';
		$sql$, f.name, f.after_weight, f.result, f.role);
	END LOOP;
END
$do$;
