"""The benchmark's tables, and each contender's spelling of a query."""

from dataclasses import dataclass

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


TYPED_VALUES = {
    "smallint": "60000 * random() - 30000",
    "integer": "2e9 * random()",
    "bigint": "9e18 * random()",
    "real": VALUE,
    "date": "date '2000-01-01' + (1e6 * random())::integer",
    "time": "time '00:00' + random() * interval '24 hours'",
    "timestamp": "timestamp '2000-01-01' + random() * interval '9000 days'",
    "timestamptz": "timestamptz '2000-01-01' + random() * interval '9000 days'",
    "numeric": f"round({VALUE}::numeric, 6)",
    "interval": f"{VALUE} * interval '1 second'",
    "text": "md5(random()::text)",
}

TABLES = {
    "shuffled": rows(5_000_000),
    "ascending": rows(5_000_000, "i::float8"),
    "descending": rows(5_000_000, "-i::float8"),
    "closing_in": rows(5_000_000, "(5000000 - i)::float8 * (1 - 2 * (i % 2))"),
    "large": rows(50_000_000),
    "small": rows(1_000_000),
    "long_groups": groups(1000, "2000 + g * 3"),
    "short_groups": groups(200_000, "10"),
    "million_groups": groups(1_000_000, "5"),
    "single_rows": groups(25_000, "1"),
    "minutes": rows(4_000_000, group="i / 1000"),
    **{f"of_{name}": rows(5_000_000, f"({value})::{name}")
       for name, value in TYPED_VALUES.items()},
}


@dataclass(frozen=True)
class Sketch:
    """Templates over the columns v and w, or s for a stored sketch."""

    build: str
    quantile: str
    quantiles: str
    merge: str


GKQUANT = Sketch(
    build="gk_summary(v, w, {eps})",
    quantile="weighted_quantile(v, w, 0.5, {eps})",
    quantiles="weighted_quantiles(v, w, {phis}, {eps})",
    merge="gk_quantile(gk_merge(s), 0.5)",
)

# By extension name.  KLL takes no weights.
PEERS = {
    "tdigest": ("tdigest", Sketch(
        build="tdigest(v, w::bigint, 100)",
        quantile="tdigest_percentile(v, w::bigint, 100, 0.5)",
        quantiles="tdigest_percentile(v, w::bigint, 100, {phis})",
        merge="tdigest_percentile(s, 0.5)",
    )),
    "ddsketch": ("ddsketch", Sketch(
        build="ddsketch(v, w::bigint, 0.01, 2048)",
        quantile="ddsketch_percentile(v, w::bigint, 0.01, 2048, 0.5)",
        quantiles="ddsketch_percentile(v, w::bigint, 0.01, 2048, {phis})",
        merge="ddsketch_percentile(s, 0.5)",
    )),
    "datasketches": ("KLL", Sketch(
        build="kll_double_sketch_build(v)",
        quantile="kll_double_sketch_get_quantile(kll_double_sketch_build(v), 0.5)",
        quantiles="kll_double_sketch_get_quantiles(kll_double_sketch_build(v), {phis})",
        merge="kll_double_sketch_get_quantile(kll_double_sketch_merge(s), 0.5)",
    )),
}


class Bench(Session):
    """A session with the settings, contenders and tables of the benchmark."""

    def __init__(self) -> None:
        super().__init__()
        self.run("SET jit = off; SET max_parallel_workers_per_gather = 0;"
                 "SET work_mem = '2GB'; SET synchronize_seqscans = off;"
                 "SET client_min_messages = warning;"
                 "CREATE EXTENSION IF NOT EXISTS pg_prewarm")
        self.sketches = {"gkquant": GKQUANT}
        for extension, (name, sketch) in PEERS.items():
            if self.run(f"SELECT 1 FROM pg_available_extensions WHERE name = '{extension}'"):
                self.run(f"CREATE EXTENSION IF NOT EXISTS {extension}")
                self.sketches[name] = sketch

    def table(self, name: str, query: str = "") -> str:
        """Makes the table if need be, and brings it into shared buffers."""
        if not self.run(f"SELECT to_regclass('{name}')"):
            progress(f"loading {name}")
            self.run(f"SELECT setseed(0.5); CREATE UNLOGGED TABLE {name} AS "
                     f"{query or TABLES[name]}; VACUUM (FREEZE, ANALYZE) {name}")
        self.run(f"SELECT pg_prewarm('{name}')")
        return name
