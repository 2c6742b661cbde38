"""Random queries and settings for random_plans.py, each with its answer in plain SQL."""

from collections.abc import Collection
from dataclasses import dataclass
from random import Random

# A column, and how to turn one of its values back into x.
VALUES = [("x", "{}"), ("as_double", "2 * {}"), ("as_numeric", "{} - 1e20"), ("as_text", "{}")]

CALLS = ["weighted_quantile({value}, w, {phi}, {eps}{order}) {clauses}",
         "(weighted_quantiles({value}, w, ARRAY[0.1, {phi}], {eps}) {clauses})[2]"]
SUMMARIES = ["gk_summary({value}, w, {eps})", "gk_tail_summary({value}, w, {eps})"]

# In these, {q} is the quantile, and {rows} is the FROM and WHERE clauses.  Each returns lines of
# integers in a fixed order, of which the last rises with the quantile.
SHAPES = [
    "SELECT concat({q}) {rows}",
    "SELECT concat(g, ' ', {q}) {rows} GROUP BY g ORDER BY g",
    "SELECT concat(h, ' ', {q}) {rows} GROUP BY h ORDER BY h LIMIT 2",
    "SELECT concat(g, ' ', {q}) {rows} GROUP BY g ORDER BY g LIMIT 1",
    "SELECT concat(sum(q)) FROM (SELECT {q} AS q {rows} GROUP BY many) t",
    "SELECT concat(g, ' ', h, ' ', {q}) {rows} GROUP BY CUBE (g, h) ORDER BY g, h",
    "SELECT concat(k, ' ', (SELECT {q} {rows} AND x >= 999 * k)) FROM keys ORDER BY k",
    "SELECT concat(k, ' ', q) FROM keys, LATERAL (SELECT {q} AS q {rows} AND x >= 999 * k) t"
    " ORDER BY k",
    "SELECT concat(k, ' ', (SELECT {q} {rows} AND x >= 999 * k GROUP BY g ORDER BY g LIMIT 1))"
    " FROM keys ORDER BY k",
    "SELECT concat(k, ' ', (SELECT sum(q) FROM (SELECT {q} AS q {rows} AND x >= 999 * k"
    " GROUP BY g) t)) FROM keys ORDER BY k",
    "SELECT concat(k, ' ', g, ' ', q) FROM keys"
    " LEFT JOIN (SELECT g, {q} AS q {rows} GROUP BY g) t ON g >= k ORDER BY k, g",
    "SELECT concat(k, ' ', {q}) FROM keys, (SELECT * {rows}) t WHERE g >= k GROUP BY k ORDER BY k",
    "SELECT concat(k, ' ', {q}) FROM keys, (SELECT * {rows}) t WHERE many % 4 = k AND many > 9"
    " GROUP BY k ORDER BY k",
    "SELECT concat(k, ' ', sum(q)) FROM keys, LATERAL (SELECT {q} AS q {rows} AND x >= 999 * k"
    " GROUP BY many) t GROUP BY k ORDER BY k",
    "SELECT concat(sum(q)) FROM (SELECT {q} AS q {rows} GROUP BY GROUPING SETS (many, h)) t",
    "SELECT concat(g, ' ', h, ' ', {q}) {rows} GROUP BY h, g ORDER BY g, h",
    "SELECT concat(k, ' ', (SELECT sum(q) FROM (SELECT {q} AS q {rows} GROUP BY g OFFSET 0) t"
    " WHERE q >= -k)) FROM keys ORDER BY k",
    "SELECT concat(a.k, ' ', b.k, ' ', q) FROM keys a, keys b,"
    " LATERAL (SELECT {q} AS q {rows} AND x >= 999 * b.k) t ORDER BY a.k, b.k",
    "SELECT concat(g, ' ', {q}) FROM (SELECT * {rows}) t"
    " WHERE g IN (SELECT k FROM keys WHERE k <> h) GROUP BY g ORDER BY g",
]

# A window, and which rows are in the frame of the row "own".
WINDOWS = [
    ("PARTITION BY g", "g = own.g"),
    ("ORDER BY h", "h <= own.h"),
    ("ORDER BY h RANGE 1 PRECEDING", "h BETWEEN own.h - 1 AND own.h"),
    ("ORDER BY i RANGE 20 PRECEDING", "i BETWEEN own.i - 20 AND own.i"),
]

SETTINGS = {
    "work_mem": ["64kB", "256kB", "4MB", "256MB"],
    "max_parallel_workers_per_gather": ["0", "1", "2", "2", "3"],
    "max_parallel_workers": ["0", "8", "8", "8"],
    "parallel_leader_participation": ["on", "off"],
    "enable_partitionwise_aggregate": ["on", "on", "off"],
    "enable_hashagg": ["on", "off"],
    "enable_sort": ["on", "off"],
    "enable_material": ["on", "off"],
    "cpu_tuple_cost": ["0.01", "0.1"],
    "enable_gathermerge": ["on", "off"],
    "enable_seqscan": ["on", "on", "off"],
    "enable_hashjoin": ["on", "off"],
    "enable_memoize": ["on", "off"],

    # Older servers lack these.
    "enable_presorted_aggregate": ["on", "off"],
    "enable_group_by_reordering": ["on", "off"],
    "enable_eager_aggregate": ["on", "on", "off"],
    "min_eager_agg_group_size": ["0", "8"],
}


@dataclass(frozen=True)
class Query:
    sql: str
    least: str  # plain SQL for the least answers that the guarantee allows
    most: str
    features: frozenset[str]


def random_settings(random: Random, known: Collection[str]) -> str:
    """known has the names of the server's settings."""
    chosen = {name: random.choice(values) for name, values in SETTINGS.items()}
    return "; ".join(f"SET LOCAL {name} = '{chosen[name]}'" for name in chosen if name in known)


def random_call(random: Random, phi: str, clauses: str) -> tuple[str, float, str]:
    """Returns an expression for a quantile of x, its eps, and the column that it reads."""
    value, to_x = random.choice(VALUES)
    eps = random.choice([0, 0, 0, 1 / 1024, 1 / 64])
    call = random.choice(CALLS)

    # A summary in a sliding frame would be built again for each row.
    if value != "as_text" and "PRECEDING" not in clauses and random.random() < 0.2:
        call = f"gk_quantile({random.choice(SUMMARIES)} {{clauses}}, {{phi}}, NULL::numeric)"
        value, to_x = "as_numeric", "{} - 1e20"
    elif random.random() < 0.25 and "ORDER BY i" not in clauses:
        call = "gk_quantile(gk_merge(s{order}) {clauses}, {phi})"
        value, to_x, eps = "s", "{}", 1 / 64

        # Only a merge that is larger than the planner expects is likely to spill.
        if "OVER" not in clauses and random.random() < 0.6:
            call, eps = call.replace("(s{", "(gk_add(NULL, x, w, 0){"), 0
    order = " ORDER BY i" if "OVER" not in clauses and random.random() < 0.1 else ""
    call = call.format(value=value, phi=phi, eps=eps, order=order, clauses=clauses)
    return f"({to_x.format(call)})::integer", eps, value


def random_query(random: Random, trap: str) -> Query:
    """trap is a condition on the rows, which holds unless it raises an error."""
    phi = random.choice(["0.125", "0.5", "0.875"])
    rows = f"FROM {random.choice(['facts', 'parts'])} WHERE i >= {random.choice([0, 0, 23000])}"
    chosen = random.choice(["", "", "", "FILTER (WHERE g > 0)", "FILTER (WHERE g <> 1)",
                            "FILTER (WHERE x % 5 > 0)"])
    shape = reference = random.choice(SHAPES)
    over = ""

    if random.random() < 0.12:
        window, frame = random.choice(WINDOWS)
        over = f" OVER ({window})"
        shape = ("SELECT concat(i, ' ', q) FROM (SELECT i, {q} AS q {rows}) t"
                 " WHERE i % 5999 = 0 ORDER BY i")
        reference = (f"SELECT concat(i, ' ', (SELECT {{q}} {{rows}} AND {frame}))"
                     " FROM (SELECT * {rows}) own WHERE i % 5999 = 0 ORDER BY i")
    if "GROUP BY g" in shape and random.random() < 0.3:
        phi = "0.25 * (g + 1)"
    call, eps, value = random_call(random, phi, chosen + over)

    def plain(target: str, beyond: bool) -> str:
        return reference.format(rows=rows, q=(
            f"true_quantile(array_agg(x) {chosen}, array_agg(w) {chosen}, {target}, {beyond})"))

    features = {f"column {value}", "FILTER" if chosen else "no FILTER"}
    if value == "s" and "many" in shape:
        features.add("many merges")
    if "ORDER BY i)" in call:
        features.add("ordered call")
    return Query(shape.format(q=call, rows=f"{rows} AND {trap}"),
                 plain(f"{phi} - {eps}", False), plain(f"{phi} + {eps}", eps > 0),
                 frozenset(features))
