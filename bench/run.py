"""Runs the benchmark, and prints its tables in Markdown.

With no argument it runs everything, and draws the charts in build/.  An
argument picks one of PARTS or "charts", or the timed workloads whose names
contain it.
"""

import sys
from pathlib import Path

import accuracy
import charts
import day
import everyday
import lookups
import merging
import pitfalls
import resources
import rewrite
import speed
import windows
from race import Row, measure
from workloads import Bench

PARTS = (accuracy.errors_and_sizes, accuracy.bytes_for_tail, accuracy.interpolation,
         day.equal_accuracy, day.rollup_sizes, day.small_services, day.imported,
         merging.many_services, pitfalls.upserts, pitfalls.hash_spills,
         resources.largest, resources.memory, resources.frames, resources.cancelling,
         rewrite.rewrite_overhead)


def show(table: list[Row]) -> None:
    if not table:
        return
    columns = list(dict.fromkeys(column for row in table for column in row))
    print("\n| " + " | ".join(columns) + " |\n|" + "---|" * len(columns))
    for row in table:
        print("| " + " | ".join(row.get(column, "") for column in columns) + " |", flush=True)


def draw(bench: Bench, peers: list[Row]) -> None:
    ratios = {name: float(ratio) for name, ratio in list(peers[0].items())[2:]}
    Path("build").mkdir(exist_ok=True)
    Path("build/time.svg").write_text(charts.time_chart({"sum": 1.0, **ratios}))
    Path("build/error.svg").write_text(
        charts.error_chart(accuracy.CHART_PHIS, accuracy.curves(bench), 0.01))
    Path("build/day.svg").write_text(charts.day_chart(day.all_results(bench)))
    print("\nThe charts are time.svg, error.svg and day.svg, in build/.")


def main(wanted: str) -> None:
    bench = Bench()
    bench.use_defaults(True)
    tables = [measure(bench, works, wanted)
              for works in (*speed.at_default_settings(), *everyday.workloads(bench),
                            *lookups.workloads(bench), pitfalls.workloads(bench),
                            rewrite.workloads(bench))]
    tables.append([row | {"work": row["work"] + ", at default settings"}
                   for row in measure(bench, merging.workloads(bench), wanted)])
    bench.use_defaults(False)
    peers = measure(bench, speed.beside_peers(bench),
                    "random order" if wanted == "charts" else wanted)
    tables += [
        peers,
        measure(bench, merging.workloads(bench), wanted),
        measure(bench, windows.workloads(bench), wanted),
        *(part(bench) for part in PARTS if wanted in ("", part.__name__))]

    if not any(tables):
        sys.exit(f'No part of the benchmark matches "{wanted}".')
    for table in tables:
        show(table)
    if wanted in ("", "charts"):
        draw(bench, peers)


if __name__ == "__main__":
    main(" ".join(sys.argv[1:]))
