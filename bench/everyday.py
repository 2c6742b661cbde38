"""The timed workloads of a rollup: thousands of groups, of hundreds of rows each."""

from collections.abc import Iterator
from dataclasses import replace

from race import SLOW_ROUNDS, Work
from speed import DISC, GROUPED, SUM, against
from workloads import ORDERS, Bench, everyday, everyday_table, timed_rows

PHIS = (0.5, 0.75, 0.9, 0.95, 0.99)


def rollups() -> Iterator[Work]:
    for groups, rounds in (10_000, 7), (100_000, 1):
        for order in ORDERS:
            for name, baseline, call in [
                ("weighted_quantile", DISC, "weighted_quantile(v, w, 0.99, 0.01)"),
                ("gk_tail_summary", DISC, "gk_tail_summary(v, w, 0.01)"),
                ("numeric median", DISC.replace("BY v", "BY n"), "weighted_median(n, w)"),
            ]:
                yield replace(against(baseline, f"everyday: {groups:,} groups, {order}, {name}",
                                      everyday_table(order, groups), call, GROUPED), rounds=rounds)
    yield replace(against(DISC, "everyday: 10,000 groups, random order, sum",
                          everyday_table("random order", 10_000), SUM, GROUPED), rounds=SLOW_ROUNDS)


def five(call: str) -> str:
    return "ARRAY[" + ", ".join(call.format(phi=phi) for phi in PHIS) + "]"


def five_percentiles() -> Iterator[Work]:
    baseline = five("percentile_cont({phi}) WITHIN GROUP (ORDER BY v)")
    for name, call in [
        ("five weighted_quantile calls", five("weighted_quantile(v, w, {phi}, 0.01)")),
        ("one weighted_quantiles call", f"weighted_quantiles(v, w, {five('{phi}')}, 0.01)"),
        ("five of one gk_tail_summary", five("gk_quantile(gk_tail_summary(v, w, 0.01), {phi})")),
    ]:
        yield replace(against(baseline, f"everyday: {name}", everyday_table("random order", 10_000),
                              call, GROUPED), relative_to="percentile_cont", rounds=5)


def by_expression(bench: Bench) -> Iterator[Work]:
    """The manual's rollup.  Of two equal tables, one has statistics on the expressions."""
    plain, analyzed = (bench.define(name, timed_rows(4_000_000)) for name in ("timed", "analyzed"))
    for unit, others in ("minute", ", service"), ("hour", ", service"), ("day", ""):
        period = f"date_trunc('{unit}', at, 'UTC')"
        query = f"SELECT count(s) FROM (SELECT {{}} AS s FROM {{}} GROUP BY {period}{others}) t"
        call = "gk_tail_summary(v, w, 0.01)"
        yield Work(f"everyday: by date_trunc to the {unit}{others}, with statistics",
                   "sum, with statistics", (plain, analyzed), query.format(SUM, analyzed),
                   query.format(call, analyzed), rounds=5,
                   others={"without statistics": query.format(call, plain)},
                   setup=f"CREATE STATISTICS IF NOT EXISTS by_{unit} ON ({period}) FROM {analyzed};"
                         f"ANALYZE {analyzed}")


def presorted(bench: Bench) -> Iterator[Work]:
    """Here the built-in functions need no sort of the groups, and share that of the values."""
    table = bench.define("presorted", everyday(2_000_000, "i / 200"))
    yield replace(
        against(five("percentile_disc({phi}) WITHIN GROUP (ORDER BY n)"),
                "everyday: five weighted_quantile calls, presorted groups of 200 numerics", table,
                five("weighted_quantile(n, w, {phi}, 0.01)"), GROUPED),
        relative_to="percentile_disc", rounds=5,
        setup=f"CREATE INDEX IF NOT EXISTS presorted_by_group ON {table} (g)")


def workloads(bench: Bench) -> list[Iterator[Work]]:
    return [rollups(), five_percentiles(), presorted(bench), by_expression(bench)]
