"""Rank errors and stored bytes."""

from race import Row
from session import progress
from workloads import Bench

GRID = [i / 200 for i in range(1, 200)]

# Out to five nines at both ends, evenly in the logarithm of the tail.
TAILS = [0.5 * (2e-5) ** (i / 80) for i in range(81)]
CHART_PHIS = sorted(set(TAILS + [1 - tail for tail in TAILS]))

P999 = [0.999]
FRACTIONAL = "(SELECT v, w / 7 AS w FROM shuffled) fractional"


def array(phis: list[float]) -> str:
    return f"ARRAY{phis}::float8[]"


def rank_errors(bench: Bench, table: str, call: str, phis: list[float]) -> list[float]:
    """For each answer of the call, how far its phi is from the ranks that it covers."""
    ranks = bench.table(f"ranks_of_{table}",
                        "SELECT v, sum(sum(w)) OVER (ORDER BY v) / sum(sum(w)) OVER () AS upto "
                        f"FROM {bench.table(table)} GROUP BY v")
    bench.run(f"CREATE INDEX IF NOT EXISTS {ranks}_by_value ON {ranks} (v)")
    rank = f"coalesce((SELECT upto FROM {ranks} WHERE v {{}} answer ORDER BY v DESC LIMIT 1), 0)"
    return [float(line) for line in bench.run(
        f"SELECT greatest(0, {rank.format('<')} - phi, phi - {rank.format('<=')}) "
        f"FROM unnest({array(phis)}, (SELECT {call.format(phis=array(phis))} FROM {table})) "
        "u (phi, answer)").split()]


def value_error(bench: Bench, call: str, phis: list[float]) -> float:
    """The largest relative distance of an answer from the exact one."""
    both = (f"(SELECT {each.format(phis=array(phis))} FROM shuffled)"
            for each in (call, "weighted_quantiles(v, w, {phis}, 0)"))
    return float(bench.run(f"SELECT max(abs(a / b - 1)) FROM unnest({', '.join(both)}) u (a, b)"))


def size(bench: Bench, build: str, source: str = "shuffled") -> str:
    return f"{int(bench.run(f'SELECT pg_column_size({build}) FROM {source}')):,}"


def stored(function: str, eps: float) -> tuple[str, str]:
    build = f"{function}(v, w, {eps})"
    return build, f"gk_quantiles({build}, {{phis}})"


def errors_and_sizes(bench: Bench) -> list[Row]:
    contenders = {f"{function}, eps {eps}": stored(function, eps) for function, eps in [
        ("gk_summary", 0.01), ("gk_summary", 0.001), ("gk_summary", 0.0001),
        ("gk_tail_summary", 0.01)]}
    logarithms = "gk_summary(round(50 * ln(v))::integer, w, 0)"
    contenders["gk_summary of rounded logarithms"] = (
        logarithms, f"exponentials(gk_quantiles({logarithms}, {{phis}}))")
    bench.run("CREATE OR REPLACE FUNCTION exponentials(qs float8[]) RETURNS float8[] LANGUAGE sql "
              "RETURN ARRAY(SELECT exp(q / 50) FROM unnest(qs) q)")
    contenders |= {name: (sketch.build, sketch.quantiles)
                   for name, sketch in bench.sketches.items() if name != "gkquant"}
    table = []
    for name, (build, quantiles) in contenders.items():
        progress(f"accuracy of {name}")
        errors = rank_errors(bench, "shuffled", quantiles, GRID + P999)
        table.append({
            "sketch": name,
            "worst rank error": f"{max(errors):.5f}",
            "at p99.9": f"{errors[-1]:.6f}",
            "worst error in value": f"{value_error(bench, quantiles, GRID + P999):.2%}",
            "stored bytes": size(bench, build),
            "with fractional weights": size(bench, build, FRACTIONAL) if "eps" in name else "",
        })
    return table


def bytes_for_tail(bench: Bench) -> list[Row]:
    """Each sketch at its coarsest setting that puts p99.9 within 0.0001, on these rows."""
    bench.table("shuffled")
    table = [{"p99.9 within a tenth of its tail": function, "setting": f"eps {eps}",
              "stored bytes": size(bench, stored(function, eps)[0]), "promised": "always"}
             for function, eps in [("gk_tail_summary", 0.0099), ("gk_summary", 0.0001)]]
    for name, sketch in bench.sketches.items():
        for setting, arguments in sketch.ladder.items():
            progress(f"p99.9 of {name} at {setting}")
            build, quantiles = (call.replace(sketch.accuracy, arguments)
                                for call in (sketch.build, sketch.quantiles))
            if max(rank_errors(bench, "shuffled", quantiles, [0.9989, 0.999, 0.9991])) <= 0.0001:
                table.append({"p99.9 within a tenth of its tail": name, "setting": setting,
                              "stored bytes": size(bench, build), "promised": "no"})
                break
    return table


def interpolation(bench: Bench) -> list[Row]:
    """Unweighted, which is how tdigest does best."""
    contenders = {"weighted_quantiles": "weighted_quantiles(v, w, {phis}, 0.01)",
                  "weighted_quantiles_cont": "weighted_quantiles_cont(v, w, {phis}, 0.01)",
                  "tdigest": "tdigest_percentile(v, 100, {phis})"}
    table = []
    for values in "smooth", "lumpy", "heavy_tailed":
        progress(f"interpolating {values} values")
        row = {"mean / worst rank error": values.replace("_", "-")}
        for name, call in contenders.items():
            errors = rank_errors(bench, values, call, GRID)
            row[name] = f"{sum(errors) / len(errors):.5f} / {max(errors):.5f}"
        table.append(row)
    return table


def curves(bench: Bench) -> dict[str, list[float]]:
    return {name: rank_errors(bench, "smooth", call, CHART_PHIS) for name, call in [
        ("gk_tail_summary", stored("gk_tail_summary", 0.01)[1]),
        ("gk_summary", stored("gk_summary", 0.01)[1]),
        ("tdigest", "tdigest_percentile(v, 100, {phis})")]}
