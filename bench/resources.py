"""Rank error, stored bytes, memory, and how soon a cancel takes effect."""

from session import progress
from speed import GROUPED, SCAN, SUM, Row, ours
from workloads import Bench

PHIS = [i / 200 for i in range(1, 200)] + [0.999, 0.9999]


def rank_errors(bench: Bench, name: str, eps: float) -> list[float]:
    """At each of PHIS, how far phi is from the ranks that the answer covers."""
    table = bench.table("shuffled")
    ranks = bench.table("ranks", f"SELECT v, sum(w) OVER (ORDER BY v) / sum(w) OVER () AS upto "
                                 f"FROM {table}")
    bench.run(f"CREATE INDEX IF NOT EXISTS ranks_by_value ON {ranks} (v)")
    phis = f"ARRAY{PHIS}::float8[]"
    rank = f"(SELECT upto FROM {ranks} WHERE v {{}} answer ORDER BY v DESC LIMIT 1)"
    answers = SCAN.format(call=bench.sketches[name].quantiles.format(phis=phis, eps=eps),
                          table=table)
    return [float(line) for line in bench.run(
        f"SELECT greatest(0, {rank.format('<')} - phi, phi - {rank.format('<=')}) "
        f"FROM unnest({phis}, ({answers})) u (phi, answer)").split()]


def accuracy(bench: Bench) -> tuple[list[Row], dict[str, list[float]]]:
    contenders = [("gkquant", eps) for eps in (0.01, 0.001, 0.0001)]
    contenders += [(name, 0) for name in bench.sketches if name != "gkquant"]
    table, curves = [], {}
    for name, eps in contenders:
        label = f"{name}, eps {eps}" if eps else name
        progress(f"accuracy of {label}")
        errors = curves[label] = rank_errors(bench, name, eps)
        build = bench.sketches[name].build.format(eps=eps)
        size = f"SELECT pg_column_size({build}) FROM "
        table.append({
            "sketch": label,
            "worst rank error": f"{max(errors):.5f}",
            "at phi 0.9999": f"{errors[-1]:.6f}",
            "stored bytes": f"{int(bench.run(size + 'shuffled')):,}",
            "with fractional weights": f"{int(bench.run(size + FRACTIONAL)):,}" if eps else "",
        })
    return table, curves


FRACTIONAL = "(SELECT v, w / 7 AS w FROM shuffled) fractional"


def memory(bench: Bench) -> list[Row]:
    """The peak that EXPLAIN reports, hash table included, over the groups."""
    def per_group(call: str, table: str, groups: int) -> str:
        peak, _ = bench.hash_aggregate(GROUPED.format(call=call, table=table))
        return f"{peak // groups:,}"

    def one_group(name: str, limit: str = "ALL") -> str:
        return f"(SELECT v, w, w > 0 AS g FROM {bench.table(name)} LIMIT {limit}) everything"

    table = []
    for work, source, groups, eps, peers in [
        ("1,000 groups of 2,000 to 5,000 rows", bench.table("long_groups"), 1000, 0.01, True),
        ("200,000 groups of 10 rows", bench.table("short_groups"), 200_000, 0.01, True),
        ("25,000 groups of one row", bench.table("single_rows"), 25_000, 1e-6, False),
        ("5 million rows", one_group("shuffled"), 1, 0.001, False),
        ("50 million rows", one_group("large"), 1, 0.001, False),
        ("1 million numerics", f"(SELECT v::numeric, w, g FROM {one_group('large', '1e6')}) n",
         1, 0.001, False),
        ("10 million numerics", f"(SELECT v::numeric, w, g FROM {one_group('large', '1e7')}) n",
         1, 0.001, False),
    ]:
        progress(f"memory for {work}")
        row = {"bytes for each group": f"{work}, eps {eps}", "sum": per_group(SUM, source, groups)}
        for name, sketch in bench.sketches.items():
            if peers or name == "gkquant":
                row[name] = per_group(sketch.quantile.format(eps=eps), source, groups)
        table.append(row)
    return table


def spilling(bench: Bench) -> list[Row]:
    source = bench.table("million_groups")
    table = []
    bench.run("SET work_mem = '4MB'")
    for name, call in ("sum", SUM), ("gkquant", ours(0.01)):
        progress(f"spilling {name}")
        peak, batches = bench.hash_aggregate(GROUPED.format(call=call, table=source))
        table.append({"a million groups of 5 rows in 8 MB": name,
                      "peak MB": f"{peak / 2**20:.1f}", "batches": str(batches)})
    bench.run("SET work_mem = '2GB'")
    return table


def cancelling(bench: Bench) -> list[Row]:
    """Times out each statement at 19 points along its run."""
    values = f"(SELECT * FROM {bench.table('large')} LIMIT 1e7) first_rows"
    bench.table("exact_parts", f"SELECT gk_summary(v, w, 0) AS s FROM {values} "
                               "GROUP BY w::integer % 10")
    bench.table("exact_one", "SELECT gk_merge(s) AS s FROM exact_parts")
    bench.table("for_jsonb", "SELECT gk_summary(i, 1, 0) AS s FROM generate_series(1, 250000) i")
    table = []
    for work, query in [
        ("exact quantile of 10 million values", SCAN.format(call=ours(0), table=values)),
        ("merging 10 million entries", "SELECT gk_count(gk_merge(s)) FROM exact_parts"),
        ("10 million entries to text and back",
         "SELECT gk_count(s::text::gk_summary) FROM exact_one"),
        ("histogram of 10 million buckets",
         "SELECT count(*) FROM for_jsonb, gk_histogram(s, 10000000)"),
        ("250,000 entries to jsonb", "SELECT pg_column_size(s::jsonb) FROM for_jsonb"),
    ]:
        progress(f"cancelling {work}")
        whole = bench.seconds(query)
        timeouts = [round(whole * step / 20, 3) for step in range(1, 20)]
        delays = [bench.seconds_with_timeout(query, timeout) - timeout for timeout in timeouts]
        table.append({"statement": work, "runs for ms": f"{whole * 1000:,.0f}",
                      "longest overrun of its timeout, ms": f"{max(delays) * 1000:.0f}"})
    return table
