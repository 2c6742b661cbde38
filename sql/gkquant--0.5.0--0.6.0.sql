\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.6.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is either ours, with
-- exactly the signature that is looked up, or qualified with pg_catalog.
--
-- The aggregates over rows and buckets are declared again, with an SSPACE of -1.
-- That keeps PostgreSQL 19 from running them below a join, where they would raise
-- errors for rows that the join removes.  Older servers get it too, since
-- pg_upgrade carries it along.
--
-- Replacing an aggregate keeps its comment, its privileges and the views on it.


-- The aggregates over rows

DO $do$
DECLARE
	combining CONSTANT text := ', COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn';
	moving CONSTANT text := ', MSFUNC = gk_%1$s_moving_transfn, MSTYPE = internal, MINVFUNC = gk_%1$s_moving_invfn,
		MFINALFUNC = gk_%1$s_moving_finalfn, MFINALFUNC_EXTRA';
	a record;
BEGIN
	FOR a IN
		WITH types (type, is_storable, interpolates) AS (VALUES
			('smallint', true, false), ('integer', true, false), ('bigint', true, false), ('real', true, false),
			('float8', true, true), ('numeric', true, true), ('date', true, true), ('time', true, false),
			('timestamp', true, true), ('timestamptz', true, true), ('interval', true, true), ('anyelement', false, false)
		)
		SELECT * FROM types, LATERAL (VALUES
			('weighted_quantile', 'quantile', ', phi float8, eps float8', false, true),
			('weighted_quantiles', 'quantiles', ', phis float8[], eps float8', false, true),
			('weighted_median', 'exact_median', '', false, interpolates),
			('weighted_median', 'median', ', eps float8', false, interpolates),
			('weighted_quantile_cont', 'quantile_cont', ', phi float8, eps float8', false, interpolates),
			('weighted_quantiles_cont', 'quantiles_cont', ', phis float8[], eps float8', false, interpolates),
			('gk_summary', 'summary', ', eps float8', true, is_storable),
			('gk_tail_summary', 'tail_summary', ', eps float8', true, is_storable)
		) AS aggregates (name, stem, after_weight, returns_summary, takes_type)
		WHERE takes_type
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE OR REPLACE AGGREGATE %1$s(value %3$s, weight float8 %4$s) (
				SFUNC = gk_%2$s_transfn, STYPE = internal, SSPACE = -1,
				FINALFUNC = gk_%2$s_%5$s, FINALFUNC_EXTRA, PARALLEL = SAFE %6$s %7$s
			);
		$sql$, a.name, a.stem, a.type, a.after_weight,
			CASE WHEN a.returns_summary THEN 'typed_finalfn' ELSE 'finalfn' END,
			CASE WHEN a.is_storable THEN combining END,
			CASE WHEN NOT a.returns_summary THEN pg_catalog.format(moving, a.stem) END);
	END LOOP;
END
$do$;


-- The aggregates over buckets

CREATE OR REPLACE AGGREGATE bucket_quantile(low float8, high float8, weight float8, phi float8) (
	SFUNC = gk_bucket_quantile_transfn, STYPE = internal, SSPACE = -1,
	FINALFUNC = gk_bucket_quantile_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);

CREATE OR REPLACE AGGREGATE bucket_quantiles(low float8, high float8, weight float8, phis float8[]) (
	SFUNC = gk_bucket_quantiles_transfn, STYPE = internal, SSPACE = -1,
	FINALFUNC = gk_bucket_quantiles_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);

CREATE OR REPLACE AGGREGATE bucket_rank(low float8, high float8, weight float8, value float8) (
	SFUNC = gk_bucket_rank_transfn, STYPE = internal, SSPACE = -1,
	FINALFUNC = gk_bucket_rank_finalfn, PARALLEL = SAFE,
	COMBINEFUNC = gk_bucket_combinefn, SERIALFUNC = gk_bucket_serialfn, DESERIALFUNC = gk_bucket_deserialfn
);
