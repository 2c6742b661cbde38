"""Runs the manual's own recipes on the inputs of untidy_cases.py.

A case's tables take the place of the manual's examples.  It runs in a
transaction that is rolled back.
"""

import math
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from examples import BLOCK
from psql import Session
from untidy_cases import CASES, Case

DOCS = Path(__file__).parent.parent / "docs"


def statements_in(section: str) -> list[str]:
    """The SQL under a heading, which is given as page#heading."""
    page, heading = section.split("#")
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8").split(f"\n## {heading}\n")[1]
    blocks = [sql for _, kind, sql in BLOCK.findall(text.split("\n## ")[0]) if kind == "sql"]
    return [statement.strip() for statement in "".join(blocks).split(";\n")[:-1]]


def rows_of(session: Session, case: Case) -> list[str]:
    """The rows of the case's query, or else of the recipe's query that it picks."""
    session.run(f"BEGIN; SET LOCAL TimeZone = '{case.zone}'")
    for table, rows in case.tables.items():
        session.run(f"CREATE TABLE {table} AS {rows}")
    names = "|".join(table.split()[0] for table in case.tables)

    results = []
    for statement in (each for section in case.sections for each in statements_in(section)):
        if not re.match(rf"(CREATE TABLE|INSERT INTO) ({names})\b", statement):
            rows_got = session.run(statement.replace(*case.edit))
            results += [rows_got] * statement.startswith("SELECT")
    got = session.run(case.query) if case.query else results[case.pick]
    session.run("ROLLBACK")
    return got


def check_writers(session: Session) -> None:
    """Upserts whose plans group in different orders do not deadlock, or mind a NULL."""
    create, upsert = statements_in("rollups#Keep it current")
    session.run(f"{create}; CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql"
                " AS 'BEGIN PERFORM pg_sleep(0.02); RETURN NEW; END';"
                "CREATE TRIGGER slowly BEFORE INSERT ON by_service"
                " FOR EACH ROW EXECUTE FUNCTION slowly()")

    def write(avoided: str) -> None:
        Session().run("CREATE TEMP TABLE requests AS SELECT i::text AS service, 2 AS latency,"
                      " 3 AS hits FROM generate_series(1, 30) i;"
                      f"SET enable_{avoided} = off; {upsert}; UPDATE requests SET latency = NULL;"
                      f"{upsert}")

    with ThreadPoolExecutor() as pool:
        list(pool.map(write, ["sort", "hashagg"]))
    assert session.run("SELECT sum(total), sum(gk_count(s)) FROM by_service") == ["360|60"]


def check_counts(session: Session) -> None:
    """A histogram with chosen edges gives whole counts, which agrees() would not notice."""
    for below in range(1, 50):
        case = Case(["recipes#A histogram"],
                    {"latencies (ms, hits)": f"VALUES (1, {below}), (50, 1)"}, [], pick=1)
        assert rows_of(session, case) == [f"0|35|{below}", "35|Infinity|1"], below


def check_long_run(session: Session) -> None:
    """Thousands of periods of decay and upserts.  One service falls silent, and one has only 0s."""
    _, upsert = statements_in("rollups#Keep it current")
    decay = ";".join(statements_in("rollups#Decay"))
    session.run(f"""
        DROP TRIGGER slowly ON by_service; TRUNCATE by_service;
        CREATE TEMP TABLE requests AS SELECT unnest('{{busy, silent, zero}}'::text[]) AS service,
                                             7::float8 AS latency, 3 AS hits;
        DO $$ BEGIN
          FOR period IN 1..3000 LOOP
            {decay}; {upsert};
            DELETE FROM requests WHERE service = 'silent';
            UPDATE requests SET latency = (100 + sin(period)) * (service = 'busy')::integer;
            COMMIT;
          END LOOP;
        END $$""")

    # The weight tends to 3 / (1 - 0.25), and a summary holds little more than what has not faded.
    assert session.run(
        "SELECT service, gk_total_weight(s)::real, round(total / gk_total_weight(s) / 100),"
        " round(gk_quantile(s, 0.5) / 100), length(s::bytea) < 10000 FROM by_service ORDER BY 1"
    ) == ["busy|4|1|1|t", "zero|4|0|0|t"]
    for wrong in "gk_summary(1, 1, 0.01)", "gk_tail_summary(1, 1, 0.02)":
        assert session.attempt(f"INSERT INTO by_service SELECT 'new', {wrong}").error == "23514"


def check_refresh() -> None:
    """A concurrent refresh rewrites no day, though the minutes are stored in another order."""
    *_, days, _ = statements_in("rollups#Build the levels")
    minutes = ("SELECT to_timestamp(60 * m) AS minute, 'api' AS service,"
               " gk_tail_summary(sin(m * i), 1, 0.01) AS s"
               " FROM generate_series(1, 500) m, generate_series(1, 50) i GROUP BY m")
    session = Session()
    before = session.run(f"BEGIN; CREATE TABLE by_minute AS {minutes} ORDER BY m; {days};"
                         "CREATE UNIQUE INDEX ON by_day (day, service); SELECT ctid FROM by_day")
    assert before and before == session.run(
        f"TRUNCATE by_minute; INSERT INTO by_minute {minutes} ORDER BY m DESC;"
        "REFRESH MATERIALIZED VIEW CONCURRENTLY by_day; SELECT ctid FROM by_day")
    session.close()


def check_statistics(session: Session) -> None:
    """With its statistics, the rollup of 200,000 different timestamps hashes its 200 groups."""
    *steps, minutes, _, _ = statements_in("rollups#Build the levels")
    session.run("BEGIN; CREATE TABLE requests AS SELECT to_timestamp(i * 0.06) AS at, 1 AS latency,"
                " 1 AS hits, text 'api' AS service FROM generate_series(1, 200000) i;"
                "ANALYZE requests")
    assert "HashAggregate" not in "".join(session.run(f"EXPLAIN {minutes}"))
    assert "HashAggregate" in "".join(session.run(f"{';'.join(steps)}; EXPLAIN {minutes}"))
    session.run("ROLLBACK")


def agrees(got: str, wanted: str) -> bool:
    """Numbers need to agree only as far as a real does."""
    try:
        return math.isclose(float(got), float(wanted), rel_tol=1e-6)
    except ValueError:
        return got == wanted


def fields(rows: list[str]) -> list[str]:
    return re.split(r"([|{},\n])", "\n".join(rows))


def main() -> None:
    session = Session()
    failures = 0
    for case in CASES:
        got = rows_of(session, case)
        if len(fields(got)) != len(fields(case.wanted)) or not all(
                map(agrees, fields(got), fields(case.wanted))):
            print(f"FAILED {case}\n  got {got}")
            failures += 1
    check_counts(session)
    check_statistics(session)
    check_refresh()
    check_writers(session)
    check_long_run(session)
    print(f"{'FAILED' if failures else 'ok'} {len(CASES)} recipes on untidy input")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
