"""The timed workloads that ask a summary in row after row."""

from collections.abc import Iterator

from race import Work
from workloads import LATENCY, VALUE, Bench, rows

SIZES = (20_000, 200_000)
ROUNDS = 9

# What is asked of each row's summary s.  The summary of all the rows is "whole".
QUESTIONS = {
    "gk_mad": "gk_mad(s)",
    "gk_trimmed_mean": "gk_trimmed_mean(s, 0.1, 0.9)",
    "gk_ks_distance": "gk_ks_distance(s, whole)",
    "gk_error": "gk_error(s)",
    "gk_quantile_hazen": "gk_quantile_hazen(s, w / 100)",
    "gk_rank_bounds": "(gk_rank_bounds(s, v)).low",
    "gk_quantiles_cont": "gk_quantiles_cont(s, ARRAY[w / 100])",
}

# Functions that rank v in the one summary of a table.
BODIES = {
    "sql": "SELECT gk_rank(s, v) FROM {table}",
    "plpgsql": "DECLARE r float8; BEGIN SELECT gk_rank(s, v) INTO r FROM {table}; RETURN r; END",
}


def ranks() -> Iterator[Work]:
    join = "SELECT sum({}) FROM lookups JOIN hundred USING (g)"
    yield Work("gk_rank against one of 100 summaries, eps 0.001", "the hash join",
               ("lookups", "hundred"), join.format("v"), join.format("gk_rank(s, v)"), rounds=7)
    crowded = "SELECT sum({}) FROM few_lookups JOIN hundred_large USING (g)"
    in_order = crowded.replace("few_lookups", "(TABLE few_lookups ORDER BY g OFFSET 0) l")
    for name, query, work_mem in [("", crowded, "4MB"), (", work_mem 16 MB", crowded, "16MB"),
                                  (", rows in the summaries' order", in_order, "4MB")]:
        yield Work(f"gk_rank against more summaries than the cache holds{name}", "the join",
                   ("few_lookups", "hundred_large"), crowded.format("v"),
                   query.format("gk_rank(s, v)"), rounds=5, work_mem=work_mem)
    for name, table in ("200,000", "small"), ("2 million", "medium"):
        yield Work(f"gk_rank of {name} rows against their exact summary", "cume_dist", (table,),
                   f"SELECT sum(r) FROM (SELECT cume_dist() OVER (ORDER BY v) AS r FROM {table}) t",
                   f"SELECT sum(gk_rank(s, v)) FROM {table}, "
                   f"(SELECT gk_summary(v, 1, 0) AS s FROM {table}) a", rounds=5)


def in_functions(bench: Bench) -> Iterator[Work]:
    small, large = (bench.define(f"entries_{entries}", f"SELECT gk_summary({VALUE}, 1, 0) AS s "
                                                       f"FROM generate_series(1, {entries})")
                    for entries in (20, 8000))
    query = "SELECT sum(rank_in_{}(v)) FROM regions_20000"
    for language, body in BODIES.items():
        functions = (f"CREATE OR REPLACE FUNCTION rank_in_{table}(v float8) RETURNS float8 "
                     f"LANGUAGE {language} STABLE AS '{body.format(table=table)}'"
                     for table in (small, large))
        yield Work(f"every row: gk_rank in a {language} function, 8,000 entries", "20 entries",
                   ("regions_20000", small, large), query.format(small), query.format(large),
                   rounds=ROUNDS, setup=";".join(functions))


def in_joins(bench: Bench) -> Iterator[Work]:
    """Each row meets the exact summary of its region, which is computed or comes from a table."""
    for count in SIZES:
        table = f"regions_{count}"
        summaries = (f"SELECT g, gk_summary(v, w, 0) AS s, (SELECT gk_summary(v, w, 0.01) "
                     f"FROM {table}) AS whole FROM {table} GROUP BY g")
        stored = bench.define(f"summaries_{count}", summaries)
        for kind, source in ("computed", f"({summaries})"), ("stored", stored):
            join = f"SELECT count({{}}) FROM {table} JOIN {source} a USING (g)"
            for name, call in QUESTIONS.items():
                yield Work(f"every row: {name} of {kind} summaries, {count:,} rows", "gk_rank",
                           (table, stored), join.format("gk_rank(s, v)"), join.format(call),
                           rounds=ROUNDS, work_mem="64MB")


def twins() -> Iterator[Work]:
    """Pairs of queries that should cost about the same."""
    for count in SIZES:
        table = f"regions_{count}"
        own = f"WITH c AS (SELECT gk_summary(v, {{}}, 0) AS s FROM {table}) "
        yield Work(f"every row: two copies of a summary, {count:,} rows", "one copy", (table,),
                   own.format(1) + f"SELECT sum(gk_rank(s, v) - gk_rank_below(s, v)) "
                                   f"FROM {table}, c",
                   own.format(1) + "SELECT sum(gk_rank((TABLE c), v) - gk_rank_below((TABLE c), v))"
                                   f" FROM {table}", rounds=ROUNDS)
        query = own + f"SELECT sum(gk_quantile_cont(s, w / 100)) FROM {table}, c"
        yield Work(f"every row: gk_quantile_cont, weights of 1e15, {count:,} rows", "weights of 1",
                   (table,), query.format(1), query.format("1e15"), rounds=ROUNDS)


def beside_large_summaries(bench: Bench) -> Iterator[Work]:
    """Small summaries and ones that exceed the cache's budget, in one query and apart."""
    for count, rounds in (250_000, ROUNDS), (2_500_000, 1):
        table = bench.define(f"homes_{count}", rows(count, group="floor(20 * random())::integer"))
        groups = bench.define(f"home_groups_{count}", "SELECT g, gk_summary(v, w, 0.001) AS s "
                                                      f"FROM {table} GROUP BY g")
        large = [f"gk_rank((SELECT gk_summary(v, {weight}, 0) FROM {table}), v)"
                 for weight in ("w", "1")]
        for small in "gk_rank(s, v)", "gk_mad(s)":
            for others, name in (large[:1], "one large summary"), (large, "two large summaries"):
                query = f"SELECT sum({{}}) FROM {table} JOIN {groups} USING (g)"
                apart = [query.format(small), *(f"SELECT sum({call}) FROM {table}"
                                                for call in others)]
                yield Work(f"cache: {small} of 20 groups and {name}, {count:,} rows",
                           "separate queries", (table, groups), ";".join(apart),
                           query.format(" + ".join([small, *others])), rounds=rounds)


def beside_baselines(bench: Bench) -> Iterator[Work]:
    """Each minute's summary is asked by one row, and its service's baseline by many."""
    baselines = bench.define(
        "baselines", f"SELECT i % 10 AS service, gk_summary({LATENCY}, 1, 0) AS usual "
                     "FROM generate_series(1, 100000) i GROUP BY 1")
    minutes = bench.define(
        "service_minutes", f"SELECT i / 100 % 10 AS service, gk_tail_summary({LATENCY}, 1, 0.01) "
                           "AS s FROM generate_series(0, 5999999) i GROUP BY i / 100")
    query = f"SELECT {{}} FROM {minutes} JOIN {baselines} USING (service)"
    p50, p99 = (f"sum(gk_quantile(s, {phi}) / gk_quantile(usual, {phi}))" for phi in (0.5, 0.99))
    yield Work("cache: p50 and p99 of 60,000 minutes against ten baselines", "p50 alone",
               (minutes, baselines), query.format(p50), query.format(f"{p50}, {p99}"),
               rounds=ROUNDS)


def workloads(bench: Bench) -> list[Iterator[Work]]:
    return [ranks(), in_functions(bench), in_joins(bench), twins(),
            beside_large_summaries(bench), beside_baselines(bench)]
