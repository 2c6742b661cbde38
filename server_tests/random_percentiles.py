"""Random queries with built-in percentiles, for random_rewrites.py."""

from dataclasses import dataclass, field
from random import Random

# The values of each type, from an integer x.  A value has only one way to be written, so there is
# no -0, and every interval is under a day.
FLOAT = "exp(x % 4000 / 200.0 - 10)::float8 * (1 - 2 * (x % 3 / 2))"
COLUMNS = {
    "i2": "(x % 50)::smallint",
    "i4": "x",
    "i8": "x::bigint * 4000000007",
    "f4": f"({FLOAT})::real",
    "f8": FLOAT,
    "odd": "(ARRAY['-Infinity', -1, 0, 0.1, 'Infinity', 'NaN']::float8[])[1 + x % 6]",
    "n": "CASE x % 40 WHEN 0 THEN 'NaN' WHEN 1 THEN 'Infinity' ELSE x % 9999 * 0.01 END",
    "d": "CASE x % 40 WHEN 0 THEN '-infinity' ELSE date '2000-01-01' + x % 999 END",
    "t": "time '00:00' + x % 86399 * interval '1 s'",
    "ts": "CASE x % 40 WHEN 0 THEN 'infinity' ELSE timestamp '2000-01-01' + x * interval '1 s' END",
    "tz": "to_timestamp(x / 7.0)",
    "iv": "x * interval '7 us'",
}
CONTINUOUS = ["i2", "i4", "i8", "f4", "f8", "odd", "n", "t", "iv"]

# A twentieth of each column is NULL.  The keys have from 3 to 2,000 values, and one has NULLs.
SETUP = ("CREATE TABLE facts AS SELECT id, id % 3 AS few, nullif(id * 7 % 40, 5) AS some_more,"
         " hashint4(id) % 1000 AS many, " + ", ".join(
             f"(SELECT {value} FROM (SELECT hashint4(id + {salt}000000) & 2147483647 AS x) r"
             f" WHERE x / 1000 % 20 > 0) AS {name}"
             for salt, (name, value) in enumerate(COLUMNS.items())) +
         " FROM generate_series(1, 12000) id; CREATE INDEX ON facts (some_more); ANALYZE facts")

KEYS = ["few", "some_more", "many", "id % 7"]
FILTERS = ["id % 5 = 0", "id < 4", "id < 0", "f8 > 0", "i4 IS NULL"]

# In these, {calls} is some percentiles, {call} is one, and {rows} is the FROM and WHERE clauses.
# All but the grouping sets return their rows in a fixed order.
SHAPES = {
    "one group": "SELECT {calls} {rows}",
    "GROUP BY": "SELECT {a}, {calls}, count(*) {rows} GROUP BY {a}",
    "two keys": "SELECT {a}, {b}, {calls} {rows} GROUP BY {a}, {b}",
    "LIMIT": "SELECT {calls} {rows} GROUP BY {a} LIMIT 2",
    "HAVING": "SELECT {a}, {calls} {rows} GROUP BY {a} HAVING {call} IS NOT NULL",
    "ORDER BY": "SELECT {a}, {calls} {rows} GROUP BY {a} ORDER BY {call} DESC, 1",
    "window": "SELECT {a}, lag({call}) OVER (ORDER BY {a}), {calls} {rows} GROUP BY {a}",
    "grouping sets": "SELECT grouping({a}, {b}), {a}, {b}, {calls} {rows} GROUP BY CUBE ({a}, {b})",
    "subquery": "SELECT * FROM (SELECT {a} AS k, {calls} {rows} GROUP BY {a}) t WHERE k > 0",
    "WITH": "WITH c AS MATERIALIZED (SELECT {calls} {rows} GROUP BY {a}) TABLE c",
    "correlated subquery":
        "SELECT k, (SELECT ROW({calls}) {rows} AND some_more = k) FROM generate_series(3, 6) k",
    "LATERAL": "SELECT * FROM generate_series(0, 2) k,"
               " LATERAL (SELECT {calls} {rows} AND few = k GROUP BY {a}) t",
}

SETTINGS = {
    "work_mem": ["64kB", "4MB"],
    "max_parallel_workers_per_gather": ["0", "2"],
    "parallel_leader_participation": ["on", "off"],
    "enable_hashagg": ["on", "on", "off"],
    "enable_sort": ["on", "off"],
}


@dataclass
class Percentiles:
    """A query that is being made up."""

    random: Random
    sql: str = ""
    kinds: set[str] = field(default_factory=set)
    parameters: list[str] = field(default_factory=list)  # the doubles for $1, $2 and so on

    def chance(self, kind: str, probability: float) -> bool:
        """Decides whether the query gets a feature, and notes it if so."""
        happens = self.random.random() < probability
        if happens:
            self.kinds.add(kind)
        return happens

    def fraction(self) -> str:
        phi = self.random.choice(["0", "1", "0.5", "0.99", "1 / 3.0", f"{self.random.random()}",
                                  f"{self.random.randrange(100) / 100}"])
        if self.chance("invalid", 0.005):
            phi = self.random.choice(["1.5", "-0.1"])
        if not self.chance("parameter", 0.1):
            return phi
        self.parameters.append(phi)
        return f"${len(self.parameters)}"

    def fractions(self) -> str:
        if not self.chance("array", 0.25):
            return self.fraction()
        first = self.fraction()
        second = "NULL" if self.chance("NULL fraction", 0.2) else self.fraction()
        if self.chance("two dimensions", 0.2):
            return f"ARRAY[[{first}], [{second}]]::float8[]"
        return f"ARRAY[{first}, {second}]::float8[]"

    def call(self, columns: list[str]) -> str:
        column = self.random.choice(columns)
        name = self.random.choice(["disc", "cont"] if column in CONTINUOUS else ["disc"])
        self.kinds.add(f"{name} of {column}")
        order = " DESC" if self.chance("DESC", 0.02) else ""
        fractions = self.fractions()
        if name == "cont" and fractions.startswith("ARRAY"):
            self.kinds.add("cont of an array")
        call = f"percentile_{name}({fractions}) WITHIN GROUP (ORDER BY {column}{order})"
        if self.chance("FILTER", 0.2):
            return f"{call} FILTER (WHERE {self.random.choice(FILTERS)})"
        return call


def random_query(random: Random) -> Percentiles:
    """The calls have only one or two columns, so that some can share their rows."""
    query = Percentiles(random)
    columns = random.choices(list(COLUMNS), k=2)
    kind, shape = random.choice(list(SHAPES.items()))
    a, b = random.sample(KEYS, 2)
    query.kinds.add(kind)
    query.sql = shape.format(
        a=a, b=b, rows="FROM facts WHERE " + random.choice(FILTERS + ["true"] * 5),
        calls=", ".join(query.call(columns) for _ in range(random.randint(1, 4))),
        call=query.call(columns) if "{call}" in shape else "")
    return query


def random_settings(random: Random) -> str:
    return ";".join(f"SET {name} = '{random.choice(values)}'" for name, values in SETTINGS.items())
