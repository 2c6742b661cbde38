"""Usage: random_rewrites.py QUERIES [SEED]

Runs random queries with gkquant_rewrite and without it.  They must give the same
rows in the same order, or the same SQLSTATE.  Each plan must have been rewritten,
or else left alone if the manual says so.  The test goes on until each of KINDS has
come up.
"""

import platform
import sys
from collections import Counter
from random import Random

from psql import Session
from random_percentiles import (COLUMNS, CONTINUOUS, SETUP, SHAPES, Percentiles, random_query,
                                random_settings)

LEFT_ALONE = {"invalid", "DESC"}
if platform.machine() not in ("x86_64", "amd64", "i686"):
    LEFT_ALONE.add("cont of an array")

KINDS = {*SHAPES, *LEFT_ALONE, *(f"disc of {column}" for column in COLUMNS),
         *(f"cont of {column}" for column in CONTINUOUS), "parameter", "array", "NULL fraction",
         "two dimensions", "cont of an array", "FILTER", "parallel", "hashed", "shared"}
PLAN_KINDS = {"parallel": "Partial ", "hashed": "HashAggregate", "shared": "[2]"}

# No seed should need this many queries to meet every kind.
PATIENCE = 3000


def outcome(session: Session, query: Percentiles, enabled: str) -> tuple[list[str], str]:
    """Returns the rows or the SQLSTATE of the prepared query, and its plan."""
    execute = "EXECUTE q" + (f"({', '.join(query.parameters)})" if query.parameters else "")
    session.run(f"SET gkquant_rewrite.enabled = {enabled}")
    plan = "\n".join(session.run(f"EXPLAIN (VERBOSE, COSTS OFF) {execute}"))
    output = session.attempt(execute)
    if output.error:
        return [output.error], plan
    return sorted(output.rows) if "grouping sets" in query.kinds else output.rows, plan


def check(session: Session, query: Percentiles) -> set[str]:
    """Returns the kinds that the query has put to the test."""
    types = f"({', '.join('float8' for _ in query.parameters)})" if query.parameters else ""
    session.run(f"DEALLOCATE ALL; PREPARE q {types} AS {query.sql}")
    wanted, original_plan = outcome(session, query, "off")
    got, plan = outcome(session, query, "on")

    assert got == wanted, "the first difference is " + str(next(
        (pair for pair in zip(got, wanted) if pair[0] != pair[1]), "in the number of rows"))
    assert "percentile_" in original_plan, original_plan
    if query.kinds & LEFT_ALONE:
        assert plan == original_plan, plan
        return query.kinds & LEFT_ALONE
    assert "weighted_quantiles" in plan and "WITHIN GROUP" not in plan, plan
    return query.kinds | {kind for kind, sign in PLAN_KINDS.items() if sign in plan}


def main(count: int, seed: int) -> None:
    session = Session()
    session.run(f"{SETUP}; LOAD 'gkquant_rewrite'; SET plan_cache_mode = force_custom_plan;"
                "SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET jit = off;"
                "SET min_parallel_table_scan_size = 0")
    seen: Counter[str] = Counter()
    done = 0
    while done < count or (KINDS - set(seen) and done < PATIENCE):
        done += 1
        random = Random(f"{seed} {done}")
        settings = random_settings(random)
        query = random_query(random)
        session.run(settings)
        try:
            seen.update(check(session, query))
        except AssertionError as problem:
            sys.exit(f"{settings};\n{query.sql};\nparameters: {query.parameters}\n{problem}\n"
                     f"FAILED random rewrites: seed {seed}, query {done}")

    if missing := KINDS - set(seen):
        sys.exit(f"FAILED random rewrites: seed {seed} never gave {sorted(missing)}")
    print(f"ok random rewrites: {done} queries with seed {seed}, {seen['parallel']} in parallel")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
