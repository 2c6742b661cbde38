"""A call on the same summary in row after row must make no pass over that summary.

Run the server under callgrind, as scripts/development.mk does.  That counts
instructions, so the load on the machine does not matter.  It writes the count
to a new file, and starts again, whenever the SQL function version() runs.
"""

import os
import re
import sys
from pathlib import Path

from psql import Session

# A summary of LARGE doubles has more than 64 kB, and so is not compared in full.
SMALL, LARGE = 20, 9000
FEW_ROWS, MORE_ROWS = 20, 120

# A search of the large summary takes three times as long, but a pass takes 450 times.
MAX_RATIO = 2

CALLS = [
    "gk_quantile(s, v)", "gk_quantile_upper(s, v)", "gk_quantile_mid(s, v)",
    "gk_quantile_cont(s, v)", "gk_quantile_cont(heavy, v)", "gk_quantiles(s, ARRAY[v])",
    "gk_quantiles_cont(heavy, ARRAY[v])", "gk_quantile_hazen(s, v)", "gk_rank_bounds(s, v)",
    "gk_quantile_bounds(s, v)", "gk_rank(s, v)", "gk_rank_below(s, v::text)",
    "gk_ranks(s, ARRAY[v])", "(SELECT sum(weight) FROM gk_histogram(s, 2))",
    "gk_total_weight(s) + gk_count(s) + gk_eps(s) + gk_has_tails(s)::integer + gk_error(s, v)",
    "gk_mad(s) + gk_error(s) + gk_trimmed_mean(s, 0.1, 0.9) + gk_trimmed_mean(s, 0.2, 0.8)",
    "gk_ks_distance(s, heavy) + gk_ks_distance((SELECT s FROM {stored} LIMIT 1), s)",
]

# The table {stored} has two summaries of each kind, and the rows take turns between them.
COMPUTED = "SELECT g, s * 1 AS s, heavy * 1 AS heavy FROM {stored} OFFSET 0"
QUERIES = [
    *(f"SELECT count({call}) FROM {{rows}} JOIN {{stored}} USING (g)" for call in CALLS),
    "SELECT count(gk_rank(a.s, v) + gk_rank(b.s, v) + gk_mad(a.s) + gk_mad(b.s))"
    f" FROM {{rows}} JOIN ({COMPUTED}) a USING (g) JOIN ({COMPUTED}) b USING (g)",
    "WITH c AS (SELECT s * 1 FROM {stored} WHERE g = 0) SELECT count(gk_rank((TABLE c), v)"
    " + gk_rank_below((TABLE c), v) + gk_quantile((TABLE c), v)) FROM {rows}",
    "SELECT count(in_{stored}(g, v)) FROM {rows}",
    "SELECT count(gk_rank(s, v) + gk_mad(s)) FROM (SELECT v, gk_merge(s) OVER () AS s"
    " FROM {rows} LEFT JOIN {stored} ON i = {stored}.g) t",
]


def prepare(session: Session) -> None:
    session.run("SET jit = off; SET enable_nestloop = off; SET enable_mergejoin = off;"
                "SET plan_cache_mode = force_generic_plan")
    for count in SMALL, LARGE:
        session.run(f"""
            CREATE TABLE summaries_{count} AS
            SELECT g, gk_summary(sin(i + g), 1e6, 0) AS s, gk_summary(cos(i + g), 1e15, 0) AS heavy
            FROM generate_series(0, 1) g, generate_series(1, {count}) i GROUP BY g;
            ANALYZE summaries_{count} (g);
            CREATE FUNCTION in_summaries_{count}(wanted integer, v float8) RETURNS float8
            LANGUAGE sql STABLE
            AS 'SELECT gk_rank(s, v) + gk_mad(s) FROM summaries_{count} WHERE g = wanted'""")
    assert session.run(f"SELECT min(length(s::bytea)) > 65536 FROM summaries_{LARGE}") == ["t"]
    for count in FEW_ROWS, MORE_ROWS:
        session.run(f"CREATE TABLE rows_{count} AS SELECT i, i % 2 AS g, abs(sin(i)) AS v"
                    f" FROM generate_series(0, {count - 1}) i")


def instructions(session: Session, query: str) -> int:
    pid, = session.run("SELECT pg_backend_pid()")
    session.run(f"SELECT version(); {query}; SELECT version()")
    dumps = Path(os.environ["SERVER_HOME"]).glob(f"counts.{pid}.*")
    latest = max(dumps, key=lambda path: int(path.suffix[1:]))
    return int(re.findall(r"^summary: (\d+)", latest.read_text(), re.MULTILINE)[0])


def cost_of_row(session: Session, query: str, entries: int) -> float:
    """The difference leaves out what is done only once.  The first run fills the catalog caches."""
    _, few, more = (
        instructions(session, query.format(rows=f"rows_{count}", stored=f"summaries_{entries}"))
        for count in (FEW_ROWS, FEW_ROWS, MORE_ROWS))
    return (more - few) / (MORE_ROWS - FEW_ROWS)


def main() -> None:
    session = Session()
    prepare(session)
    failures = 0
    for query in QUERIES:
        small, large = (cost_of_row(session, query, entries) for entries in (SMALL, LARGE))
        if not 0 < large <= MAX_RATIO * small:
            print(f"FAILED {query}\n  {small:.0f} instructions a row, but {large:.0f} if large")
            failures += 1
    print(f"{'FAILED' if failures else 'ok'} {len(QUERIES)} queries without a pass for each row")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
