"""A day's rollup beside tdigest's, at several settings of each: size, time and rank error."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from accuracy import array
from race import Row
from session import progress
from workloads import LATENCY, LOG_NORMAL, Bench

MINUTES = 1440
MIDDLE = [i / 20 for i in range(1, 20)]
PHIS = [*MIDDLE, 0.99, 0.999]
ROUNDS = 11

# The rows (service, minute, v) of each day.
EVERY_MINUTE = f"FROM generate_series(0, {MINUTES - 1}) minute, generate_series(1, 1000)"
DAYS = {
    "smooth": f"SELECT 1 AS service, minute, {LATENCY} AS v {EVERY_MINUTE}",
    "two modes": "SELECT 1 AS service, minute, CASE WHEN random() < 0.6 THEN 1 ELSE 100 END"
                 f" * {LOG_NORMAL} ^ 0.2 AS v {EVERY_MINUTE}",
    "fleet": "SELECT floor(5000 ^ random())::integer AS service,"
             f" floor({MINUTES} * random())::integer AS minute, {LATENCY} AS v"
             " FROM generate_series(1, 1000000)",
}


@dataclass(frozen=True)
class Contender:
    tool: str
    setting: float
    build: str  # an aggregate over the values v
    merge: str  # the name of an aggregate over the sketches s
    quantiles: str  # an expression that merges the sketches s, and answers PHIS
    send: str  # the name of the function that gives a sketch's bytes

    @property
    def name(self) -> str:
        return f"{self.tool} {self.setting}"


def gkquant(eps: float, weight: str = "1") -> Contender:
    """Like tdigest, this interpolates."""
    return Contender("gkquant", eps, f"gk_tail_summary(v, {weight}, {eps})", "gk_merge",
                     f"gk_quantiles_cont(gk_merge(s), {array(PHIS)})", "gk_summary_send")


def tdigest(compression: int) -> Contender:
    return Contender("tdigest", compression, f"tdigest(v, {compression})", "tdigest",
                     f"tdigest_percentile(s, {array(PHIS)})", "tdigest_send")


# The first one is the baseline for the times.
CONTENDERS = [*map(tdigest, (100, 50, 200, 500)), *map(gkquant, (0.1, 0.05, 0.02, 0.01))]


@dataclass(frozen=True)
class Result:
    contender: Contender
    kilobytes: float  # of all three levels
    top_kilobytes: float  # of the days alone
    time: float  # for the quantiles of each hour, over the baseline's time
    middle_error: float
    p99_error: float
    p999_error: float


def rows_of(bench: Bench, day: str) -> str:
    return bench.table(f"day_{day.replace(' ', '_')}", f"{DAYS[day]} ORDER BY service, minute")


def minutes_of(bench: Bench, day: str, contender: Contender) -> str:
    rows = rows_of(bench, day)
    return bench.table(f"{rows}_{contender.tool}_{CONTENDERS.index(contender)}",
                       f"{minutely(rows, contender.build)} ORDER BY 1, 2")


def minutely(rows: str, call: str) -> str:
    return f"SELECT service, minute, {call} AS s FROM {rows} GROUP BY 1, 2"


def hourly(minutes: str, call: str) -> str:
    return f"SELECT service, minute / 60 AS hour, {call} AS s FROM {minutes} GROUP BY 1, 2"


def sizes(bench: Bench, minutes: str, contender: Contender, statistic: str,
          other_days: Mapping[str, str] | None = None) -> dict[str, float]:
    """The sum or the avg of the kB of the minutes, of the hours and of the days, before TOAST.

    minutes is a query.  other_days names more aggregates that make a day of the hours s.
    """
    merge = f"{contender.merge}(s ORDER BY {{}})"
    days = {"day": merge.format("hour"), **(other_days or {})}
    levels = {"minute": "minutes", "hour": "hours",
              **{name: f"(SELECT {day} AS s FROM hours GROUP BY service) days"
                 for name, day in days.items()}}
    columns = (f"(SELECT {statistic}(length({contender.send}(s))) / 1000.0 FROM {source})"
               for source in levels.values())
    row = bench.run(f"WITH minutes AS ({minutes}), "
                    f"hours AS ({hourly('minutes', merge.format('minute'))}) "
                    f"SELECT {', '.join(columns)}")
    return dict(zip(levels, map(float, row.split("|"))))


def worst_errors(bench: Bench, rows: str, answers: str) -> list[float]:
    """The worst rank error at each of PHIS, for a query of (service, hour, array s).

    The ranks come from the sorted rows.  An interpolated answer lies between
    two rows, so being off by one row is not counted as an error.
    """
    exact = bench.table(f"{rows}_sorted", hourly(rows, "array_agg(v ORDER BY v)"))
    return [float(error) for error in bench.run(
        "SELECT max(greatest(0, (abs(width_bucket(answer, e.s) - phi * n) - 1) / n)) "
        f"FROM ({answers}) a JOIN {exact} e USING (service, hour), cardinality(e.s) n, "
        f"unnest({array(PHIS)}, a.s) u (phi, answer) GROUP BY phi ORDER BY phi").split()]


def results_of(bench: Bench, day: str) -> list[Result]:
    progress(f"a day's rollup: {day}")
    tables = {each: minutes_of(bench, day, each) for each in CONTENDERS}
    queries = {each: hourly(table, each.quantiles) for each, table in tables.items()}

    bench.use_defaults(True)
    times = bench.race({each.name: f"SELECT count(s) FROM ({query}) t"
                        for each, query in queries.items()}, ROUNDS)
    bench.use_defaults(False)

    results = []
    for each in sorted(CONTENDERS, key=lambda contender: (contender.tool, contender.setting)):
        levels = sizes(bench, f"TABLE {tables[each]}", each, "sum")
        *middle, p99, p999 = worst_errors(bench, rows_of(bench, day), queries[each])
        results.append(Result(each, sum(levels.values()), levels["day"], times[each.name],
                              max(middle), p99, p999))
    return results


@cache
def all_results(bench: Bench) -> Mapping[str, list[Result]]:
    """The table and the chart show the same run."""
    return {day: results_of(bench, day) for day in DAYS}


def equal_accuracy(bench: Bench) -> list[Row]:
    return [{"day": day, "sketch": result.contender.name,
             "kB, all levels": f"{result.kilobytes:,.0f}",
             "kB, top level": f"{result.top_kilobytes:,.1f}",
             "time": f"{result.time:.2f}",
             "error, p5 to p95": f"{result.middle_error:.4f}",
             "at p99": f"{result.p99_error:.5f}", "at p99.9": f"{result.p999_error:.5f}"}
            for day, results in all_results(bench).items() for result in results]


def rollup_sizes(bench: Bench) -> list[Row]:
    """The mean size of a sketch at each level, for a smooth day of each kind of value."""
    table = []
    for name, value, contender in [
        ("whole milliseconds", "round(v)::integer", gkquant(0.01)),
        ("reals", "v::real", gkquant(0.01)),
        ("doubles", "v", gkquant(0.01)),
        ("doubles, eps 0.02", "v", gkquant(0.02)),
        ("doubles, fractional weights", "v", gkquant(0.01, "random()")),
        ("numerics, fractional weights", "v::numeric", gkquant(0.01, "random()")),
        ("tdigest", "v", tdigest(100)),
    ]:
        progress(f"sizes of a rollup of {name}")
        rows = f"SELECT service, minute, {value} AS v FROM {rows_of(bench, 'smooth')}"
        minutes = minutely(f"({rows}) r", contender.build)
        bench.run("SELECT setseed(0.5)")
        twice = 2 * contender.setting
        compressed = {
            "day, compressed": f"gk_compress(gk_merge(s ORDER BY hour), {twice})",
            "day of compressed hours": f"gk_merge(gk_compress(s, {twice}) ORDER BY hour)"}
        levels = sizes(bench, minutes, contender, "avg",
                       compressed if contender.tool == "gkquant" else None)
        table.append({"kB of": name, **{level: f"{size:.1f}" for level, size in levels.items()}})
    return table


def small_services(bench: Bench) -> list[Row]:
    """How far the day's p99 moves on average, in the services that have under 100 rows."""
    def p99(call: str, table: str) -> str:
        return f"(SELECT service, {call} AS p99 FROM {table} GROUP BY 1)"

    rows = rows_of(bench, "fleet")
    small = f"(SELECT service FROM {rows} GROUP BY 1 HAVING count(*) < 100) small"
    digests = minutes_of(bench, "fleet", tdigest(100))
    before = {
        "from percentile_cont": p99("percentile_cont(0.99) WITHIN GROUP (ORDER BY v)", rows),
        "from tdigest": p99("tdigest_percentile(s, 0.99)", digests)}
    table = []
    for function in "gk_quantile", "gk_quantile_cont", "gk_quantile_hazen":
        after = p99(f"{function}(gk_merge(s), 0.99)", minutes_of(bench, "fleet", gkquant(0.01)))
        row = {"p99 of small services": function}
        for name, query in before.items():
            change = bench.run(f"SELECT avg(abs(a.p99 / b.p99 - 1)) FROM {small} "
                               f"JOIN {after} a USING (service) JOIN {query} b USING (service)")
            row[name] = f"{float(change):.1%}"
        table.append(row)
    return table


def imported(bench: Bench) -> list[Row]:
    """The rank errors of each hour's tdigest, and of two ways to make a summary of it."""
    recipe, = re.findall(r"^CREATE FUNCTION from_tdigest.*?;$",
                         Path("docs/importing.md").read_text(), re.MULTILINE | re.DOTALL)
    bench.run(recipe)
    centroids = ("SELECT gk_summary(a[2 * i + 3], a[2 * i + 4], 0) "
                 "FROM CAST(d AS float8[]) a, generate_series(1, a[4]::integer) i")
    digests = hourly(minutes_of(bench, "smooth", tdigest(100)), "tdigest(s ORDER BY minute)")
    table = []
    for name, call in [
        ("the digest itself", f"(SELECT {tdigest(100).quantiles} FROM (VALUES (d)) t (s))"),
        ("its centroids as rows", f"gk_quantiles(({centroids}), {array(PHIS)})"),
        ("the manual's from_tdigest", f"gk_quantiles(from_tdigest(d), {array(PHIS)})"),
    ]:
        *middle, p99, _ = worst_errors(
            bench, rows_of(bench, "smooth"),
            f"SELECT service, hour, {call} AS s FROM ({digests}) h (service, hour, d)")
        table.append({"importing a tdigest": name, "error, p5 to p95": f"{max(middle):.4f}",
                      "at p99": f"{p99:.5f}"})
    return table
