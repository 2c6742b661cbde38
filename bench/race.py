"""Timed workloads, each a ratio to a baseline that runs beside it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from session import progress
from workloads import Bench

Row = dict[str, str]

# Close races need many rounds, and the slow contenders cannot afford them.
ROUNDS = 15
SLOW_ROUNDS = 3


@dataclass(frozen=True)
class Work:
    name: str
    relative_to: str
    tables: tuple[str, ...]  # these are made in this order, if the workload is run
    baseline: str
    ours: str
    others: Mapping[str, str] = field(default_factory=dict)
    rounds: int = ROUNDS
    work_mem: str = ""  # for this workload alone
    setup: str = ""  # SQL that runs after the tables are made, and is not timed


def ratios(bench: Bench, baseline: str, queries: Mapping[str, str], rounds: int) -> Row:
    results = bench.race({"baseline": baseline, **queries}, rounds)
    return {name: f"{results[name]:.2f}" for name in queries}


def measure(bench: Bench, works: Iterable[Work], wanted: str) -> list[Row]:
    """Runs the workloads whose names contain wanted."""
    table = []
    for work in works:
        if wanted not in work.name:
            continue
        progress(work.name)
        for name in work.tables:
            bench.table(name)
        bench.run(work.setup)
        row = {"work": work.name, "relative to": work.relative_to}
        usual_work_mem = bench.run("SHOW work_mem")
        bench.run(f"SET work_mem = '{work.work_mem or usual_work_mem}'")
        row |= ratios(bench, work.baseline, {"gkquant": work.ours}, work.rounds)
        if work.others:
            row |= ratios(bench, work.baseline, work.others, SLOW_ROUNDS)
        bench.run(f"SET work_mem = '{usual_work_mem}'")
        table.append(row)
    return table
