"""Rollups: the time to merge stored summaries, and the memory of many merges."""

from collections.abc import Iterator

from race import Row, Work
from workloads import LATENCY, Bench

TAILS = "gk_tail_summary(v, w, 0.01)"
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


def workloads(bench: Bench) -> Iterator[Work]:
    if "tdigest" not in bench.sketches:
        return
    for number, (shape, (count, each, value, weight, groups)) in enumerate(ROLLUPS.items()):
        rows = minutes(count, each, value, weight)
        ours = bench.define(f"rollup_{number}", f"SELECT g, {TAILS} AS s FROM {rows}")

        # tdigest takes no fractional weights.
        theirs = bench.define(f"digests_{number}", f"SELECT g, tdigest(v, 100) AS d FROM {rows}")
        for size in groups:
            yield Work(f"rollup: {shape}, in groups of {size:,}", "tdigest", (ours, theirs),
                       GROUPED.format("tdigest_percentile(d, 0.99)", theirs, size),
                       GROUPED.format("gk_quantile(gk_merge(s), 0.99)", ours, size))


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
