"""The timed workloads in windows."""

from collections.abc import Iterator

from race import SLOW_ROUNDS, Work
from speed import SUM, ours
from workloads import Bench

FRAMED = "SELECT count(q) FROM (SELECT {call} OVER ({frame}) AS q FROM {table}) frames"
UNNESTED = ("SELECT count((SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY v) "
            "FROM unnest(vs) v)) "
            "FROM (SELECT array_agg(v) OVER ({frame}) AS vs FROM {table}) frames")


def framed(name: str, baseline: str, call: str, frame: str, table: str, rounds: int = 11,
           others: dict[str, str] | None = None) -> Work:
    return Work(name, "moving sum" if "UNBOUNDED" not in frame else "running sum", (table,),
                FRAMED.format(call=baseline, frame=frame, table=table),
                FRAMED.format(call=call, frame=frame, table=table), others or {}, rounds)


def sliding() -> Iterator[Work]:
    for length in 1000, 100_000, 1_000_000:
        table = "series" if length < 1_000_000 else "long_series"
        frame = f"ROWS {length - 1} PRECEDING"
        usual = {"array_agg, percentile_cont": UNNESTED.format(frame=frame, table=table)}
        yield framed(f"sliding frame of {length:,} rows", "sum(n)", ours(0.01), frame, table,
                     11 if table == "series" else SLOW_ROUNDS, usual if length <= 1000 else None)


def running(bench: Bench) -> Iterator[Work]:
    frame = "ROWS UNBOUNDED PRECEDING"
    # KLL's quantile is a function of an aggregate, which OVER cannot follow.
    peers = {name: FRAMED.format(call=sketch.quantile, frame=frame, table="series")
             for name, sketch in bench.sketches.items() if name in ("tdigest", "ddsketch")}
    yield framed("running frame, eps 0.01", SUM, ours(0.01), frame, "series", others=peers)
    yield framed("running frame, eps 0", SUM, ours(0), frame, "series")
    yield framed("running frame of 3 million rows, eps 0", SUM, ours(0), frame, "long_series",
                 SLOW_ROUNDS)


def merging() -> Iterator[Work]:
    table = "stored_tails"
    unions = f"SELECT count(s || p) FROM (SELECT s, lag(s) OVER () AS p FROM {table}) pairs"
    for length in 60, 1440:
        frame = f"ROWS {length - 1} PRECEDING"
        yield Work(f"gk_merge, sliding frame of {length:,} summaries", "gk_union", (table,), unions,
                   FRAMED.format(call="gk_merge(s)", frame=frame, table=table), rounds=7)


def workloads(bench: Bench) -> Iterator[Work]:
    yield from sliding()
    yield from running(bench)
    yield from merging()
