"""The timed workloads over whole tables and groups."""

from collections.abc import Iterator
from dataclasses import replace

from race import SLOW_ROUNDS, Work
from workloads import GKQUANT, Bench

SUM = "sum(v * w)"
DISC = "percentile_disc(0.5) WITHIN GROUP (ORDER BY v)"
MEDIAN = "weighted_median(v, w)"
SCAN = "SELECT {call} FROM {table}"
GROUPED = "SELECT count(q) FROM (SELECT {call} AS q FROM {table} GROUP BY g) groups"
EXACT = ("SELECT min(v) FROM (SELECT v, sum(w) OVER (ORDER BY v) AS upto FROM {table}) r "
         "WHERE upto >= (SELECT sum(w) / 2 FROM {table})")


def ours(eps: float) -> str:
    return GKQUANT.quantile.format(eps=eps)


def against(baseline: str, name: str, table: str, call: str, shape: str = SCAN) -> Work:
    return Work(name, baseline.split("(")[0], (table,), shape.format(call=baseline, table=table),
                shape.format(call=call, table=table))


def peers(bench: Bench, table: str, shape: str = SCAN) -> dict[str, str]:
    return {name: shape.format(call=sketch.quantile, table=table)
            for name, sketch in bench.sketches.items() if name != "gkquant"}


def beside_peers(bench: Bench) -> Iterator[Work]:
    yield replace(
        against(SUM, "random order, eps 0.01", "shuffled", ours(0.01)),
        others=peers(bench, "shuffled") | {
            "percentile_disc": SCAN.format(call=DISC, table="shuffled"),
            "exact query": EXACT.format(table="shuffled")})
    yield replace(
        against("sum(v)", "unweighted, eps 0.01", "shuffled", "weighted_quantile(v, 1, 0.5, 0.01)"),
        others={"tdigest": "SELECT tdigest_percentile(v, 100, 0.5) FROM shuffled"})
    for name, table in [("1,000 groups of 2,000 to 5,000 rows", "long_groups"),
                        ("200,000 groups of 10 rows", "groups_of_10")]:
        yield replace(against(SUM, f"{name}, eps 0.01", table, ours(0.01), GROUPED),
                      others=peers(bench, table, GROUPED))


def slow(work: Work) -> Work:
    return replace(work, rounds=SLOW_ROUNDS)


def phis(count: int) -> str:
    return f"ARRAY(SELECT k / {count + 1}::float8 FROM generate_series(1, {count}) k)"


def exact_workloads() -> Iterator[Work]:
    yield replace(against(DISC, "exact median of 2 million doubles", "medium", MEDIAN), rounds=7)
    yield slow(against(DISC, "exact, 20 million", "large", MEDIAN))
    yield slow(against(DISC, "exact, 20 million in 5,000 groups", "large", MEDIAN, GROUPED))
    yield slow(against(DISC, "exact, 4 million of which half are 0", "half_zeros", MEDIAN))
    yield slow(against(DISC, "exact, 4 million with a few of each", "rounded", MEDIAN))
    yield slow(against(DISC, "exact, 2 million numerics", "of_numeric", MEDIAN))
    yield slow(against(DISC, "exact, 2 million texts", "of_text", ours(0)))
    yield slow(against(DISC, "exact, 2 million texts with one prefix", "prefixed", ours(0)))
    yield replace(against(DISC.replace("0.5", phis(99)), "99 exact quantiles of 2 million",
                          "medium", f"weighted_quantiles(v, w, {phis(99)}, 0)"), rounds=7)


def uneven_workloads() -> Iterator[Work]:
    """Texts of very different lengths, or whose first bytes do not tell them apart."""
    for eps in 0, 0.0001:
        yield replace(against(DISC, f"uneven: 1,000 texts of 32 kB, then 499,000 empty, eps {eps}",
                              "long_first", f"length({ours(eps)})"), rounds=7)
    yield replace(against(DISC, "uneven: exact, 2 million texts, 1% of 1 kB and the rest empty",
                          "few_long", ours(0)), rounds=7)
    yield replace(against(DISC.replace("0.5", phis(8)),
                          "uneven: 8 exact quantiles of 250,000 URLs, work_mem 64 MB", "urls",
                          f"weighted_quantiles(v, w, {phis(8)}, 0)"), rounds=7, work_mem="64MB")


def approximate_workloads() -> Iterator[Work]:
    yield against(SUM, "weighted_median, eps 0.01", "shuffled", "weighted_median(v, w, 0.01)")
    yield against(SUM, "p99.9, eps 0.0001", "shuffled", "weighted_quantile(v, w, 0.999, 0.0001)")
    yield against(SUM, "gk_tail_summary, eps 0.01", "shuffled", "gk_tail_summary(v, w, 0.01)")
    yield against(SUM, "values that close in on a point, eps 0.001", "closing_in", ours(0.001))
    yield against("sum(v)", "2 million numerics with two decimals, eps 0.001", "cents",
                  "weighted_quantile(v, 1, 0.5, 0.001)")
    for eps in 0.01, 0.001:
        yield replace(against(SUM, f"10 million rows in 400 groups, eps {eps}", "groups_400",
                              ours(eps), GROUPED), rounds=9)
    for size in 100, 10:
        yield replace(against(SUM, f"2 million rows in groups of {size}, eps 0.001",
                              f"groups_of_{size}", ours(0.001), GROUPED), rounds=7)


def array_workloads() -> Iterator[Work]:
    yield Work("999 phis from a joined table, eps 0.01", "from a subquery", ("medium", "phis"),
               "SELECT weighted_quantiles(v, w, (TABLE phis), 0.01) FROM medium",
               "SELECT weighted_quantiles(v, w, phis, 0.01) FROM medium, phis")


def bucket_workloads() -> Iterator[Work]:
    call = "bucket_quantile(low, high, weight, 0.99)"
    yield against("sum((high - low) * weight)", "2 million bucket rows", "bucket_rows", call)
    yield Work("gk_buckets of 100,000 histograms of 15 buckets", "sum over unnest", ("histograms",),
               "SELECT sum(b * c) FROM histograms, unnest(bounds, counts) u (b, c)",
               f"SELECT {call} FROM histograms, gk_buckets(bounds, counts)")
    for name, table in ("100,000", "overlapping"), ("a million", "more_overlapping"):
        yield replace(against(DISC.replace("0.5", phis(1000)).replace("BY v", "BY low"),
                              f"1,000 quantiles of {name} buckets that all overlap", table,
                              f"bucket_quantiles(low, high, weight, {phis(1000)})"), rounds=5)


def at_default_settings() -> list[Iterator[Work]]:
    return [exact_workloads(), uneven_workloads(), approximate_workloads(), array_workloads(),
            bucket_workloads()]
