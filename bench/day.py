"""A day's rollup beside tdigest's, at several settings of each: size, time and rank error."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from accuracy import array
from race import Row
from session import progress
from workloads import LOG_NORMAL, Bench

MINUTES = 1440
MIDDLE = [i / 20 for i in range(1, 20)]
PHIS = [*MIDDLE, 0.99, 0.999]
ROUNDS = 11

# The rows (service, minute, v) of each day.
EVERY_MINUTE = f"FROM generate_series(0, {MINUTES - 1}) minute, generate_series(1, 1000)"
DAYS = {
    "smooth": f"SELECT 1 AS service, minute, 20 * {LOG_NORMAL} AS v {EVERY_MINUTE}",
    "two modes": "SELECT 1 AS service, minute, CASE WHEN random() < 0.6 THEN 1 ELSE 100 END"
                 f" * {LOG_NORMAL} ^ 0.2 AS v {EVERY_MINUTE}",
    "fleet": "SELECT floor(5000 ^ random())::integer AS service,"
             f" floor({MINUTES} * random())::integer AS minute, 20 * {LOG_NORMAL} AS v"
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


def gkquant(eps: float) -> Contender:
    """Like tdigest, this interpolates."""
    return Contender("gkquant", eps, f"gk_tail_summary(v, 1, {eps})", "gk_merge",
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
    return bench.table(
        f"{rows}_{contender.tool}_{CONTENDERS.index(contender)}",
        f"SELECT service, minute, {contender.build} AS s FROM {rows} GROUP BY 1, 2 ORDER BY 1, 2")


def hourly(minutes: str, call: str) -> str:
    return f"SELECT service, minute / 60 AS hour, {call} AS s FROM {minutes} GROUP BY 1, 2"


def sizes(bench: Bench, minutes: str, contender: Contender) -> list[float]:
    """The kB of the minutes, of the hours and of the days, before TOAST."""
    merge = f"{contender.merge}(s ORDER BY {{}})"
    totals = (f"(SELECT sum(length({contender.send}(s))) / 1000.0 FROM {level})"
              for level in (minutes, "hours", "days"))
    return [float(size) for size in bench.run(
        f"WITH hours AS ({hourly(minutes, merge.format('minute'))}), "
        f"days AS (SELECT {merge.format('hour')} AS s FROM hours GROUP BY service) "
        f"SELECT {', '.join(totals)}").split("|")]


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
        levels = sizes(bench, tables[each], each)
        *middle, p99, p999 = worst_errors(bench, rows_of(bench, day), queries[each])
        results.append(Result(each, sum(levels), levels[-1], times[each.name], max(middle),
                              p99, p999))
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
    centroids = ("SELECT gk_summary(a[2 * i + 3], a[2 * i + 4], 0) "
                 "FROM CAST(d AS float8[]) a, generate_series(1, a[4]::integer) i")
    samples = ("SELECT gk_tail_summary(v, tdigest_count(d) / 2000.0, 0.01) "
               "FROM unnest((SELECT tdigest_percentile(s, phis) FROM (VALUES (d)) t (s))) v")
    steps = "ARRAY(SELECT (i - 0.5::float8) / 2000 FROM generate_series(1, 2000) i) AS phis"
    digests = hourly(minutes_of(bench, "smooth", tdigest(100)), "tdigest(s ORDER BY minute)")
    table = []
    for name, call in [
        ("the digest itself", f"(SELECT {tdigest(100).quantiles} FROM (VALUES (d)) t (s))"),
        ("its centroids as rows", f"gk_quantiles(({centroids}), {array(PHIS)})"),
        ("2,000 samples of its quantiles", f"gk_quantiles(({samples}), {array(PHIS)})"),
    ]:
        *middle, p99, _ = worst_errors(
            bench, rows_of(bench, "smooth"),
            f"SELECT service, hour, {call} AS s FROM ({digests}) h (service, hour, d), "
            f"(SELECT {steps}) p")
        table.append({"importing a tdigest": name, "error, p5 to p95": f"{max(middle):.4f}",
                      "at p99": f"{p99:.5f}"})
    return table
