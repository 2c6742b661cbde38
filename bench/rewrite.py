"""The same SQL with gkquant_rewrite and without it, at default settings."""

import os
import re
import statistics
import subprocess
from collections.abc import Iterator

from race import SLOW_ROUNDS, Row, Work
from session import progress
from workloads import VALUE, Bench, timed_rows

ROWS = 2_000_000
ROUNDS = 7
PHIS = (0.5, 0.95, 0.99)

CONT = "percentile_cont({phi}) WITHIN GROUP (ORDER BY {value})"
DISC = "percentile_disc({phi}) WITHIN GROUP (ORDER BY {value})"
OWN = "weighted_quantile({value}, 1, {phi}, {eps})"


def facts(count: int) -> str:
    """Values of several types, with keys that make 20 groups, 10,000, and groups of two rows."""
    return ("SELECT v, round(v::numeric, 4) AS n, v * interval '1 ms' AS span,"
            " round(v)::integer AS tied, floor(20 * random())::integer AS few,"
            " floor(10000 * random())::integer AS many, i / 2 AS pair, i / 10 AS ten,"
            " i / 200 AS run"
            f" FROM (SELECT i, {VALUE} AS v FROM generate_series(1, {count}) i) r")


def three(call: str = CONT, value: str = "v", eps: float = 0) -> str:
    return ", ".join(call.format(phi=phi, value=value, eps=eps) for phi in PHIS)


def counted(calls: str, table: str, keys: str = "") -> str:
    """A query that computes all the calls, but returns only one row."""
    return (f"SELECT count(a + b + c) FROM (SELECT {calls} FROM {table}"
            f"{keys and f' GROUP BY {keys}'}) t (a, b, c)")


def both_ways(name: str, table: str, query: str, rounds: int = ROUNDS, setup: str = "") -> Work:
    """Leaves the module turned off, for the other workloads."""
    return Work(f"rewrite: {name}", "without the module", (table,), query,
                f"SET gkquant_rewrite.enabled = on; {query}; SET gkquant_rewrite.enabled = off",
                rounds=rounds,
                setup=f"LOAD 'gkquant_rewrite'; SET gkquant_rewrite.enabled = off; {setup}")


def workloads(bench: Bench) -> Iterator[Work]:
    table = bench.define("facts", facts(ROWS))
    for name, calls, keys in [
        ("one group", three(), ""),
        ("20 groups", three(), "few"),
        ("20 groups of intervals", three(value="span"), "few"),
        ("20 groups of numerics", three(value="n"), "few"),
        ("20 groups of numerics, percentile_disc", three(DISC, "n"), "few"),
        ("20 groups of 55 distinct integers", three(value="tied"), "few"),
        ("10,000 groups", three(), "many"),
        ("groups of two rows", three(), "pair"),
        ("ROLLUP of 20 groups and 200", three(), "ROLLUP (few, many % 10)"),
        ("three exact weighted_quantile calls, one group", three(OWN), ""),
        ("three weighted_quantile calls at eps 0.01, 10,000 groups", three(OWN, eps=0.01), "many"),
    ]:
        yield both_ways(name, table, counted(calls, table, keys))

    timed = bench.define("timed_facts", timed_rows(ROWS))
    yield both_ways("by date_trunc, without statistics", timed,
                    counted(three(), timed, "date_trunc('hour', at)"))

    indexed = bench.define("indexed_facts", facts(ROWS))
    index = ";".join(f"CREATE INDEX IF NOT EXISTS facts_by_{key} ON {indexed} ({key})"
                     for key in ("run", "ten"))
    yield both_ways("10,000 groups that an index has sorted", indexed,
                    counted(three(), indexed, "run"), setup=index)
    yield both_ways("ten rows in a correlated subquery, 200,000 times", indexed,
                    f"SELECT count((SELECT ARRAY[{three()}] FROM {indexed} WHERE ten = k))"
                    " FROM generate_series(1, 200000) k", setup=index)

    large = bench.define("many_facts", facts(10 * ROWS))
    for name, keys in ("one group", ""), ("20 groups", "few"), ("10,000 groups", "many"):
        yield both_ways(f"20 million rows, {name}", large, counted(three(), large, keys),
                        SLOW_ROUNDS)


def latency(preloaded: str) -> float:
    """The mean time of pgbench's select-only transactions, in a short run."""
    output = subprocess.run(
        ["pgbench", "--no-vacuum", "--select-only", "--transactions=5000"],
        capture_output=True, text=True, check=True,
        env=os.environ | {"PGOPTIONS": f"-c session_preload_libraries={preloaded}"})
    return 1 / float(re.findall(r"tps = ([\d.]+)", output.stdout)[0])


def rewrite_overhead(bench: Bench) -> list[Row]:
    """What the module costs statements without a percentile.  Many short runs take turns."""
    progress("pgbench")
    subprocess.run(["pgbench", "--initialize", "--quiet"], capture_output=True, check=True)
    ratios = [latency("gkquant_rewrite") / latency("") for _ in range(101)]
    return [{"work": "rewrite: pgbench's select-only transactions",
             "relative to": "without the module", "gkquant": f"{statistics.median(ratios):.2f}"}]
