"""Rollups: the time to merge stored summaries, their sizes, and the memory of many merges."""

from collections.abc import Iterator, Mapping

from race import Row, Work
from session import progress
from workloads import LOG_NORMAL, Bench

TAILS = "gk_tail_summary(v, w, 0.01)"
LATENCY = f"20 * {LOG_NORMAL}"
TWO_DAYS = 2880

# A name for each shape of rollup, with its summaries, the rows of each, the value and the weight
# of row i, and how many summaries are merged in a group.
ROLLUPS = {
    "doubles": (TWO_DAYS, 1000, LATENCY, "1", (5, 24, 60, 1, TWO_DAYS)),
    "fractional weights": (TWO_DAYS, 1000, LATENCY, "random()", (60,)),
    "values that only ascend": (TWO_DAYS, 1000, "i + random()", "1", (60,)),
    "whole numbers": (TWO_DAYS, 1000, f"round({LATENCY})::integer", "1", (60,)),
    "numerics": (TWO_DAYS, 1000, f"round(({LATENCY})::numeric, 3)", "1", (60,)),
    "ten times as many": (10 * TWO_DAYS, 1000, LATENCY, "1", (60,)),
    "200 rows each": (20_000, 200, "random()", "1", (20_000,)),
}
GROUPED = "SELECT sum(q) FROM (SELECT {} AS q FROM {} GROUP BY g / {}) t"


def minutes(count: int, each: int, value: str, weight: str) -> str:
    """The FROM and GROUP BY clauses for count groups g, in their order."""
    return (f"(SELECT i / {each} AS g, {value} AS v, {weight} AS w "
            f"FROM generate_series(0, {count * each - 1}) i) r GROUP BY g ORDER BY g")


def workloads(bench: Bench, wanted: str) -> Iterator[Work]:
    """The tables are made only for the workloads whose names contain wanted."""
    for number, (shape, (count, each, value, weight, groups)) in enumerate(ROLLUPS.items()):
        rows = minutes(count, each, value, weight)
        for size in groups:
            name = f"rollup: {shape}, in groups of {size:,}"
            if wanted not in name or "tdigest" not in bench.sketches:
                continue
            ours = bench.table(f"rollup_{number}", f"SELECT g, {TAILS} AS s FROM {rows}")

            # tdigest takes no fractional weights.
            theirs = bench.table(f"digests_{number}", f"SELECT g, tdigest(v, 100) AS d FROM {rows}")
            yield Work(name, "tdigest", (ours, theirs),
                       GROUPED.format("tdigest_percentile(d, 0.99)", theirs, size),
                       GROUPED.format("gk_quantile(gk_merge(s), 0.99)", ours, size))


def mean_sizes(bench: Bench, minute: str, merge: str, send: str, value: str, weight: str,
               days: Mapping[str, str]) -> Row:
    """The mean kB of a minute, of an hour of minutes, and of each kind of day, before TOAST.

    minute is an aggregate over the rows, and days has aggregates over the hours s.
    """
    levels = {"minute": "m", "hour": "h",
              **{name: f"(SELECT {day} AS s FROM h) d" for name, day in days.items()}}
    means = (f"(SELECT round(avg(length({send}(s))) / 1000, 1) FROM {source})"
             for source in levels.values())
    sizes = bench.run(
        f"SELECT setseed(0.5); WITH "
        f"m AS (SELECT g, {minute} AS s FROM {minutes(1440, 1000, value, weight)}), "
        f"h AS (SELECT g / 60 AS g, {merge}(s ORDER BY g) AS s FROM m GROUP BY 1) "
        f"SELECT {', '.join(means)}")
    return dict(zip(levels, sizes.split("|")))


def rollup_sizes(bench: Bench) -> list[Row]:
    table = []
    for name, value, weight, eps in [
        ("whole milliseconds", f"round({LATENCY})::integer", "1", 0.01),
        ("reals", f"({LATENCY})::real", "1", 0.01),
        ("doubles", LATENCY, "1", 0.01),
        ("doubles, eps 0.02", LATENCY, "1", 0.02),
        ("doubles, fractional weights", LATENCY, "random()", 0.01),
        ("numerics, fractional weights", f"({LATENCY})::numeric", "random()", 0.01),
    ]:
        progress(f"sizes of a rollup of {name}")
        days = {"day": "gk_merge(s ORDER BY g)",
                "day, compressed": f"gk_compress(gk_merge(s ORDER BY g), {2 * eps})",
                "day of compressed hours": f"gk_merge(gk_compress(s, {2 * eps}) ORDER BY g)"}
        table.append({"kB of": name, **mean_sizes(bench, f"gk_tail_summary(v, w, {eps})",
                                                  "gk_merge", "gk_summary_send", value, weight,
                                                  days)})
    table.append({"kB of": "tdigest",
                  **mean_sizes(bench, "tdigest(v, 100)", "tdigest", "tdigest_send", LATENCY, "1",
                               {"day": "tdigest(s ORDER BY g)"})})
    return table


def many_services(bench: Bench) -> list[Row]:
    """A day of 200 services at eps 0.001, in time order, at default settings."""
    pool = f"SELECT g, gk_tail_summary(v, w, 0.001) AS s FROM {minutes(997, 200, LATENCY, '1')}"
    source = bench.table(
        "services", "SELECT minute, service, s FROM generate_series(1, 1440) minute, "
        f"generate_series(1, 200) service, ({pool}) p WHERE g = (minute + 7 * service) % 997 "
        "ORDER BY minute, service")
    query = f"SELECT count(m) FROM (SELECT gk_merge(s) AS m FROM {source} GROUP BY service) t"

    bench.use_defaults(True)
    ratios = bench.race({"sort": f"SET enable_hashagg = off; {query}; RESET enable_hashagg",
                         "chosen": query}, 5)
    bench.run("SET max_parallel_workers_per_gather = 0")
    peak, _ = bench.hash_aggregate(query)
    bench.use_defaults(False)
    return [{"work": "200 services of 1,440 summaries", "peak MB, hashed": f"{peak / 1e6:.0f}",
             "time of the chosen plan, over a sort's": f"{ratios['chosen']:.2f}"}]
