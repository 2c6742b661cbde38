"""Untidy inputs for the manual's recipes, with the answers that the definitions give."""

from dataclasses import dataclass
from math import comb


@dataclass(frozen=True)
class Case:
    sections: list[str]  # page#heading, for each section to run
    tables: dict[str, str]  # a name with its columns, and the rows
    wanted: list[str]  # rows as psql prints them unaligned, with nothing for NULL
    pick: int = 0  # which of the recipes' queries gives them
    query: str = ""  # or a query of the case's own, to run afterwards
    edit: tuple[str, str] = ("", "")  # a change that the manual's text tells the reader to make
    zone: str = "UTC"


def weighted(values: str, kind: str = "float8", weight: str = "1") -> str:
    """Rows of a value and a weight, and three more that must be skipped."""
    return (f"SELECT v::{kind}, {weight} FROM unnest(ARRAY[{values}]::float8[]) v"
            " UNION ALL VALUES (NULL::integer, 7), (30001, 0), (-30001, NULL)")


def latencies(heading: str, rows: str, wanted: list[str], pick: int = 0) -> Case:
    return Case([f"recipes#{heading}"], {"latencies (ms, hits)": rows}, wanted, pick)


def households(heading: str, rows: str, wanted: list[str]) -> Case:
    table = f"SELECT *, 1 FROM ({rows}) t"
    return Case([f"recipes#{heading}"], {"households (income, weight, region)": table}, wanted)


def prices(rows: str, wanted: str) -> Case:
    return Case(["recipes#Interpolating with fractional weights"],
                {"prices (price, volume)": rows}, [wanted])


def depths(heading: str, rows: str, wanted: list[str], pick: int = 0, zone: str = "UTC") -> Case:
    table = f"SELECT q, at::timestamptz, depth::real FROM (VALUES {rows}) t (q, at, depth)"
    return Case([f"recipes#{heading}"], {"depths (queue, at, depth)": table}, wanted, pick,
                zone=zone)


def requests(headings: list[str], rows: str, wanted: list[str], query: str = "") -> Case:
    table = f"SELECT now() AS at, 'api' AS service, * FROM ({rows}) t (latency, hits)"
    return Case([f"rollups#{heading}" for heading in headings], {"requests": table}, wanted,
                query=query)


def contigs(lengths: str, wanted: list[str]) -> Case:
    return Case(["recipes#N50, N90 and L50"],
                {"contigs (length)": f"SELECT unnest('{{{lengths}}}'::integer[])"}, wanted)


def monitored(heading: str, rows: str, wanted: list[str]) -> Case:
    return Case([f"monitoring#{heading}"], {"latencies (ms, hits)": rows}, wanted)


def days(heading: str, rows: dict[tuple[int, str], str], wanted: list[str]) -> Case:
    """rows has the values and weights for each day of January and service."""
    table = " UNION ALL ".join(
        f"SELECT date '2025-01-0{day}', '{service}', gk_tail_summary(v::float8, w, 0.01)"
        f" FROM ({each}) t (v, w)" for (day, service), each in rows.items())
    return Case([f"monitoring#{heading}"], {"by_day (day, service, s)": table}, wanted)


def trades(rows: str, wanted: list[str]) -> Case:
    table = f"SELECT s, date '2025-01-01' + at::timetz, p, v FROM (VALUES {rows}) t (s, at, p, v)"
    return Case(["monitoring#Which prices are outside a rolling band?"],
                {"trades (symbol, at, price, volume)": table}, wanted)


def scrapes(heading: str, rows: str, wanted: list[str]) -> Case:
    """Each of rows has the counts up to 1, 2 and infinity.  Each of wanted starts with a time."""
    table = ("SELECT series, date '2025-01-01' + at::timetz, le, count"
             f" FROM (VALUES {rows}) t (series, at, counts),"
             " unnest('{1, 2, Inf}'::float8[], counts::float8[]) u (le, count)")
    return Case(["buckets#From scrapes to increases", f"buckets#{heading}"],
                {"scrapes (series, at, le, count)": table},
                [f"2025-01-01 {row[:5]}:00+00{row[5:]}" for row in wanted])


def points(rows: str, wanted: float) -> Case:
    table = ("SELECT b::float8[], c::bigint[], l::float8, h::float8"
             f" FROM (VALUES {rows}) t (b, c, l, h)")
    return Case(["buckets#Percentiles within a known minimum and maximum"],
                {"points (explicit_bounds, bucket_counts, min, max)": table}, [str(wanted)])


def minutes(heading: str, rows: str, wanted: list[str], query: str = "") -> Case:
    table = f"SELECT at::timestamptz, s, l, h FROM (VALUES {rows}) t (at, s, l, h)"
    return Case(["rollups#Build the levels", f"rollups#{heading}"],
                {"requests (at, service, latency, hits)": table}, wanted, -1, query)


def percent_ranks(rows: str, wanted: dict[float, object]) -> Case:
    return Case(["matching#PERCENTRANK.INC"],
                {"scores (score)": f"SELECT unnest('{{{rows}}}'::integer[])"},
                [f"{x}|{rank}" for x, rank in wanted.items()],
                edit=("5, 8", ", ".join(map(str, wanted))))


def digested(rows: str, wanted: list[str], query: str = "") -> Case:
    return Case(["importing#Importing from tdigest"], {"scores (score, times)": rows}, wanted,
                query=query, edit=("tdigest(score, 100)", "tdigest(score, times, 100)"))


def history(heading: str, table: str, rows: str, wanted: list[str]) -> Case:
    """The first column of table is a day, which is 1 here."""
    return Case([f"importing#{heading}"], {table: f"SELECT 1, * FROM ({rows}) t"},
                [f"1|{row}" for row in wanted])


def exported(rows: str, wanted: list[str]) -> Case:
    return history("Exporting", "imported (day, s)",
                   f"SELECT gk_summary(v, w, 0) FROM ({rows}) r (v, w)", wanted)


def recipe(heading: str, table: str, rows: str, wanted: list[str]) -> Case:
    return Case([f"recipes#{heading}"], {table: rows}, wanted)


def median_interval(count: int) -> list[str]:
    """The exact interval of the numbers 1 to count: k is as high as the binomial allows."""
    k = max(k for k in range(count) if sum(comb(count, i) for i in range(k)) <= 2**count / 40)
    return [f"{k}|{count + 1 - k}"] if k > 0 else []


def beside_tdigest(rows: str, query: str, wanted: str) -> Case:
    """A claim of matching.md.  The query has the digest d and the exact summary s."""
    return Case([], {"scores (v, w)": rows}, [wanted],
                query=f"CREATE EXTENSION tdigest; SELECT {query} FROM (SELECT tdigest(v, w, 100)"
                      " AS d, gk_summary(v, w, 0) AS s FROM scores) t GROUP BY s")


def log_bucket(alpha: float, i: int) -> float:
    """The value that is off by alpha from both edges of a bucket, which is their harmonic mean."""
    gamma = (1 + alpha) / (1 - alpha)
    return 2 / (gamma ** (1 - i) + gamma ** -i)


NOTHING = weighted("")
HEAVY_LOW = "VALUES (10, 1000000000), (400, 1)"
HEAVY_HIGH = "VALUES (10, 1), (400, 1000000000)"
OUTLIER = ("SELECT 10 + i * 7919 % 9999 * 90 / 9999.0, 1 FROM generate_series(1, 9999) i"
           " UNION ALL VALUES (30000, 1)")
SHARE = "The share below or above a value"
LOGARITHMS = "A small sketch with a relative error"
ZEROS = "Absent rows as zeros"
SPANS = "Time-weighted values"
GINI = "The Gini coefficient and top shares"
COLUMNS = "p50, p95 and p99 as three columns"
BOX = "A box plot with its whiskers"
DEVIATION = "A weighted standard deviation"
OBJECTIVE = "Was the objective met, and what is its burn rate?"
DRIFT = "Has the distribution drifted since yesterday?"
MAD = "Which values are outliers?"
OMISSION = "What would a load test show without coordinated omission?"
LOG_BUCKETS = ("Importing from the ddsketch extension or the toolkit",
               "log_buckets (day, alpha, sign, i, count)")
DDSKETCH = "Reading the buckets of the ddsketch extension", "ddsketches (day, sketch)"
TOOLKIT = "Reading the buckets of percentile_agg", "uddsketches (day, sketch)"
DATADOG = "Importing from Datadog's DDSketch libraries", "recorded (day, value, count)"
CUSTOM = ["buckets#Native histograms with custom bounds"]
MEDIAN_ROW = "The row that has the median", "players (name, score)"
INTERVAL = "A 95% confidence interval of a median", "sample (value)"
WINSORIZING = "Winsorizing", "readings (value)"
ORDERS = ["recipes#A percentile of orders, after a join to their items"]
HDR = "Importing from HdrHistogram", "recorded (day, value, count)"

# Series a restarts, after which two of its counters are higher than before.  It then has a stale
# marker, and later an idle period.  Series b starts late, and misses many scrapes.
RESTARTS = ("('a', '08:00', '{100, 100, 100}'), ('a', '08:01', '{5, 200, 200}'),"
            " ('a', '08:02', '{NaN, NaN, NaN}'), ('a', '08:03', '{10, 205, 205}'),"
            " ('a', '09:30', '{10, 205, 205}'), ('b', '08:04', '{7, 7, 7}'),"
            " ('b', '08:06', '{7, 17, 17}'), ('b', '08:07', NULL),"
            " ('b', '09:00', '{107, 117, 117}')")
ONE_SLOW = "('a', '08:00', '{0, 0, 0}'), ('a', '08:01', '{1e9, 1e9, 1000000001}')"
TWO_HOURS = ("('2025-03-01 23:58Z', 'api', 99, 1000), ('2025-03-01 23:59Z', 'api', 9, 1000000000),"
             " ('2025-03-02 00:58Z', 'api', NULL, 1), ('2025-03-02 00:59Z', 'db', 8, 5),"
             " ('2025-03-02 00:59Z', 'api', 1, 1), ('2025-03-02 01:00Z', 'api', 77, 5)")
MEAN = ["Keep it current", "An exact mean"]
EXPONENTIAL = ("exponential (scale, zero_threshold, zero_count, positive_offset, positive_counts,"
               " negative_offset, negative_counts)")

CASES = [
    latencies(COLUMNS, weighted(", ".join(map(str, range(1, 101))), "real"), ["50|95|99"]),
    latencies(COLUMNS, HEAVY_LOW, ["10|10|10"]),
    latencies(COLUMNS, NOTHING, ["||"]),

    recipe(*MEDIAN_ROW, "VALUES ('d', 2), ('c', 2), ('b', NULL), ('a', 9), ('e', 7)", ["c"]),
    recipe(*MEDIAN_ROW, "VALUES ('a', 0.012::real), ('b', 0.5), ('c', 0.001)", ["a"]),
    recipe(*MEDIAN_ROW, "VALUES ('a', NULL::integer)", []),

    # Orders 1 and 2 have the same total, 3 has most of the items, 4 has no total and 5 no items.
    Case(ORDERS,
         {"orders (id, total)": "VALUES (1, 2.0), (2, 2), (3, 90), (4, NULL), (5, 1), (6, 3)",
          "items (order_id)": "SELECT unnest('{1, 2, 3, 3, 3, 3, 3, 3, 4, 6}'::integer[])"},
         ["2.5"]),

    *(recipe(*INTERVAL, f"SELECT generate_series(1, {count}) UNION ALL VALUES (NULL::integer)",
             median_interval(count)) for count in (1, 5, 6, 8, 9, 25, 100, 302)),
    recipe(*INTERVAL, "SELECT 0.012::real FROM generate_series(1, 50)", ["0.012|0.012"]),
    recipe(*INTERVAL, "VALUES (NULL::integer)", []),

    # A fifth of nine rows is one row, and a fifth of four is none.
    recipe(*WINSORIZING, "SELECT unnest('{7, 7, 7, 1, 9, 9, 100, -3, 2, NULL}'::integer[])",
           ["-3|1", "1|1", "2|2", "7|7", "7|7", "7|7", "9|9", "9|9", "100|9"]),
    recipe(*WINSORIZING, "SELECT generate_series(1, 4)", ["1|1", "2|2", "3|3", "4|4"]),
    recipe(*WINSORIZING, "SELECT generate_series(1, 35)",
           [f"{value}|{min(max(value, 8), 28)}" for value in range(1, 36)]),

    *(latencies("A readable view of a summary", rows, [
        f'{{"eps": 0.01, "type": "integer", "count": 2, "error": 0, "total_weight": {total}}}'])
      for rows, total in [(weighted("7, 7", "integer"), 2), (HEAVY_LOW, 1000000001)]),
    latencies("A readable view of a summary", NOTHING, [""]),

    # Of nine values, the quartiles are the third and the seventh.  A whisker may end on its limit.
    latencies(BOX, weighted("1, 2, 3, 4, 5, 6, 7, 13, 14", "integer"), ["1|3|5|7|13"]),
    latencies(BOX, weighted("-50, 1, 2, 3, 4, 5, 6, 7, 8", "real", "0.1"), ["1|2|4|6|8"]),
    latencies(BOX, HEAVY_HIGH, ["400|400|400|400|400"]),
    latencies(BOX, NOTHING, []),

    # A sum of squares would lose all its digits to an offset of 1e9.
    *(latencies(DEVIATION, weighted(", ".join(str(offset + v) for v in (2, 4, 4, 4, 5, 5, 7, 9)),
                                    "integer", "0.1"), ["2"]) for offset in (0, 10**9)),
    *(latencies(DEVIATION, rows, [str(390 * 1e9 ** 0.5 / (1e9 + 1))])
      for rows in (HEAVY_LOW, HEAVY_HIGH)),
    latencies(DEVIATION, weighted("0.012", "real"), ["0"]),
    latencies(DEVIATION, NOTHING, [""]),

    *(latencies(SHARE, weighted("1, 2, 35, 40", kind), ["0.75|0.5"])
      for kind in ("integer", "real", "numeric")),
    latencies(SHARE, weighted("35, 35, 35"), ["1|1"]),
    latencies(SHARE, NOTHING, ["|"]),

    latencies("A histogram", OUTLIER,
              ["10|10006.66667|9999", "10006.66667|20003.33333|0", "20003.33333|30000|1"]),
    latencies("A histogram", weighted("0.012, 0.012, 0.015"),
              ["0.012|0.013|2", "0.013|0.014|0", "0.014|0.015|1"]),
    latencies("A histogram", NOTHING, []),
    latencies("A histogram", weighted("0, 34.9, 35, 35, 1e30", "real"),
              ["0|35|2", "35|Infinity|3"], pick=1),

    latencies(ZEROS, weighted("5, 5", weight="400"), ["5"]),
    latencies(ZEROS, "VALUES (5, 750), (NULL, 2000)", ["0"]),
    latencies(ZEROS, "SELECT 1, 1 WHERE false", ["0"]),

    # The highest quarter of these is 30,000 and half a row of 5.
    latencies("Expected shortfall", weighted("1, 2, 3, 4, 5, 30000", "integer"), ["20001.66667"]),
    latencies("Expected shortfall", NOTHING, [""]),

    # 50 * ln(0.012) rounds to -221, and exp(-221 / 50) is 0.012034.
    latencies(LOGARITHMS, "VALUES (0.012::real, 1), (NULL, 9), (5, 0)", ["0.01203423"]),
    latencies(LOGARITHMS, "VALUES (0, 9), (5, 1)", ["0"]),
    latencies(LOGARITHMS, "VALUES (1, 0)", [""]),

    # The clocks go forward at 02:00, so the 1 lasts for one hour, and the 2 for one and a half.
    depths(SPANS, "('a', '2025-03-30 01:30', 1), ('a', '2025-03-30 03:30', 2),"
           " ('a', '2025-03-30 05:00', 3)", ["a|2"], zone="Europe/Berlin"),
    depths(SPANS, "('a', '2025-01-01', 1), ('b', '2025-01-02', 5), ('b', '2025-01-03', NULL),"
           " ('a', '2025-01-09', 2), ('a', '2025-01-10', 3), ('b', '2025-01-20', 7),"
           " ('c', '2025-01-01', 9)", ["a|1", "b|5", "c|"]),
    depths(SPANS, "('a', '2025-01-01 08:50Z', 1), ('a', '2025-01-01 09:20Z', 2),"
           " ('b', '2025-01-01 09:30Z', 7), ('a', '2025-01-01 10:10Z', 3),"
           " ('b', '2025-01-01 10:00Z', 8)",
           ["a|2025-01-01 13:30:00+05:30|1", "a|2025-01-01 14:30:00+05:30|2",
            "a|2025-01-01 15:30:00+05:30|2", "b|2025-01-01 14:30:00+05:30|7"], 2, "Asia/Kolkata"),
    depths(SPANS, "('a', '2025-01-01 08:00', 1), ('a', '2025-01-01 09:00', 9),"
           " ('a', '2025-01-05', 2), ('b', '2025-01-01', 5), ('b', '2025-01-02', 6)",
           ["a|1", "b|"], pick=1),
    depths("Rolling percentiles", "('a', '2025-01-01 08:00', 1), ('b', '2025-01-01 08:10', 9),"
           " ('a', '2025-01-01 08:20', NULL), ('a', '2025-01-01 12:00', 3)",
           ["1|1", "|1", "3|3", "9|9"]),

    # The 9 is going to last for days, which no row before its end may know.
    Case([f"recipes#{SPANS}", "recipes#Rolling percentiles of time-weighted values"],
         {"depths (queue, at, depth)": "SELECT 1, at::timestamptz, depth FROM (VALUES"
          " ('2025-01-01 08:00', 1), ('2025-01-01 08:10', 9), ('2025-01-05', 2)) t (at, depth)"},
         ["1|", "9|1", "2|"], pick=-1),

    # The mean distance between two of 1, 2, 3 and 4 is 1.25.  The Gini is that over twice the mean.
    households(GINI, weighted("1, 2, 3, 4", "integer"), ["0.25|0.16"]),
    households(GINI, weighted("0.001, 0.002, 0.003, 0.004", "real", "0.1"), ["0.25|0.16"]),
    households(GINI, "SELECT i, 1 FROM generate_series(1, 100000) i",
               [f"{99999 / 300000}|{(90001 + 100000) * 10000 / (100001 * 100000)}"]),
    households(GINI, weighted("2e9, 2e9", "integer", "2000000000"), ["0|0.1"]),
    households(GINI, weighted("0, 0"), ["|"]),
    households(GINI, NOTHING, ["|"]),

    households("Weighted deciles", "SELECT i, 0.1::real FROM generate_series(1, 10) i"
               " UNION ALL VALUES (0, 0), (NULL, 1), (5, NULL::real)",
               [f"1|{i}|{i}|{i}" for i in range(1, 11)]),
    households("Weighted deciles", HEAVY_LOW, ["1|10|10|10", "1|400|10|10"]),
    households("Weighted deciles", HEAVY_HIGH, ["1|10|1|1", "1|400|10|10"]),
    households("Weighted deciles", NOTHING, []),
    Case(["recipes#Weighted deciles"], {"households (income, weight, region)":
         "VALUES (5, 1, 'a'), (9, 3, 'a'), (1, 1, 'b'), (7, 9, NULL), (8, 1, NULL)"},
         ["a|5|3|2", "a|9|10|10", "b|1|10|1", "|7|9|8", "|8|10|8"]),

    # The middles of the weights are at 0.25, 1.25 and 2.25, and 0.3 of their sum is 0.75.
    prices("VALUES (10, 0.5), (20, 1.5), (30, 0.5), (NULL, 9), (15, 0), (16, NULL)", "15"),
    prices("VALUES (10, 0.5), (20, 99.5)", "15.95"),
    prices(weighted("1, 1, 1, 5, 9", "integer", "2000000000"), "1"),
    prices(weighted("0.012", "real"), "0.012"),
    prices(NOTHING, ""),

    contigs("10, 10, 10, 10, 10, NULL, 0", ["10|10|3"]),
    contigs("2, 3, 4, 5", ["4|2|2"]),
    contigs("2000000000, 2000000000, 1", ["2e9|2e9|2"]),
    contigs("", []),

    *(Case(["rollups#Build the levels"],
           {"requests": "SELECT at::timestamptz, 'api' AS service, 1 AS latency, 1 AS hits"
            " FROM unnest('{2025-03-01 23:59Z, 2025-03-02 00:00Z}'::text[]) at"},
           ["2025-03-01|1|{1,1}", "2025-03-02|1|{1,1}"], zone=zone)
      for zone in ("Asia/Kolkata", "America/Lima")),
    minutes("The last hour", TWO_HOURS, ["1"]),
    minutes("A rolling hour", TWO_HOURS, ["2025-03-02 00:58:00+00|9", "2025-03-02 00:59:00+00|1"]),
    minutes("Making a rollup smaller", TWO_HOURS, ["1000001000|9|99", "6|77|77", "5|8|8"],
            "SELECT gk_total_weight(s), gk_quantile(s, 0.5), gk_quantile(s, 1) FROM archive"
            " ORDER BY day, service"),

    # Of eight requests, two are within 5 ms and four more within 20.
    Case(["rollups#Build the levels", "rollups#Columns for dashboards"],
         {"requests (at, service, latency, hits)": "SELECT now(), 'api', * FROM (VALUES (5.0, 2),"
          " (5.1, 3), (20, 1), (20.5, 2), (NULL, 4), (1, 0)) t"}, ["5.1|20.5|20.5|0.5"], pick=1),

    requests(MEAN, "SELECT 100.1::real, 1::real FROM generate_series(1, 1000000)", ["100.1"]),
    requests(MEAN, "VALUES (100000, 100000), (NULL, 5), (7, NULL)", ["100000"]),
    requests(MEAN, "VALUES (0.012, 1), ('NaN'::float8, 0)", ["0.012"]),
    requests(MEAN, "VALUES (NULL::integer, 1)", [""]),
    requests(MEAN + ["Decay"], "VALUES (3, 2)", ["0.5|1.5"],
             "SELECT weight, total FROM by_service"),
    requests(MEAN, HEAVY_LOW, [str((1e10 + 400) / (1e9 + 1))]),

    # A correction replaces the summary, so it must not count the rows twice.
    requests(["Keep it current", "A late correction"],
             f"{HEAVY_LOW}, (NULL, 5), ('NaN'::float8, 0)", ["2|1000000001|10000000400"],
             "SELECT gk_count(s), weight, total FROM by_service"),

    days(OBJECTIVE, {(1, "exactly"): "VALUES (300, 999), (300.001, 1), (NULL, 5), (900, 0)",
                     (1, "idle"): NOTHING, (2, "good"): HEAVY_LOW, (3, "bad"): HEAVY_HIGH,
                     (4, "barely"): "VALUES (300, 998999), (301, 1001)"},
         ["2025-01-01|exactly|met|1", "2025-01-01|idle||", "2025-01-02|good|met|1e-6",
          "2025-01-03|bad|missed|1000", "2025-01-04|barely|missed|1.001"]),

    # 300 is the true p99.9, and it falls into a wide gap of this plain summary.
    Case([f"monitoring#{OBJECTIVE}"],
         {"by_day (day, service, s)": "SELECT 1, 2, gk_summary(i * 7919 % 100000 / 333.0, 1, 0.1)"
          " FROM generate_series(1, 100000) i"}, ["1|2|too close to tell|0"],
         edit=("1 - gk_rank(s, 300)", "0")),

    # Service a has no third day, and b has no rows on its second.
    days(DRIFT, {(1, "a"): weighted("1, 2, 3, 4"), (2, "a"): weighted("2, 3, 4, 5"),
                 (4, "a"): weighted("9"), (1, "b"): weighted("1"), (2, "b"): NOTHING},
         [f"2025-01-02|a|0.25|{1.36 * 0.5 ** 0.5}", "2025-01-02|b||"]),
    days(DRIFT, {(1, "a"): HEAVY_LOW, (2, "a"): HEAVY_HIGH},
         [f"2025-01-02|a|1|{1.36 * 2e-9 ** 0.5}"]),

    # The median is 3 and the MAD is 2, so the limits are 3 - 8.9 and 3 + 8.9.
    monitored(MAD, weighted("-6, 1, 2, 3, 4, 5, 11", "integer"), ["-6|1"]),
    monitored(MAD, weighted("1, 2, 3, 4, 5, 12, -5", "real", "0.5"), ["12|0.5"]),
    monitored(MAD, HEAVY_LOW, ["400|1"]),
    monitored(MAD, NOTHING, []),

    # A huge trade is judged by those before it, and then sets the band for those after it.
    trades("('a', '08:00', 10, 1), ('a', '08:01', 400, 1000000000), ('a', '08:02', 10, 1)",
           ["a|400|10", "a|10|400"]),
    trades("('a', '08:00', 10, 1), ('a', '08:00', 10, 9), ('b', '08:01', -50, 1),"
           " ('b', '08:02', -51, 1), ('a', '08:03', NULL, 5), ('a', '08:04', 99, 0),"
           " ('a', '09:00', 12, 1), ('a', '09:00', 13, NULL), ('a', '12:00', 70, 1)", ["a|12|10"]),

    # 200 also stands for 100, but 199.5 does not stand for 99.5.
    monitored(OMISSION, "VALUES (0.5::real, 98), (200, 1), (NULL, 5), (900, 0), (800, NULL)",
              ["100"]),
    monitored(OMISSION, "VALUES (0.5, 99), (199.5, 1)", ["0.5"]),
    monitored(OMISSION, HEAVY_LOW, ["10"]),
    monitored(OMISSION, HEAVY_HIGH, ["400"]),
    monitored(OMISSION, NOTHING, [""]),
    monitored(OMISSION, "SELECT i * 7919 % 100000 / 1000.0, 1 FROM generate_series(1, 100000) i",
              ["98.999"]),

    # Up to 1 and from 1 to 2, the periods have 10 and 195, 0 and 10, 100 and 0, and nothing.
    scrapes("A percentile for each five minutes", RESTARTS,
            [f"08:00|205|{1 + 184.75 / 195}", "08:05|10|1.95", "09:00|100|0.95", "09:30|0|"]),
    scrapes("A percentile for a rolling hour", RESTARTS,
            [f"08:00|{1 + 184.75 / 195}", f"08:05|{1 + 194.25 / 205}", "09:00|1.45", "09:30|0.95"]),
    scrapes("A heat map", RESTARTS,
            ["08:00|1.5|107.5", "08:00|Infinity|97.5", "08:05|1.5|5", "08:05|Infinity|5",
             "09:00|1.5|100", "09:00|Infinity|0"]),
    scrapes("A percentile for each five minutes",  # all that b has counted at first is lost
            "('a', '08:00', '{0, 0, 0}'), ('a', '08:01', '{10, 10, 10}'),"
            " ('b', '08:01', '{0, 90, 90}')", ["08:00|10|0.95"]),
    scrapes("A percentile for each five minutes", ONE_SLOW, ["08:00|1000000001|0.95"]),
    scrapes("A percentile for a rolling hour", ONE_SLOW, ["08:00|0.95"]),
    scrapes("A heat map", ONE_SLOW, ["08:00|1.5|1e9", "08:00|Infinity|1"]),

    points("('{10}', '{1, 99}', 4, 110), ('{10}', '{0, 0}', NULL, NULL)", 10 + 98 / 99 * 100),
    points("('{10}', '{1000000000, 1}', 2, 500), (NULL, NULL, 1, 1)", 2 + 8 * 0.99),
    points("('{640, 768}', '{0, 1, 0}', NULL, NULL)", 766.72),
    points("('{640, 768}', '{0, 3, 0}', 768, 768)", 768),

    # Two series with the increases 10 and 1, in different layouts, with their bounds in any order.
    Case(["buckets#Prometheus' classic histograms"],
         {"increases (series, le, count)": "VALUES ('a', 'Inf'::float8, 10::float8), ('b', 0.001,"
          " 1), ('a', 0.012, 10), ('b', 'Inf', 1), ('idle', 0.5, 0), ('idle', 'Inf', 0)"},
         [f"11|{0.012 * 0.78}"]),
    Case(["buckets#OpenTelemetry's explicit buckets"],
         {"deltas (explicit_bounds, bucket_counts)": "VALUES ('{0.01, 0.02}'::float8[],"
          " '{0, 10, 0}'::bigint[]), ('{0.01, 0.02}', '{0, 0, 0}'), (NULL, NULL), ('{}', '{}')"},
         ["10|0.017"]),

    # Bucket -7 of scale 0 reaches from 1/128 to 1/64, as do the buckets -14 and -13 of scale 1.
    Case(["buckets#Exponential and native histograms"],
         {EXPONENTIAL: "VALUES (NULL::integer, NULL::float8, NULL::bigint, -7, '{10}'::bigint[],"
          " NULL::integer, NULL::bigint[]), (1, 0, 0, -14, '{0, 0}', 0, '{}')"},
         [f"{{{1.1 / 128},{1.5 / 128}}}"]),

    # Bucket 2 reaches from 2 to 4, and bucket 4 is the open one.
    *(Case(CUSTOM, {"custom (bounds, numbers, counts)": "SELECT '{1, 2, 4, 8}'::float8[],"
                    f" '{{{numbers}}}'::integer[], '{{{counts}}}'::bigint[]"}, [wanted])
      for numbers, counts, wanted in [("2", "10", "3.6"), ("0, 4", "1, 9", "8"), ("", "", "")]),
    Case(["buckets#Income brackets"],
         {"incomes (low, high, households)": "VALUES (0, 100000, 1), (NULL, NULL, 0),"
          " (0, 100000, 1), (5, 6, NULL)"}, ["{50000,99000}|0.75"]),

    # At 0.2, four rows have the position 1, and three have none.
    Case(["matching#PERCENTILE.EXC"],
         {"scores (class, score)": "SELECT n, generate_series(1, n) FROM unnest('{1, 3, 4, 6}'"
          "::integer[]) n UNION ALL VALUES (3, NULL::integer), (9, NULL)"},
         ["1|", "3|", "4|1", "6|1.4", "9|"], edit=("0.5 AS p", "0.2 AS p")),
    Case(["matching#PERCENTILE.EXC"], {"scores (class, score)": "VALUES (1, 0.012::real)"},
         ["1|0.012"]),

    # LibreOffice 7.4 gives these too, to three digits.
    percent_ranks("1, 1, 2, 2, 5, NULL",
                  {0: "", 1: 0, 1.5: 0.375, 2: 0.5, 3: 5 / 6, 5: 1, 6: ""}),
    percent_ranks("1, 5, 5", {5: 0.5}),
    percent_ranks("2, 2", {2: 0}),
    percent_ranks("2", {2: 1, 3: ""}),
    percent_ranks("NULL", {2: ""}),
    Case(["matching#PERCENTRANK.INC"],
         {"scores (score)": "SELECT 2 FROM generate_series(1, 100000) UNION ALL VALUES (14)"},
         [f"5|{99999.25 / 100000}", f"8|{99999.5 / 100000}"]),

    digested("VALUES (-1.5, 1), (7, 1), (NULL, 4), (1e9, 1)", ["3|7"]),
    digested("VALUES (0.012, 1)", ["1|0.012"]),
    digested("VALUES (10, 100000), (400, 1)", ["100001|10"]),
    digested("VALUES (NULL::integer, 1)", ["|"]),

    beside_tdigest("VALUES (10, 10), (20, 30), (100, 5)", "tdigest_percentile(d, 0.8),"
                   " gk_quantile_cont(s, 0.8), gk_quantile_hazen(s, 0.8)::numeric(9, 1)",
                   "20|20|70.3"),
    beside_tdigest("VALUES (10, 1), (20, 1), (30, 1), (1000, 1)",
                   "tdigest_percentile_of(d, 999)::numeric(9, 4), gk_rank(s, 999),"
                   " abs(tdigest_percentile(d, 0.8) - gk_quantile_hazen(s, 0.8)) < 1e-9",
                   "0.9997|0.75|t"),

    # The import keeps the count, and is within one of its points of the digest at every phi.
    digested("SELECT exp(sin(i) * 3), 1 FROM generate_series(1, 100003) i", ["100003|t"],
             "SELECT gk_total_weight(s), max(abs(gk_rank(s, x) - phi)) < 0.0006 FROM imported,"
             " (SELECT phi, tdigest_percentile(digest, phi) AS x FROM digests,"
             " generate_series(0.01, 0.99, 0.01) phi GROUP BY phi) t GROUP BY s"),

    history(*LOG_BUCKETS, "VALUES (0.05::float8, -1, 40, 2), (0.05, 0, 0, 1), (0.05, 1, -30, 4),"
            " (0.01, 1, 900, 3), (0.05, 1, 5, 0), (0.05, 1, 6, NULL)",
            [f"{{{-log_bucket(0.05, 40)},{log_bucket(0.05, -30)},{log_bucket(0.01, 900)}}}"]),
    history(*LOG_BUCKETS, "VALUES (0.01::float8, 1, 7, 1000000000), (0.01, 1, 500, 1)",
            ["{" + ",".join([str(log_bucket(0.01, 7))] * 3) + "}"]),
    history(*LOG_BUCKETS, "VALUES (0.01::float8, -1, 9223372036854775807, 2), (0.01, 1, 1, 7),"
            " (0.01, 1, 9223372036854775807, 1)", ["{-Infinity,1.01,Infinity}"]),
    history(*DATADOG, "VALUES (10, 49), (1000, 1), (NULL, 5), (7, 0)", ["10"]),
    history(*DATADOG, "SELECT generate_series(1, 101), 1", ["100"]),
    history(*DATADOG, "VALUES (0.012, 1)", ["0.012"]),
    history(*DDSKETCH, "VALUES ('flags 0 count 5000000004 alpha 0.050000 zero_count 0"
            " maxbuckets 64 buckets 3 2 (4, 1) (-2, 3) (-7, 5000000000)'), (NULL)",
            ["0.05|-1|4|1", "0.05|-1|-2|3", "0.05|1|-7|5000000000"]),
    history(*DDSKETCH, "VALUES ('flags 0 count 3 alpha 0.010000 zero_count 3 maxbuckets 64"
            " buckets 0 0')", ["0.01|0|0|3"]),
    history(*TOOLKIT, "VALUES ('(version:1,alpha:1e-6,max_buckets:9,num_buckets:2,compactions:0,"
            "count:5000000001,sum:-1.0,buckets:[(Negative(-3),1),"
            "(Positive(4000000000),5000000000)])'), (NULL)",
            ["1e-6|-1|-3|1", "1e-6|1|4000000000|5000000000"]),
    history(*HDR, weighted("5, 5, 9", "bigint"), ["{5,9}"]),
    history(*HDR, HEAVY_LOW, ["{10,10}"]),

    exported(weighted("5, 5, 9", weight="0.25"), ["5|0.5", "9|0.25"]),
    exported(HEAVY_LOW, ["10|1000000000", "400|1"]),
    exported(NOTHING, []),
]
