\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.7.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is ours, with exactly
-- the signature that is looked up.


-- Planner support for the functions that open a summary
--
-- It keeps a sort from carrying a summary that the query has computed.  Its C
-- symbol is one that the libraries of 0.5.0 and 0.6.0 have, since a connection
-- may still have one of those loaded.

CREATE FUNCTION gk_summary_support(internal) RETURNS internal
	AS 'MODULE_PATHNAME', 'gk_serialfn_support' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION gk_summary_support(internal) IS 'planner support for the functions that open a summary';

ALTER FUNCTION gk_union(gk_summary, gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_add(gk_summary, anyelement, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_add(gk_summary, anyelement, float8, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_add(gk_summary, text, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_add(gk_summary, text, float8, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_compress(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_scale(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile(gk_summary, float8, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantiles(gk_summary, float8[]) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantiles(gk_summary, float8[], anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_upper(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_upper(gk_summary, float8, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_mid(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_mid(gk_summary, float8, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_cont(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_cont(gk_summary, float8, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_bounds(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_quantile_bounds(gk_summary, float8, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_rank(gk_summary, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_rank(gk_summary, text) SUPPORT gk_summary_support;
ALTER FUNCTION gk_ranks(gk_summary, anyarray) SUPPORT gk_summary_support;
ALTER FUNCTION gk_ranks(gk_summary, text) SUPPORT gk_summary_support;
ALTER FUNCTION gk_rank_below(gk_summary, anyelement) SUPPORT gk_summary_support;
ALTER FUNCTION gk_rank_below(gk_summary, text) SUPPORT gk_summary_support;
ALTER FUNCTION gk_trimmed_mean(gk_summary, float8, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_mad(gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_ks_distance(gk_summary, gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_total_weight(gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_count(gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_eps(gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_error(gk_summary) SUPPORT gk_summary_support;
ALTER FUNCTION gk_error(gk_summary, float8) SUPPORT gk_summary_support;
ALTER FUNCTION gk_has_tails(gk_summary) SUPPORT gk_summary_support;


-- More questions to a summary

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

CREATE FUNCTION gk_rank_bounds(s gk_summary, value anyelement, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_rank_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_bounds(gk_summary, anyelement) IS 'two shares between which the exact rank of a value lies';

CREATE FUNCTION gk_rank_bounds(s gk_summary, value text, OUT low float8, OUT high float8)
	AS 'MODULE_PATHNAME', 'gk_summary_rank_bounds_text' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100
	SUPPORT gk_summary_support;
COMMENT ON FUNCTION gk_rank_bounds(gk_summary, text) IS 'two shares between which the exact rank of a value given as text lies';
