\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.4.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that
-- anyone may have prepared.  Every function named below is either ours, with
-- exactly the signature that is looked up, or qualified with pg_catalog.


-- The aggregates over rows are declared again, with an SSPACE of 4096 for 1024.
-- That is what a group of some hundreds of rows takes.  A hash aggregate then
-- holds fewer groups at a time, which stay within work_mem and the processor's
-- caches: ten thousand groups in random order take a sixth less time.
--
-- SSPACE stays positive, also for the exact weighted_median.  From PostgreSQL
-- 19, a negative one marks a state that grows without bound, and keeps a
-- partial aggregate from being put below a join.  An exact state does collect
-- its rows, but in a file once its memory budget is spent, and its serialized
-- form carries at most 64 kB of them.  So the risk that the mark guards against
-- does not arise.
--
-- Replacing an aggregate keeps its comment, its privileges and the views on it.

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
			('double precision', true, true), ('numeric', true, true), ('date', true, true), ('time', true, false),
			('timestamp', true, true), ('timestamptz', true, true), ('interval', true, true), ('anyelement', false, false)
		)
		SELECT name, stem, after_weight, type, is_storable, false AS returns_summary FROM types, (VALUES
			('weighted_quantile', 'quantile', ', phi float8, eps float8'),
			('weighted_quantiles', 'quantiles', ', phis float8[], eps float8')
		) AS aggregates (name, stem, after_weight)
		UNION ALL
		SELECT name, stem, after_weight, type, is_storable, false FROM types, (VALUES
			('weighted_median', 'exact_median', ''),
			('weighted_median', 'median', ', eps float8'),
			('weighted_quantile_cont', 'quantile_cont', ', phi float8, eps float8'),
			('weighted_quantiles_cont', 'quantiles_cont', ', phis float8[], eps float8')
		) AS aggregates (name, stem, after_weight) WHERE interpolates
		UNION ALL
		SELECT name, stem, ', eps float8', type, is_storable, true FROM types, (VALUES
			('gk_summary', 'summary'),
			('gk_tail_summary', 'tail_summary')
		) AS aggregates (name, stem) WHERE is_storable
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE OR REPLACE AGGREGATE %1$s(value %3$s, weight float8 %4$s) (
				SFUNC = gk_%2$s_transfn, STYPE = internal, SSPACE = 4096,
				FINALFUNC = gk_%2$s_%5$s, FINALFUNC_EXTRA, PARALLEL = SAFE %6$s %7$s
			);
		$sql$, a.name, a.stem, a.type, a.after_weight,
			CASE WHEN a.returns_summary THEN 'typed_finalfn' ELSE 'finalfn' END,
			CASE WHEN a.is_storable THEN combining END,
			CASE WHEN NOT a.returns_summary THEN pg_catalog.format(moving, a.stem) END);
	END LOOP;
END
$do$;
