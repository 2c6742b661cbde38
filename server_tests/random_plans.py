"""Usage: random_plans.py SECONDS [SEED]

Runs random transactions against a throw-away server, and compares every answer
with one from plain SQL.  After each transaction, pgsql_tmp must be empty.  The
test goes on until each of KINDS has come up, and fails if that takes too long.

The seed fixes the SQL, but not which worker gets which rows.
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

from psql import Output, Session
from random_queries import Query, random_query, random_settings

KINDS = {
    "parallel", "partitionwise", "hashed", "sorted", "grouping sets", "window", "FILTER",
    "correlated subquery", "nested loop", "LIMIT", "rescanned partial aggregate",
    "in an SQL function", "in a PL/pgSQL function", "in a worker", "parallel in parallel",
    "several cursors", "cursor after a failed one", "error", "cancel", "savepoint rolled back",
    "spilled", "exported", "hardened", "column as_double", "column as_numeric", "column as_text",
    "many merges", "spilled merge", "ordered call", "cursors on one plan",
}

# The planner has these from PostgreSQL 19.
EAGER_KINDS = {"partial aggregate below a join"}

# A slow machine may need this many transactions to meet every kind, however long they take.
PATIENCE = 1500

DIVISION_BY_ZERO = "22012"
CANCELED = "57014"
ERRORS = ["", DIVISION_BY_ZERO, CANCELED]

# A query runs by itself, in an SQL function, or in a PL/pgSQL function of this parallel safety.
FUNCTIONS = ["", "", "sql", "unsafe", "restricted", "restricted", "safe"]

CONNECTION_SETTINGS = ("SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET jit = off;"
                       "SET min_parallel_table_scan_size = 0; SET client_min_messages = debug1;"
                       "SET statement_timeout = '2min'")


def kinds_of(node: dict[str, Any], above: frozenset[str] = frozenset()) -> Iterator[str]:
    """The kinds that apply to the aggregates in a plan.  above has those of the node's parents."""
    kind = node["Node Type"]
    above |= {name for name, holds in [
        ("parallel", kind.startswith("Gather")),
        ("partitionwise", kind.endswith("Append")),
        ("LIMIT", kind == "Limit"),
        ("correlated subquery", node.get("Parent Relationship") == "SubPlan"),
    ] if holds}

    if kind == "WindowAgg":
        yield "window"
    elif kind == "Aggregate":
        yield from above
        yield "grouping sets" if "Grouping Sets" in node else node["Strategy"].lower()
        if node["Partial Mode"] == "Partial" and above & {"correlated subquery", "nested loop"}:
            yield "rescanned partial aggregate"
        if node["Partial Mode"] == "Partial" and "join below a final aggregate" in above:
            yield "partial aggregate below a join"
        if node["Partial Mode"] == "Finalize":
            above |= {"final aggregate"}
    elif "Join Type" in node and "final aggregate" in above:
        above |= {"join below a final aggregate"}
    for child in node.get("Plans", []):
        is_inner = kind == "Nested Loop" and child["Parent Relationship"] == "Inner"
        yield from kinds_of(child, above | {"nested loop"} if is_inner else above)


@dataclass
class Statement:
    """A query, or a cursor that is being read."""

    sql: str
    query: Query
    may_raise: str
    kinds: set[str]
    rows: list[str] = field(default_factory=list)


class Tester:
    def __init__(self) -> None:
        self.random = Random(0)
        self.seen: Counter[str] = Counter()
        self.functions = 0
        oracle = Session()
        oracle.run("SET max_parallel_workers_per_gather = 0; SET jit = off; SET work_mem = '64MB'")
        self.plain = cache(oracle.run)
        self.settings = set(oracle.run("SELECT name FROM pg_settings"))
        self.wanted = KINDS | EAGER_KINDS if "enable_eager_aggregate" in self.settings else KINDS
        self.explainer = Session()
        self.explainer.run(CONNECTION_SETTINGS)
        self.connect()

    def connect(self) -> None:
        """A new connection has not loaded the library, which can then happen in mid-query."""
        self.database = self.random.choice(["postgres", "postgres", "hardened"])
        self.session = Session(self.database)
        self.pid = self.session.run(f"{CONNECTION_SETTINGS}; SELECT pg_backend_pid()")[0]

    def plan(self, sql: str) -> str:
        """A session of its own explains, since that would load the library."""
        return "".join(self.explainer.run(f"EXPLAIN (FORMAT JSON) {sql}"))

    def wrap(self, sql: str, how: str, kinds: set[str]) -> str:
        """Returns a query with the same rows, which runs sql in one of the FUNCTIONS."""
        if how == "sql":
            self.functions += 1
            self.session.run(f"CREATE FUNCTION f{self.functions}() RETURNS text[] LANGUAGE sql"
                             f" AS $q$SELECT ARRAY({sql})$q$")
            kinds.add("in an SQL function")
            return f"SELECT unnest(f{self.functions}())"
        if not how:
            return sql

        sql = f"SELECT run_{how}($q${sql}$q$) AS result FROM facts WHERE i = 7"
        kinds.add("in a PL/pgSQL function")
        if "Gather" in self.plan(sql):
            if how == "safe":
                kinds -= {"parallel"}
                kinds.add("in a worker")
            elif "parallel" in kinds:
                kinds.add("parallel in parallel")
        return f"SELECT unnest(result) FROM ({sql} OFFSET 0) t"

    def statement(self, query_seed: float, errors: list[str], functions: list[str]) -> Statement:
        """Returns the query for that seed, with one of errors, in one of functions."""
        may_raise = self.random.choice(errors)
        stumble = f"stumble({self.pid if may_raise == CANCELED else 0})"
        is_early = may_raise and self.random.random() < 0.5
        trap = f"(i <> 23500 OR {stumble})" if is_early else "true"
        query = random_query(Random(query_seed), trap)
        sql = query.sql
        if may_raise and not is_early:
            sql = f"SELECT line || {stumble} FROM ({sql} OFFSET 0) t (line)"

        kinds = set(kinds_of(json.loads(self.plan(sql))[0]["Plan"])) | query.features
        sql = self.wrap(sql, self.random.choice(functions), kinds)
        return Statement(sql, query, may_raise, kinds | {self.database})

    def execute(self, statement: Statement, sql: str) -> Output:
        """Runs sql for a statement under a savepoint, and collects its rows."""
        self.session.run("SAVEPOINT step")
        output = self.session.attempt(sql)
        assert output.error in ("", statement.may_raise), output.text
        is_undone = output.error or self.random.random() < 0.2
        self.session.run("ROLLBACK TO step" if is_undone else "RELEASE step")

        statement.rows += output.rows
        self.seen.update(kind for kind, holds in [
            ("error", output.error == DIVISION_BY_ZERO),
            ("cancel", output.error == CANCELED),
            ("savepoint rolled back", is_undone),
            ("spilled", "not fit in memory" in output.text),
            ("spilled merge", "gk_merge writes" in output.text),
            ("exported", "passes on" in output.text),
        ] if holds)
        return output

    def check(self, statement: Statement, is_whole: bool) -> None:
        """Compares a statement's rows so far with plain SQL's."""
        least, most = self.plain(statement.query.least), self.plain(statement.query.most)
        problem = f"{statement.sql}\ngot {statement.rows}, wanted from {least} to {most}"
        assert len(statement.rows) == len(least) or not is_whole, problem
        for lines in zip(statement.rows, least, most):
            (keys, _, got), (true_keys, _, low), (_, _, high) = (x.rpartition(" ") for x in lines)
            assert keys == true_keys, problem
            assert got == low == "" or got and low and int(low) <= int(got) <= int(high), problem
        if is_whole:
            self.seen.update(statement.kinds)

    def read_cursors(self) -> None:
        """Reads a few cursors in turns, a row at a time.  They often have the same query."""
        seeds = [self.random.random()] * 3 + [self.random.random()]
        cursors = {f"c{len(self.session.history)}_{i}": self.statement(
            self.random.choice(seeds), ERRORS if i > 1 else [""], FUNCTIONS[:4] + ["sql"] * i)
            for i in range(4)}
        openers: dict[str, str] = {}
        shares_plans = self.random.random() < 0.5
        for name, cursor in cursors.items():
            if not shares_plans:
                self.session.run(f"DECLARE {name} NO SCROLL CURSOR FOR {cursor.sql}")
            elif cursor.sql in openers:
                self.session.run(f"SELECT {openers[cursor.sql]}('{name}')")
                self.seen["cursors on one plan"] += 1
            else:
                self.functions += 1
                openers[cursor.sql] = opener = f"f{self.functions}"
                self.session.run(f"SELECT create_opener('{opener}', $o${cursor.sql}$o$);"
                                 f"SELECT {opener}('{name}')")
            cursor.kinds -= {"parallel", "parallel in parallel", "in a worker"}

        has_failed = False
        while cursors and self.random.random() < 0.95:
            name, cursor = self.random.choice(list(cursors.items()))
            output = self.execute(cursor, f"FETCH {name}")
            self.check(cursor, not output.error and not output.rows)
            if output.rows:
                self.seen.update(["several cursors"] * (len(cursors) > 1)
                                 + ["cursor after a failed one"] * has_failed)
            else:
                has_failed |= bool(output.error)
                del cursors[name]

    def transaction(self, seed: str) -> None:
        self.random.seed(seed)
        if self.random.random() < 0.3:
            self.session.close()
            self.connect()
        settings = random_settings(self.random, self.settings)
        self.explainer.run(f"BEGIN; {settings}")
        self.session.history = [f"\\connect {self.database}", f"{CONNECTION_SETTINGS};"]
        self.session.run(f"BEGIN; {settings}")

        for _ in range(self.random.randint(1, 3)):
            if self.random.random() < 0.25:
                self.read_cursors()
            else:
                statement = self.statement(self.random.random(), ERRORS + [""] * 4, FUNCTIONS)
                self.check(statement, not self.execute(statement, statement.sql).error)

        self.session.run(self.random.choice(["COMMIT", "ROLLBACK"]))
        self.explainer.run("COMMIT")
        left = self.session.run("SELECT pg_ls_dir('base/pgsql_tmp', true, false)")
        assert not left, f"left in pgsql_tmp: {left}"


def main(seconds: float, seed: int) -> None:
    setup = Session()
    setup.run(f"\\i {Path(__file__).with_suffix('.sql')}\nSELECT")
    setup.close()

    tester = Tester()
    end = time.monotonic() + seconds
    done = 0
    while time.monotonic() < end or (tester.wanted - set(tester.seen) and done < PATIENCE):
        done += 1
        try:
            tester.transaction(f"{seed} {done}")
        except AssertionError as problem:
            sys.exit("\n".join([*tester.session.history, str(problem),
                                f"FAILED random plans: seed {seed}, transaction {done}"]))

    print(", ".join(f"{kind}: {tester.seen[kind]}" for kind in sorted(tester.wanted)))
    if missing := tester.wanted - set(tester.seen):
        sys.exit(f"FAILED random plans: seed {seed} never gave {sorted(missing)}")
    print(f"ok random plans: {done} transactions with seed {seed}")


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
