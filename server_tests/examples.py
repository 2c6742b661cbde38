"""Runs the SQL examples of Markdown pages, and compares the output that they show.

A page's sql blocks run in order, in one transaction that is rolled back.  Each
must print what the next block shows if that is a text block, and otherwise
nothing.  A block that follows the line <!-- not run --> is skipped.
"""

import difflib
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^(<!-- not run -->\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
END = "-- end of example --"


def examples_in(page: Path) -> list[tuple[str, str]]:
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(sql, shown if next_kind == "text" else "")
            for (skip, kind, sql), (_, next_kind, shown) in zip(blocks, blocks[1:] + [("",) * 3])
            if kind == "sql" and not skip]


def lines_of(output: str) -> list[str]:
    return [line.rstrip() for line in output.splitlines() if line.strip()]


def count_failures(page: Path) -> int:
    examples = examples_in(page)
    script = "BEGIN; SET TimeZone = 'UTC';\n" + "".join(
        f"{sql}\\echo {END}\n" for sql, _ in examples)
    printed = subprocess.run(
        ["psql", "-qX", "-P", "footer=off"], input=script, encoding="utf-8",
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=True).stdout.split(END)

    failures = 0
    for (sql, shown), output in zip(examples, printed[:-1], strict=True):
        difference = list(difflib.unified_diff(
            lines_of(shown), lines_of(output), "shown", "printed", lineterm=""))
        if difference:
            print(f"FAILED {page}", sql, *difference, sep="\n")
            failures += 1
    if examples and not failures:
        print(f"ok {page}: {len(examples)} examples")
    return failures


if __name__ == "__main__":
    sys.exit(sum(count_failures(Path(name)) for name in sys.argv[1:]) > 0)
