"""Untidy inputs for the manual's recipes, with the answers that the definitions give."""

from dataclasses import dataclass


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


NOTHING = weighted("")
OUTLIER = ("SELECT 10 + i * 7919 % 9999 * 90 / 9999.0, 1 FROM generate_series(1, 9999) i"
           " UNION ALL VALUES (30000, 1)")
SHARE = "The share below or above a value"
LOGARITHMS = "The same answer in any row order"
ZEROS = "Absent rows as zeros"
SPANS = "Time-weighted values"
GINI = "The Gini coefficient and top shares"
MEAN = ["Keep it current", "An exact mean"]
EXPONENTIAL = ("exponential (scale, zero_threshold, zero_count, positive_offset, positive_counts,"
               " negative_offset, negative_counts)")

CASES = [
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

    # The mean distance between two of 1, 2, 3 and 4 is 1.25.  The Gini is that over twice the mean.
    households(GINI, weighted("1, 2, 3, 4", "integer"), ["0.25|0.16"]),
    households(GINI, weighted("0.001, 0.002, 0.003, 0.004", "real", "0.1"), ["0.25|0.16"]),
    households(GINI, "SELECT i, 1 FROM generate_series(1, 100000) i",
               [f"{99999 / 300000}|{(90001 + 100000) * 10000 / (100001 * 100000)}"]),
    households(GINI, weighted("2e9, 2e9", "integer", "2000000000"), ["0|0.1"]),
    households(GINI, weighted("0, 0"), ["|"]),
    households(GINI, NOTHING, ["|"]),

    households("Weighted deciles", "SELECT i, 0.1 FROM generate_series(1, 10) i"
               " UNION ALL VALUES (0, 0), (NULL, 1)",
               ["0|1", *(f"{i}|{i}" for i in range(1, 11)), "|"]),
    households("Weighted deciles", "VALUES (0.1::real, 1), (0.2::real, 1)", ["0.1|5", "0.2|10"]),
    households("Weighted deciles", "VALUES (1, 0), (2, 0)", ["1|", "2|"]),
    Case(["recipes#Weighted deciles"], {"households (income, weight, region)":
         "VALUES (5, 1, 'a'), (9, 3, 'a'), (1, 1, 'b'), (7, 9, NULL), (8, 1, NULL)"},
         ["5|3", "9|10", "1|10", "7|9", "8|10"]),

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
    Case(["rollups#Build the levels", "rollups#A rolling hour"],
         {"requests (at, service, latency, hits)":
          "VALUES (timestamptz '2025-03-01 23:59Z', 'api', 9, 1), ('2025-03-02 00:59Z', 'db', 8,"
          " 1), ('2025-03-02 00:59Z', 'api', 1, 1)"}, ["1"], pick=1),

    # Of eight requests, two are within 5 ms and four more within 20.
    Case(["rollups#Build the levels", "rollups#Columns for dashboards"],
         {"requests (at, service, latency, hits)": "SELECT now(), 'api', * FROM (VALUES (5.0, 2),"
          " (5.1, 3), (20, 1), (20.5, 2), (NULL, 4), (1, 0)) t"}, ["5.1|20.5|20.5|0.5"], pick=1),

    requests(MEAN, "SELECT 100.1::real, 1::real FROM generate_series(1, 1000000)", ["100.1"]),
    requests(MEAN, "VALUES (100000, 100000), (NULL, 5), (7, NULL)", ["100000"]),
    requests(MEAN, "VALUES (0.012, 1), ('NaN'::float8, 0)", ["0.012"]),
    requests(MEAN, "VALUES (NULL::integer, 1)", [""]),
    requests(MEAN + ["Decay"], "VALUES (3, 2)", ["0.5|1.5"],
             "SELECT gk_total_weight(s), total FROM by_service"),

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
    Case(["buckets#Income brackets"],
         {"incomes (low, high, households)": "VALUES (0, 100000, 1), (NULL, NULL, 0),"
          " (0, 100000, 1), (5, 6, NULL)"}, ["{50000,99000}|0.75"]),

    # At 0.2, four rows have the position 1, and three have none.
    Case(["migrating#PERCENTILE.EXC"],
         {"scores (class, score)": "SELECT n, generate_series(1, n) FROM unnest('{1, 3, 4, 6}'"
          "::integer[]) n UNION ALL VALUES (3, NULL::integer), (9, NULL)"},
         ["1|", "3|", "4|1", "6|1.4", "9|"], edit=("0.5 AS p", "0.2 AS p")),
    Case(["migrating#PERCENTILE.EXC"], {"scores (class, score)": "VALUES (1, 0.012::real)"},
         ["1|0.012"]),
    *(Case(["migrating#PERCENTRANK.INC"], {"scores (score)": rows}, [wanted]) for rows, wanted in [
        ("VALUES (1), (1), (2), (2), (3), (NULL)", "0.5"), ("VALUES (2), (5)", "0"),
        ("VALUES (2)", "")]),
]
