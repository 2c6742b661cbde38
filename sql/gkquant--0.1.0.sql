\echo Use "CREATE EXTENSION gkquant" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is either created here
-- with exactly that signature or qualified with pg_catalog, and no expression
-- uses an operator.


-- The summary type

CREATE TYPE gk_summary;

CREATE FUNCTION gk_summary_in(cstring) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_in(cstring) IS 'I/O';

CREATE FUNCTION gk_summary_out(gk_summary) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_out(gk_summary) IS 'I/O';

CREATE FUNCTION gk_summary_recv(internal) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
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

-- Summaries compare as bytes.  The order means nothing, but DISTINCT needs one.

CREATE FUNCTION gk_summary_cmp(gk_summary, gk_summary) RETURNS integer
	AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_cmp(gk_summary, gk_summary) IS 'compares summaries as bytes';

DO $do$
DECLARE
	op record;
BEGIN
	FOR op IN
		SELECT * FROM (VALUES
			('eq', '=', '=', '<>', 'eqsel', 'eqjoinsel'),
			('ne', '<>', '<>', '=', 'neqsel', 'neqjoinsel'),
			('lt', '<', '>', '>=', 'scalarltsel', 'scalarltjoinsel'),
			('le', '<=', '>=', '>', 'scalarlesel', 'scalarlejoinsel'),
			('gt', '>', '<', '<=', 'scalargtsel', 'scalargtjoinsel'),
			('ge', '>=', '<=', '<', 'scalargesel', 'scalargejoinsel')
		) AS ops (suffix, name, commutator, negator, restrict_fn, join_fn)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION gk_summary_%1$s(gk_summary, gk_summary) RETURNS boolean
				AS 'bytea%1$s' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
			COMMENT ON FUNCTION gk_summary_%1$s(gk_summary, gk_summary) IS 'implementation of %2$s operator';

			CREATE OPERATOR %2$s (
				LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_summary_%1$s,
				COMMUTATOR = %3$s, NEGATOR = %4$s,
				RESTRICT = pg_catalog.%5$s, JOIN = pg_catalog.%6$s
			);
			COMMENT ON OPERATOR %2$s (gk_summary, gk_summary) IS 'compares summaries as bytes';
		$sql$, op.suffix, op.name, op.commutator, op.negator, op.restrict_fn, op.join_fn);
	END LOOP;
END
$do$;

CREATE OPERATOR CLASS gk_summary_ops DEFAULT FOR TYPE gk_summary USING btree AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
	FUNCTION 1 gk_summary_cmp(gk_summary, gk_summary);
COMMENT ON OPERATOR CLASS gk_summary_ops USING btree IS 'orders summaries as bytes';
COMMENT ON OPERATOR FAMILY gk_summary_ops USING btree IS 'orders summaries as bytes';


-- Aggregates over rows

CREATE FUNCTION gk_combinefn(internal, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_combinefn(internal, internal) IS 'aggregate combine function';

CREATE FUNCTION gk_serialfn(internal) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_serialfn(internal) IS 'aggregate serial function';

CREATE FUNCTION gk_deserialfn(bytea, internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_deserialfn(bytea, internal) IS 'aggregate deserial function';

CREATE FUNCTION gk_summary_finalfn(internal) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_finalfn(internal) IS 'aggregate final function';

-- Each storable type has overloads of its own, because Citus refuses a
-- polymorphic aggregate that has a combine function.  Other types fall to
-- anyelement, where gk_summary() only explains that it cannot store them.
--
-- A group takes about 420 bytes up to 16 rows and 1,450 up to 64, hence SSPACE.

DO $do$
DECLARE
	combinable CONSTANT text := ', COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn';
	t record;
BEGIN
	FOR t IN
		SELECT * FROM (VALUES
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
		) AS types (name, array_name, options)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION gk_quantile_transfn(internal, %1$s, float8, float8, float8) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_quantile_transfn(internal, %1$s, float8, float8, float8)
				IS 'aggregate transition function';

			CREATE FUNCTION gk_quantile_finalfn(internal, %1$s, float8, float8, float8) RETURNS %1$s
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_quantile_finalfn(internal, %1$s, float8, float8, float8)
				IS 'aggregate final function';

			CREATE AGGREGATE weighted_quantile(value %1$s, weight float8, phi float8, eps float8) (
				SFUNC = gk_quantile_transfn, STYPE = internal, SSPACE = 1024,
				FINALFUNC = gk_quantile_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE %3$s
			);
			COMMENT ON AGGREGATE weighted_quantile(%1$s, float8, float8, float8)
				IS 'weighted quantile, with a rank error of at most eps';

			CREATE FUNCTION gk_quantiles_transfn(internal, %1$s, float8, float8[], float8) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_quantiles_transfn(internal, %1$s, float8, float8[], float8)
				IS 'aggregate transition function';

			CREATE FUNCTION gk_quantiles_finalfn(internal, %1$s, float8, float8[], float8) RETURNS %2$s
				AS 'MODULE_PATHNAME', 'gk_quantile_finalfn' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_quantiles_finalfn(internal, %1$s, float8, float8[], float8)
				IS 'aggregate final function';

			CREATE AGGREGATE weighted_quantiles(value %1$s, weight float8, phis float8[], eps float8) (
				SFUNC = gk_quantiles_transfn, STYPE = internal, SSPACE = 1024,
				FINALFUNC = gk_quantiles_finalfn, FINALFUNC_EXTRA, PARALLEL = SAFE %3$s
			);
			COMMENT ON AGGREGATE weighted_quantiles(%1$s, float8, float8[], float8)
				IS 'several weighted quantiles in one pass, with a rank error of at most eps';

			CREATE FUNCTION gk_summary_transfn(internal, %1$s, float8, float8) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION gk_summary_transfn(internal, %1$s, float8, float8)
				IS 'aggregate transition function';

			CREATE AGGREGATE gk_summary(value %1$s, weight float8, eps float8) (
				SFUNC = gk_summary_transfn, STYPE = internal, SSPACE = 1024,
				FINALFUNC = gk_summary_finalfn, PARALLEL = SAFE %3$s
			);
			COMMENT ON AGGREGATE gk_summary(%1$s, float8, float8)
				IS 'summary of weighted values, to store and merge';
		$sql$, t.name, t.array_name, t.options);
	END LOOP;
END
$do$;

COMMENT ON AGGREGATE gk_summary(anyelement, float8, float8) IS 'reports that a summary cannot store the type';


-- Summaries from summaries

CREATE FUNCTION gk_merge_transfn(gk_summary, gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_merge_transfn(gk_summary, gk_summary) IS 'aggregate transition and combine function';

CREATE FUNCTION gk_merge_finalfn(gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_merge_finalfn(gk_summary) IS 'aggregate final function';

CREATE AGGREGATE gk_merge(s gk_summary) (
	SFUNC = gk_merge_transfn, STYPE = gk_summary, SSPACE = 32768,
	COMBINEFUNC = gk_merge_transfn, FINALFUNC = gk_merge_finalfn, PARALLEL = SAFE
);
COMMENT ON AGGREGATE gk_merge(gk_summary) IS 'summary of the rows of all the input summaries';

CREATE FUNCTION gk_union(a gk_summary, b gk_summary) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_union' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_union(gk_summary, gk_summary) IS 'both summaries merged; a null side gives the other';

CREATE OPERATOR || (LEFTARG = gk_summary, RIGHTARG = gk_summary, FUNCTION = gk_union);
COMMENT ON OPERATOR || (gk_summary, gk_summary) IS 'both summaries merged; a null side gives the other';

CREATE FUNCTION gk_add(s gk_summary, value anyelement, weight float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_add(gk_summary, anyelement, float8) IS 'the summary with one more row';

CREATE FUNCTION gk_add(s gk_summary, value anyelement, weight float8, eps float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_add' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_add(gk_summary, anyelement, float8, float8)
	IS 'the summary with one more row; a null summary starts a new one';

CREATE FUNCTION gk_compress(s gk_summary, eps float8) RETURNS gk_summary
	AS 'MODULE_PATHNAME', 'gk_summary_compress' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION gk_compress(gk_summary, float8) IS 'a smaller summary at a larger eps';


-- Questions to a summary

CREATE FUNCTION gk_quantile(s gk_summary, phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_quantile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantile(gk_summary, float8) IS 'quantile of a summary of numbers';

CREATE FUNCTION gk_quantile(s gk_summary, phi float8, type anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME', 'gk_summary_quantile' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantile(gk_summary, float8, anyelement) IS 'quantile in the type of the summary''s values';

CREATE FUNCTION gk_quantiles(s gk_summary, phis float8[]) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantiles(gk_summary, float8[]) IS 'quantiles of a summary of numbers';

CREATE FUNCTION gk_quantiles(s gk_summary, phis float8[], type anyelement) RETURNS anyarray
	AS 'MODULE_PATHNAME', 'gk_summary_quantiles' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantiles(gk_summary, float8[], anyelement) IS 'quantiles in the type of the summary''s values';

CREATE FUNCTION gk_quantile_bounds(s gk_summary, phi float8, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantile_bounds(gk_summary, float8) IS 'two input numbers between which the exact quantile lies';

CREATE FUNCTION gk_quantile_bounds(s gk_summary, phi float8, type anyelement, OUT low anyelement, OUT high anyelement)
	AS 'MODULE_PATHNAME', 'gk_summary_quantile_bounds' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION gk_quantile_bounds(gk_summary, float8, anyelement)
	IS 'two input values between which the exact quantile lies';

CREATE FUNCTION gk_rank(s gk_summary, value anyelement) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_rank' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_rank(gk_summary, anyelement) IS 'share of the weight at or below a value';

CREATE FUNCTION gk_ranks(s gk_summary, "values" anyarray) RETURNS float8[]
	AS 'MODULE_PATHNAME', 'gk_summary_ranks' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_ranks(gk_summary, anyarray) IS 'share of the weight at or below each value';

CREATE FUNCTION gk_histogram(s gk_summary, buckets integer) RETURNS TABLE (low float8, high float8, weight float8)
	AS 'MODULE_PATHNAME', 'gk_summary_histogram' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20;
COMMENT ON FUNCTION gk_histogram(gk_summary, integer) IS 'weight in buckets of equal width from minimum to maximum';

CREATE FUNCTION gk_trimmed_mean(s gk_summary, low_phi float8, high_phi float8) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_trimmed_mean' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_trimmed_mean(gk_summary, float8, float8) IS 'mean of the quantiles over a range of phi';

CREATE FUNCTION gk_total_weight(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_total_weight' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_total_weight(gk_summary) IS 'sum of the weights';

CREATE FUNCTION gk_count(s gk_summary) RETURNS bigint
	AS 'MODULE_PATHNAME', 'gk_summary_count' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_count(gk_summary) IS 'number of rows counted';

CREATE FUNCTION gk_eps(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_eps' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_eps(gk_summary) IS 'rank error promised';

CREATE FUNCTION gk_error(s gk_summary) RETURNS float8
	AS 'MODULE_PATHNAME', 'gk_summary_error' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_error(gk_summary) IS 'largest rank error that this summary can make';

CREATE FUNCTION gk_summary_to_jsonb(s gk_summary) RETURNS jsonb
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION gk_summary_to_jsonb(gk_summary) IS 'implementation of the cast to jsonb';

CREATE CAST (gk_summary AS jsonb) WITH FUNCTION gk_summary_to_jsonb(gk_summary);
COMMENT ON CAST (gk_summary AS jsonb) IS 'contents of a summary, for people and plotting tools';
