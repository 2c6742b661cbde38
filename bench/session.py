"""One psql session, kept open so that every contender meets the same backend."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping

END = "-- end --"


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Session:
    def __init__(self) -> None:
        self._psql = subprocess.Popen(
            ["psql", "-qAtX", "-v", "ON_ERROR_STOP=1"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def run(self, sql: str) -> str:
        assert self._psql.stdin and self._psql.stdout
        print(f"{sql};\n\\echo {END}", file=self._psql.stdin, flush=True)
        lines: list[str] = []
        for line in self._psql.stdout:
            if line.strip() == END:
                return "".join(lines).strip()
            lines.append(line)
        raise RuntimeError(f"failed: {sql}")

    def seconds(self, sql: str) -> float:
        start = time.perf_counter()
        self.run(sql)
        return time.perf_counter() - start

    def seconds_with_timeout(self, sql: str, timeout: float) -> float:
        """A cancel that comes just too late hits the next statement: the empty SELECT."""
        self.run(f"SET statement_timeout = '{timeout}s'")
        return self.seconds(f"\\unset ON_ERROR_STOP\n{sql}; SELECT; RESET statement_timeout;\n"
                            "\\set ON_ERROR_STOP on\n")

    def race(self, queries: Mapping[str, str], rounds: int) -> dict[str, float]:
        """Runs the queries in turn, again and again.

        Returns for each the median of its time over the first one's in the
        same round, so that a drift in the machine's speed cancels out.
        """
        ratios: dict[str, list[float]] = {name: [] for name in queries}
        for _ in range(rounds):
            times = {name: self.seconds(sql) for name, sql in queries.items()}
            for name, seconds in times.items():
                ratios[name].append(seconds / next(iter(times.values())))
            progress("  " + ", ".join(
                f"{name} {seconds * 1000:.0f} ms" for name, seconds in times.items()))
        return {name: statistics.median(each) for name, each in ratios.items()}

    def hash_aggregate(self, sql: str) -> tuple[int, int]:
        """The peak bytes and the batches of a query's hash aggregate."""
        node = json.loads(self.run(
            f"SET enable_sort = off; EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) {sql};"
            "RESET enable_sort"))[0]["Plan"]
        while node.get("Strategy") != "Hashed":
            node = node["Plans"][0]
        return node["Peak Memory Usage"] * 1024, node["HashAgg Batches"]
