"""The benchmark's tables, and each contender's spelling of a query."""

from dataclasses import dataclass, field

from session import Session, progress

VALUE = "exp(4 * random())"

# tdigest takes time in proportion to the weight, and cannot be cancelled.
WEIGHT = "1 + floor(100 * random())"


def rows(count: int, value: str = VALUE, group: str = "") -> str:
    return (f"SELECT {value} AS v, {WEIGHT} AS w{group and f', {group} AS g'} "
            f"FROM generate_series(1, {count}) i")


def groups(count: int, size: str) -> str:
    """Groups of the given size, their rows shuffled together."""
    return (f"SELECT {VALUE} AS v, {WEIGHT} AS w, g FROM generate_series(1, {count}) g, "
            f"generate_series(1, {size}) ORDER BY random()")


def everyday(count: int, group: str) -> str:
    """Rows for a rollup, with the value also as a numeric n."""
    source = rows(count, group=f"({group})::integer")
    return f"SELECT *, round(v::numeric, 4) AS n FROM ({source}) r"


# The group of row i among so many groups, of 200 rows each on average.
ORDERS = {
    "random order": "floor({groups} * random())",
    "time order": "i / 2000 * 10 + i % 10",
    "power law": "floor({groups} ^ random())",
}


def everyday_table(order: str, groups: int) -> str:
    return f"{order.replace(' ', '_')}_{groups}"


def series(count: int) -> str:
    return (f"SELECT i, {VALUE} AS v, {WEIGHT} AS w, (1000 * random())::integer AS n "
            f"FROM generate_series(1, {count}) i")


def timed_rows(count: int) -> str:
    """A week of requests to ten services, in time order.  No two have the same timestamp."""
    return (f"SELECT timestamptz '2025-01-01 00:00Z' + i * interval '168 hours' / {count} AS at,"
            f" floor(10 * random())::integer AS service, {VALUE} AS v, {WEIGHT} AS w"
            f" FROM generate_series(0, {count - 1}) i")


def unweighted(value: str) -> str:
    return f"SELECT {value} AS v, 1::float8 AS w FROM generate_series(1, 4000000)"


LOG_NORMAL = "exp(sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random()))"
LATENCY = f"20 * {LOG_NORMAL}"
MINUTES = f"({rows(4_000_000, group='i / 1000')}) minutes GROUP BY g"

BOUNDS = "ARRAY(SELECT 2::float8 ^ k FROM generate_series(1, 15) k)"


def overlapping(count: int) -> str:
    return (f"SELECT -{VALUE} AS low, {VALUE} AS high, {WEIGHT} AS weight "
            f"FROM generate_series(1, {count})")


TABLES = {
    "shuffled": rows(5_000_000),
    "closing_in": rows(5_000_000, "(5000000 - i)::float8 * (1 - 2 * (i % 2))"),
    "large": rows(20_000_000, group="floor(5000 * random())::integer"),
    "medium": rows(2_000_000),
    "small": rows(200_000),
    "half_zeros": rows(4_000_000, f"CASE WHEN random() < 0.5 THEN 0 ELSE {VALUE} END"),
    "rounded": rows(4_000_000, f"round(20000 * {VALUE})"),
    "of_numeric": rows(2_000_000, f"round({VALUE}::numeric, 6)"),
    "of_text": rows(2_000_000, "md5(random()::text)"),
    "prefixed": rows(2_000_000, f"'customer number ' || {VALUE}"),
    "long_first": rows(500_000, "CASE WHEN i <= 1000 THEN i || repeat('x', 32000) ELSE '' END"),
    "few_long": rows(2_000_000, "CASE WHEN i % 100 = 0 THEN i || repeat('x', 1000) ELSE '' END"),
    "urls": rows(250_001, "CASE WHEN i > 1 THEN 'https://example.org/' || md5(i::text) ELSE '' END "
                          'COLLATE "C"'),
    "cents": rows(2_000_000, f"round({VALUE}::numeric, 2)"),
    "lookups": rows(2_000_000, group="(99 * random())::integer"),
    "hundred": "SELECT g, gk_summary(v, w, 0.001) AS s "
               f"FROM ({rows(2_000_000, group='i % 100')}) r GROUP BY g",
    "hundred_large": "SELECT g, gk_summary(v, w / 7, 0.0005) AS s "
                     f"FROM ({rows(2_000_000, group='i % 100')}) r GROUP BY g",
    "few_lookups": rows(200_000, group="(99 * random())::integer"),
    **{f"regions_{count}": rows(count, group="floor(10 * random())::integer")
       for count in (20_000, 200_000)},
    "phis": "SELECT ARRAY(SELECT k / 1000::float8 FROM generate_series(1, 999) k) AS phis",
    "series": series(300_000),
    "long_series": series(3_000_000),
    "smooth": unweighted(LOG_NORMAL),
    "lumpy": unweighted(f"CASE WHEN random() < 0.5 THEN round({LOG_NORMAL}) "
                        "ELSE 10 * ceil(5 * random()) + random() / 10 END"),
    "heavy_tailed": unweighted("(1 - random()) ^ -2"),
    "long_groups": groups(1000, "2000 + g * 3"),
    "groups_400": rows(10_000_000, group="floor(400 * random())::integer"),
    **{f"groups_of_{size}": groups(2_000_000 // size, str(size)) for size in (100, 10)},
    **{everyday_table(order, count): everyday(200 * count, group.format(groups=count))
       for order, group in ORDERS.items() for count in (10_000, 100_000)},
    "stored_tails": f"SELECT gk_tail_summary(v, w, 0.01) AS s FROM {MINUTES}",
    "bucket_rows": "SELECT 2 ^ k AS low, 2 ^ (k + 1) AS high, w AS weight "
                   f"FROM (SELECT floor(v) AS k, w FROM ({rows(2_000_000, '15 * random()')}) r) b",
    "histograms": f"SELECT {BOUNDS} AS bounds, "
                  f"ARRAY(SELECT {WEIGHT} FROM generate_series(i, i + 14)) AS counts "
                  "FROM generate_series(1, 100000) i",
    "overlapping": overlapping(100_000),
    "more_overlapping": overlapping(1_000_000),
}


@dataclass(frozen=True)
class Sketch:
    """Templates over the columns v and w."""

    build: str
    quantile: str
    quantiles: str

    # A peer's accuracy arguments as they stand in those, and others from coarse to fine.
    accuracy: str = ""
    ladder: dict[str, str] = field(default_factory=dict)


GKQUANT = Sketch(
    build="gk_summary(v, w, {eps})",
    quantile="weighted_quantile(v, w, 0.5, {eps})",
    quantiles="weighted_quantiles(v, w, {phis}, {eps})",
)

# By extension name.  KLL takes no weights.
PEERS = {
    "tdigest": ("tdigest", Sketch(
        build="tdigest(v, w::bigint, 100)",
        quantile="tdigest_percentile(v, w::bigint, 100, 0.5)",
        quantiles="tdigest_percentile(v, w::bigint, 100, {phis})",
        accuracy="100",
        ladder={f"compression {n}": str(n) for n in (10, 20, 50, 100, 200, 500)},
    )),
    "ddsketch": ("ddsketch", Sketch(
        build="ddsketch(v, w::bigint, 0.01, 2048)",
        quantile="ddsketch_percentile(v, w::bigint, 0.01, 2048, 0.5)",
        quantiles="ddsketch_percentile(v, w::bigint, 0.01, 2048, {phis})",
        accuracy="0.01, 2048",
        ladder={f"alpha {alpha}": f"{alpha}, 32768"
                for alpha in (0.01, 0.001, 0.0005, 0.0002, 0.0001)},
    )),
    "datasketches": ("KLL", Sketch(
        build="kll_double_sketch_build(v, 200)",
        quantile="kll_double_sketch_get_quantile(kll_double_sketch_build(v, 200), 0.5)",
        quantiles="kll_double_sketch_get_quantiles(kll_double_sketch_build(v, 200), {phis})",
        accuracy="200",
        ladder={f"k {k}": str(k) for k in (200, 1000, 2000, 5000, 10000, 20000, 50000)},
    )),
}


class Bench(Session):
    """A session with the settings, contenders and tables of the benchmark."""

    def __init__(self) -> None:
        super().__init__()
        self.run("SET client_min_messages = warning; SET synchronize_seqscans = off;"
                 "CREATE EXTENSION IF NOT EXISTS pg_prewarm")
        self.use_defaults(False)
        self.queries = dict(TABLES)
        self.sketches = {"gkquant": GKQUANT}
        for extension, (name, sketch) in PEERS.items():
            if self.run(f"SELECT 1 FROM pg_available_extensions WHERE name = '{extension}'"):
                self.run(f"CREATE EXTENSION IF NOT EXISTS {extension}")
                self.sketches[name] = sketch

    def use_defaults(self, defaults: bool) -> None:
        """PostgreSQL's settings, or else one process with all the memory that it wants."""
        settings = {"jit": "off", "max_parallel_workers_per_gather": "0", "work_mem": "2GB"}
        for name, value in settings.items():
            self.run(f"RESET {name}" if defaults else f"SET {name} = '{value}'")

    def define(self, name: str, query: str) -> str:
        """Gives the query of a table that is not in TABLES, but does not make the table yet."""
        self.queries[name] = query
        return name

    def table(self, name: str, query: str = "") -> str:
        """Makes the table if need be, and brings it into shared buffers."""
        if not self.run(f"SELECT to_regclass('{name}')"):
            progress(f"loading {name}")
            self.run(f"SELECT setseed(0.5); CREATE UNLOGGED TABLE {name} AS "
                     f"{query or self.queries[name]}; VACUUM (FREEZE, ANALYZE) {name}")
        self.run(f"SELECT pg_prewarm('{name}')")
        return name
