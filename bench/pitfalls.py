"""The slow queries that the manual warns of, each beside the one that it recommends."""

import bisect
import json
import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from day import DAYS, gkquant, hourly, minutely, minutes_of, tdigest
from race import SLOW_ROUNDS, Row, Work
from session import progress
from windows import FRAMED
from workloads import VALUE, Bench

WEEK = 7 * 1440

# A day of 100 series with 12 buckets each, in periods of five minutes.
SERIES = ("SELECT period, 2 ^ k AS low, 2 ^ (k + 1) AS high, floor(100 * random()) AS weight "
          "FROM generate_series(1, 288) period, generate_series(1, 100), generate_series(1, 12) k")


def pitfall(name: str, relative_to: str, table: str, recommended: str, slow: str) -> Work:
    return Work(f"pitfall: {name}", relative_to, (table,), recommended, slow, rounds=SLOW_ROUNDS)


def spilled_frame(name: str, table: str, query: str, too_little: str) -> Work:
    """too_little is a work_mem that the frame exceeds.  It is low, so a short frame will do."""
    return pitfall(f"{name}, work_mem {too_little}", "work_mem 4 MB", table,
                   f"SET work_mem = '4 MB'; {query}", f"SET work_mem = '{too_little}'; {query}")


def in_frames(bench: Bench) -> Iterator[Work]:
    rows = bench.define("short_series", f"SELECT {VALUE} AS v FROM generate_series(1, 20000)")
    median = "weighted_median(v, 1)"
    yield pitfall("EXCLUDE CURRENT ROW, in a frame of 1,000 rows", "1 PRECEDING", rows, *(
        FRAMED.format(call=median, frame=f"ROWS BETWEEN 1000 PRECEDING AND {end}", table=rows)
        for end in ("1 PRECEDING", "CURRENT ROW EXCLUDE CURRENT ROW")))

    for name, call in ("weighted_median", median), ("sum", "sum(v::integer)"):
        query = FRAMED.format(call=call, frame="ROWS 1999 PRECEDING",
                              table=f"(TABLE {rows} LIMIT 5000) t")
        yield spilled_frame(f"a sliding {name} of 2,000 rows", rows, query, "64 kB")

    series = bench.define("bucket_series", SERIES)
    totals = f"(SELECT period, low, high, sum(weight) AS weight FROM {series} GROUP BY 1, 2, 3) t"
    yield pitfall("a rolling hour over the buckets of 100 series", "adding up first", series, *(
        FRAMED.format(call="bucket_quantile(low, high, weight, 0.95)",
                      frame="ORDER BY period RANGE 11 PRECEDING", table=table)
        for table in (totals, series)))


def in_rollups(bench: Bench) -> Iterator[Work]:
    minutes = minutely(f"({DAYS['smooth']}) r", gkquant(0.01).build)
    week = bench.define(
        "week", "SELECT 1440 * day + minute AS minute, s, gk_total_weight(s) AS hits "
        f"FROM generate_series(0, 6) day, ({minutes}) m ORDER BY 1")
    rolling = ("SELECT minute, gk_quantile(gk_merge(s) OVER (ORDER BY minute RANGE {} PRECEDING),"
               f" 0.99) AS p99 FROM {week}")

    yield pitfall("the last hour of a week, from a window", "WHERE", week,
                  f"SELECT gk_quantile(gk_merge(s), 0.99) FROM {week} WHERE minute >= {WEEK - 60}",
                  f"SELECT p99 FROM ({rolling.format(59)}) t WHERE minute = {WEEK - 1}")

    day = f"SELECT count(p99) FROM ({rolling.format(1439)} WHERE minute < 2000) t"
    yield spilled_frame("a sliding gk_merge of 1.8 MB of summaries", week, day, "1 MB")

    yield pitfall("sum(gk_total_weight(s))", "sum of a column", week,
                  f"SELECT sum(hits) FROM {week}", f"SELECT sum(gk_total_weight(s)) FROM {week}")


def workloads(bench: Bench) -> Iterator[Work]:
    yield from in_frames(bench)
    for work in in_rollups(bench):
        yield replace(work, setup="CREATE INDEX IF NOT EXISTS week_by_minute ON week (minute)")


def upserts(bench: Bench) -> list[Row]:
    """The WAL for adding one row to the sketch of a day, as the median of 21 updates."""
    table = []
    for contender, union in (gkquant(0.01), "gk_union"), (tdigest(100), "tdigest_union"):
        progress(f"upserts into {contender.name}")
        merge = f"{contender.merge}(s)"
        hours = hourly(minutes_of(bench, "smooth", contender), merge)
        bench.run(f"CREATE TABLE today AS SELECT {merge} AS s FROM ({hours}) hours")
        update = ("EXPLAIN (ANALYZE, WAL, FORMAT JSON) UPDATE today SET s = "
                  f"{union}(s, (SELECT {contender.build} FROM (SELECT {VALUE} AS v) one_row))")
        written = [json.loads(bench.run(update))[0]["Plan"]["WAL Bytes"] for _ in range(21)]
        bench.run("DROP TABLE today")
        table.append({"adding a row to a day of": contender.name,
                      "kB of WAL": f"{statistics.median(written) / 1000:.1f}"})
    return table


def hash_spills(bench: Bench) -> list[Row]:
    """The number of small groups from which a hash aggregate spills, at the default work_mem."""
    def spills(calls: int, groups: int) -> bool:
        quantiles = ", ".join(f"weighted_quantile(v, 1, {(call + 1) / 4}, 0.01)"
                              for call in range(calls))
        rows = f"(SELECT {VALUE} AS v, generate_series(1, {10 * groups}) AS i) r"
        _, batches = bench.hash_aggregate(f"SELECT {quantiles} FROM {rows} GROUP BY i % {groups}")
        return batches > 1

    progress("groups that fit in a hash aggregate")
    bench.use_defaults(True)
    table = [{"calls": str(calls), "groups at the first spill":
              str(bisect.bisect(range(4000), False, lo=1, key=partial(spills, calls)))}
             for calls in (1, 3)]
    bench.use_defaults(False)
    return table
