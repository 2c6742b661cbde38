"""Memory, files, and how soon a cancel takes effect."""

import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from race import Row
from session import Session, progress
from speed import GROUPED, MEDIAN, SCAN, SUM, ours, phis
from workloads import VALUE, WEIGHT, Bench


def watch(query: str) -> tuple[float, int, int]:
    """Seconds, and the peak bytes of private memory and of files, in a new process."""
    session = Session()
    status = Path(f"/proc/{session.run('SELECT pg_backend_pid()')}/status")
    folder = Path(os.environ["SERVER_HOME"], "0/base/pgsql_tmp")
    session.run("SET jit = off; SET max_parallel_workers_per_gather = 0; SET enable_sort = off")
    memory = files = 0
    with ThreadPoolExecutor() as pool:
        seconds = pool.submit(session.seconds, query)
        while not seconds.done():
            kilobytes = re.findall(r"RssAnon:\s*(\d+)", status.read_text())[0]
            memory = max(memory, 1024 * int(kilobytes))
            with suppress(FileNotFoundError):
                files = max(files, sum(file.stat().st_size for file in folder.iterdir()))
            time.sleep(0.005)
    return seconds.result(), memory, files


def largest(bench: Bench) -> list[Row]:
    """At the default work_mem, with rows that are made on the fly or come from a table."""
    def made(count: int) -> str:
        return (f"(SELECT {VALUE} AS v, {WEIGHT} AS w "
                f"FROM (SELECT generate_series(1, {count})) i) r")

    table = []
    for work, call, shape, source in [
        ("exact median of 20 million", MEDIAN, SCAN, made(20_000_000)),
        ("of 200 million", MEDIAN, SCAN, made(200_000_000)),
        ("of 20 million in 5,000 groups", MEDIAN, GROUPED, bench.table("large")),
        ("tail summary of 20 million, eps 0.0001", "gk_count(gk_tail_summary(v, w, 0.0001))", SCAN,
         made(20_000_000)),
        ("10 million in 400 groups, eps 0.01", ours(0.01), GROUPED, bench.table("groups_400")),
        ("the same at eps 0.001", ours(0.001), GROUPED, "groups_400"),
    ]:
        progress(f"watching {work}")
        base_seconds, base_memory, _ = watch(shape.format(call=SUM, table=source))
        seconds, memory, files = watch(shape.format(call=call, table=source))
        table.append({"work": work, "seconds": f"{seconds:.1f}", "sum": f"{base_seconds:.1f}",
                      "peak MB": f"{memory / 1e6:.0f}", "sum's": f"{base_memory / 1e6:.0f}",
                      "file MB": f"{files / 1e6:,.0f}"})
    return table


def memory(bench: Bench) -> list[Row]:
    """The peak that EXPLAIN reports, hash table included, over the groups."""
    def per_group(call: str, table: str, groups: int) -> str:
        peak, _ = bench.hash_aggregate(GROUPED.format(call=call, table=table))
        return f"{peak // groups:,}"

    def one_group(name: str, limit: str = "ALL") -> str:
        return f"(SELECT v, w, w > 0 AS g FROM {bench.table(name)} LIMIT {limit}) everything"

    table = []
    for work, source, groups, eps, peers in [
        ("1,000 groups of 2,000 to 5,000 rows", bench.table("long_groups"), 1000, 0.01, True),
        ("200,000 groups of 10 rows", bench.table("groups_of_10"), 200_000, 0.01, True),
        ("one group of 2 million rows", one_group("large", "2e6"), 1, 0.001, False),
        ("one group of 20 million rows", one_group("large"), 1, 0.001, False),
    ]:
        progress(f"memory for {work}")
        row = {"bytes for each group": f"{work}, eps {eps}", "sum": per_group(SUM, source, groups)}
        for name, sketch in bench.sketches.items():
            if peers or name == "gkquant":
                row[name] = per_group(sketch.quantile.format(eps=eps), source, groups)
        table.append(row)

    dozens = (f"(SELECT g, k AS low, k + 1 AS high FROM {bench.table('long_groups')}, "
              "CAST(w::integer % 12 AS float8) k) b")
    table.append({"bytes for each group": "1,000 groups of a dozen buckets",
                  "sum": per_group("sum(low)", dozens, 1000),
                  "gkquant": per_group("bucket_quantile(low, high, 1, 0.5)", dozens, 1000)})
    return table


def frames(bench: Bench) -> list[Row]:
    """What the window's aggregate holds at the last row."""
    bench.run("CREATE OR REPLACE FUNCTION frame_bytes() RETURNS numeric LANGUAGE sql AS $$"
              "SELECT sum(total_bytes) FROM pg_backend_memory_contexts "
              "WHERE name IN ('WindowAgg Per Aggregate', 'gkquant frame')$$")
    table = []
    for work, value, frame in [
        ("100,000 doubles, sliding", "v", "ROWS 99999 PRECEDING"),
        ("100,000 texts of 32 bytes, sliding", "md5(v::text)", "ROWS 99999 PRECEDING"),
        ("10 days of 100,000 doubles, ordered by day", "v",
         "ORDER BY (i - 1) / 100000 RANGE 9 PRECEDING"),
    ]:
        progress(f"memory for {work}")
        held = bench.run(
            f"SELECT frame_bytes() FROM (SELECT weighted_quantile({value}, w, 0.5, 0.01) "
            f"OVER ({frame}) AS q FROM {bench.table('long_series')} WHERE i <= 1500000 "
            "OFFSET 1499999 LIMIT 1) last_row WHERE q IS NOT NULL")
        table.append({"frame": work, "bytes": f"{int(held):,}"})
    return table


def cancelling(bench: Bench) -> list[Row]:
    """Times out each statement at 19 points along its run."""
    values = f"(SELECT * FROM {bench.table('large')} LIMIT 1e7) first_rows"
    bench.table("exact_parts", f"SELECT gk_summary(v, w, 0) AS s FROM {values} "
                               "GROUP BY w::integer % 10")
    bench.use_defaults(True)
    table = []
    for work, query in [
        ("exact median of 20 million", SCAN.format(call=MEDIAN, table="large")),
        ("9,999 exact quantiles of 10 million, in one process",
         SCAN.format(call=f"cardinality(weighted_quantiles(v, w, {phis(9999)}, 0))", table=values)),
        ("exact median of 2 million texts with one prefix",
         SCAN.format(call=ours(0), table=bench.table("prefixed"))),
        ("merging 10 million entries", "SELECT gk_count(gk_merge(s)) FROM exact_parts"),
    ]:
        progress(f"cancelling {work}")
        whole = bench.seconds(query)
        timeouts = [round(whole * step / 20, 3) for step in range(1, 20)]
        delays = [bench.seconds_with_timeout(query, timeout) - timeout for timeout in timeouts]
        table.append({"statement": work, "runs for ms": f"{whole * 1000:,.0f}",
                      "longest overrun of its timeout, ms": f"{max(delays) * 1000:.0f}"})
    bench.use_defaults(False)
    return table
