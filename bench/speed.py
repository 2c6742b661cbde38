"""Times, each as a ratio to a baseline that runs beside it."""

from collections.abc import Callable, Iterator

from session import progress
from workloads import GKQUANT, TYPED_VALUES, Bench

Row = dict[str, str]

SUM = "sum(v * w)"
DISC = "percentile_disc(0.5) WITHIN GROUP (ORDER BY v)"
SCAN = "SELECT {call} FROM {table}"
GROUPED = "SELECT count(q) FROM (SELECT {call} AS q FROM {table} GROUP BY g) groups"
RUNNING = ("SELECT count(q) FROM "
           "(SELECT {call} OVER (ROWS UNBOUNDED PRECEDING) AS q FROM {table}) frames")
EXACT = ("SELECT min(v) FROM (SELECT v, sum(w) OVER (ORDER BY v) AS upto FROM {table}) r "
         "WHERE upto >= (SELECT sum(w) / 2 FROM {table})")

# Close races need many rounds, and the slow contenders cannot afford them.
ROUNDS = 21
SLOW_ROUNDS = 3


def ours(eps: float) -> str:
    return GKQUANT.quantile.format(eps=eps)


def formatted(ratios: dict[str, float]) -> Row:
    return {name: f"{ratio:.2f}" for name, ratio in list(ratios.items())[1:]}


def against_sum(bench: Bench, table: str, eps: float, shape: str = SCAN,
                peers: tuple[str, ...] = (), rounds: int = ROUNDS) -> Row:
    bench.table(table)
    queries = {"sum": shape.format(call=SUM, table=table),
               "gkquant": shape.format(call=ours(eps), table=table)}
    row = formatted(bench.race(queries, rounds))

    others = {name: shape.format(call=sketch.quantile, table=table)
              for name, sketch in bench.sketches.items() if name in peers}
    if "exact" in peers:
        others["percentile_disc"] = shape.format(call=DISC, table=table)
        others["exact query"] = EXACT.format(table=table)
    if others:
        row |= formatted(bench.race({"sum": queries["sum"], **others}, SLOW_ROUNDS))
    return row


def against_disc(bench: Bench, table: str, eps: float, collation: str = "") -> Row:
    bench.table(table)
    if collation:
        table = f'(SELECT v COLLATE "{collation}" AS v, w FROM {table}) collated'
    return formatted(bench.race({"percentile_disc": SCAN.format(call=DISC, table=table),
                                 "gkquant": SCAN.format(call=ours(eps), table=table)},
                                SLOW_ROUNDS))


def against_doubles(bench: Bench, table: str) -> Row:
    return formatted(bench.race(
        {"float8": SCAN.format(call=ours(0.001), table=bench.table("shuffled")),
         "gkquant": SCAN.format(call=ours(0.001), table=bench.table(table))}, ROUNDS))


def merging(bench: Bench) -> Row:
    minutes = bench.table("minutes")
    queries = {}
    for name in sorted(bench.sketches, key=lambda name: name != "tdigest"):
        sketch = bench.sketches[name]
        stored = bench.table(
            f"stored_{name}",
            f"SELECT {sketch.build.format(eps=0.01)} AS s FROM {minutes} GROUP BY g")
        queries[name] = SCAN.format(call=sketch.merge, table=stored)
    return formatted(bench.race(queries, ROUNDS))


def scoring(bench: Bench) -> Row:
    table = bench.table("shuffled")
    stored = bench.table("stored_one", f"SELECT gk_summary(v, w, 0.001) AS s FROM {table}")
    return formatted(bench.race(
        {"sum": SCAN.format(call=SUM, table=table),
         "gkquant": f"SELECT sum(gk_rank((SELECT s FROM {stored}), v)) FROM {table}"},
        SLOW_ROUNDS))


def parallel_gain(bench: Bench, call: str) -> Row:
    query = SCAN.format(call=call, table=bench.table("shuffled"))
    workers = "SET max_parallel_workers_per_gather = {};" + query
    return formatted(bench.race({"two": workers.format(1), "gkquant": workers.format(0)},
                                ROUNDS))


def workloads(bench: Bench) -> Iterator[tuple[str, str, Callable[[], Row]]]:
    """Each workload's name, its baseline, and how to measure it."""
    peers = ("KLL", "ddsketch", "tdigest")
    yield "random order, eps 0.01", "sum", lambda: against_sum(
        bench, "shuffled", 0.01, peers=(*peers, "exact"))
    for eps in 0.001, 0.0001:
        yield f"random order, eps {eps}", "sum", lambda: against_sum(bench, "shuffled", eps)
    for order in "ascending", "descending", "closing_in":
        yield f"{order.replace('_', ' ')}, eps 0.001", "sum", lambda: against_sum(
            bench, order, 0.001)
    yield "50 million rows, eps 0.001", "sum", lambda: against_sum(
        bench, "large", 0.001, rounds=7)
    yield "1,000 groups of 2,000 to 5,000 rows, eps 0.01", "sum", lambda: against_sum(
        bench, "long_groups", 0.01, GROUPED, peers)
    yield "200,000 groups of 10 rows, eps 0.01", "sum", lambda: against_sum(
        bench, "short_groups", 0.01, GROUPED, peers)

    # KLL's quantile is a function of an aggregate, which OVER cannot follow.
    yield "running median, eps 0.01", "running sum", lambda: against_sum(
        bench, "small", 0.01, RUNNING, ("ddsketch", "tdigest"), rounds=11)
    yield "exact, eps 0", "percentile_disc", lambda: against_disc(bench, "shuffled", 0)
    yield "merging 4,000 summaries, eps 0.01", "tdigest", lambda: merging(bench)
    yield "gk_rank of every row, eps 0.001", "sum", lambda: scoring(bench)
    yield "one process", "two processes", lambda: parallel_gain(bench, ours(0.001))
    yield "one process, for sum itself", "two processes", lambda: parallel_gain(bench, SUM)

    for name in TYPED_VALUES:
        if name in ("numeric", "interval", "text"):
            yield f"type {name}, eps 0.001", "percentile_disc", lambda: against_disc(
                bench, f"of_{name}", 0.001)
        else:
            yield f"type {name}, eps 0.001", "double precision", lambda: against_doubles(
                bench, f"of_{name}")
    yield "type text under ICU, eps 0.001", "percentile_disc", lambda: against_disc(
        bench, "of_text", 0.001, "und-x-icu")


def measure(bench: Bench, wanted: str) -> list[Row]:
    """Runs the workloads whose names contain wanted."""
    table = []
    for name, baseline, run in workloads(bench):
        if wanted in name:
            progress(name)
            table.append({"work": name, "relative to": baseline, **run()})
    return table
