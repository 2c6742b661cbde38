"""Runs the benchmark, and prints its tables in Markdown.

With no argument it runs everything, and draws the charts in build/.  An
argument picks one part (accuracy, memory, spilling or cancelling), or the timed
workloads whose names contain it.
"""

import sys
from pathlib import Path

import charts
import resources
import speed
from speed import Row
from workloads import Bench


def show(table: list[Row]) -> None:
    if not table:
        return
    columns = list(dict.fromkeys(column for row in table for column in row))
    print("\n| " + " | ".join(columns) + " |\n|" + "---|" * len(columns))
    for row in table:
        print("| " + " | ".join(row.get(column, "") for column in columns) + " |", flush=True)


def draw(times: list[Row], curves: dict[str, list[float]]) -> None:
    ratios = {"sum": 1.0}
    for row in times:
        if row["work"].startswith("random order"):
            for name, ratio in list(row.items())[2:]:
                ours = row["work"].replace("random order", name)
                ratios[ours if name == "gkquant" else name] = float(ratio)
    shown = {name: curves[name] for name in ("gkquant, eps 0.01", "tdigest")}

    Path("build").mkdir(exist_ok=True)
    Path("build/time.svg").write_text(charts.time_chart(ratios))
    Path("build/error.svg").write_text(charts.error_chart(resources.PHIS, shown, 0.01))
    print("\nThe charts are build/time.svg and build/error.svg.")


def main(wanted: str) -> None:
    bench = Bench()
    times = speed.measure(bench, wanted)
    tables = [times]
    curves: dict[str, list[float]] = {}
    if wanted in ("", "accuracy"):
        table, curves = resources.accuracy(bench)
        tables.append(table)
    for part in resources.memory, resources.spilling, resources.cancelling:
        if wanted in ("", part.__name__):
            tables.append(part(bench))

    if not any(tables):
        sys.exit(f'No part of the benchmark matches "{wanted}".')
    for table in tables:
        show(table)
    if not wanted:
        draw(times, curves)


if __name__ == "__main__":
    main(" ".join(sys.argv[1:]))
