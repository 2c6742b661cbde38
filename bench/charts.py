"""The charts of docs/performance.md, as SVG."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from day import Result

WIDTH = 720
OURS = "#1f6fb2"
PALE = "#7fa8c9"
OTHERS = "#d9822b"
INK = "#333"
GRID = "#ddd"

PANEL_WIDTH, PANEL_HEIGHT = 290, 160
MARGIN = 1.4  # the factor by which a logarithmic axis reaches beyond its values


def text(x: float, y: float, words: str, anchor: str = "start", fill: str = INK) -> str:
    return (f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}">'
            f"{escape(words)}</text>")


def line(points: Sequence[tuple[float, float]], stroke: str, dashes: str = "none") -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{stroke}" '
            f'stroke-width="1.5" stroke-dasharray="{dashes}"/>')


def document(title: str, height: int, parts: Sequence[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        'font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(WIDTH / 2, 22, title, "middle"), *parts, "</svg>\n"])


def time_chart(ratios: Mapping[str, float]) -> str:
    left, top, pitch = 180, 42, 26
    unit = (WIDTH - left - 60) / max(ratios.values())
    parts = []
    for place, (name, ratio) in enumerate(sorted(ratios.items(), key=lambda item: item[1])):
        y = top + place * pitch
        parts += [
            text(left - 8, y + 14, name, "end"),
            f'<rect x="{left}" y="{y}" width="{ratio * unit:.1f}" height="18" '
            f'fill="{OURS if name.startswith("gkquant") else OTHERS}"/>',
            text(left + ratio * unit + 6, y + 14, f"{ratio:.2f}"),
        ]
    return document("Time for a median of 5 million rows, as a multiple of sum(v * w)",
                    top + len(ratios) * pitch + 10, parts)


def error_chart(phis: Sequence[float], curves: Mapping[str, Sequence[float]], eps: float) -> str:
    """Both axes are logarithmic: the tail from either end, and the error."""
    left, right, top, bottom = 60, WIDTH - 30, 60, 340
    least, most = -7, -1

    def at(phi: float, error: float) -> tuple[float, float]:
        depth = math.log(2 * min(phi, 1 - phi)) / math.log(2 * phis[0])
        height = (math.log10(max(error, 10**least)) - least) / (most - least)
        return ((left + right + math.copysign(depth, phi - 0.5) * (right - left)) / 2,
                bottom - height * (bottom - top))

    parts = [text((left + right) / 2, bottom + 38, "percentile", "middle")]
    for power in range(least, most + 1):
        parts += [line([at(phis[0], 10**power), at(phis[-1], 10**power)], GRID),
                  text(left - 6, at(0.5, 10**power)[1] + 4, f"1e{power}", "end")]
    for percent in 0.001, 0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99, 99.999:
        parts.append(text(at(percent / 100, 0)[0], bottom + 18, f"{percent:g}", "middle"))

    for place, ((name, errors), colour) in enumerate(zip(curves.items(), (OURS, PALE, OTHERS))):
        parts += [line([at(*point) for point in zip(phis, errors)], colour),
                  text(left + place * 150, top - 12, name, fill=colour)]
    promise = [at(phi, eps * min(1, 10 * min(phi, 1 - phi) + 0.0001)) for phi in phis]
    parts += [line(promise, INK, "6 4"), text(right, top - 12, "dashed: the tail guarantee", "end")]
    return document(f"Rank error on 4 million log-normal rows, at eps {eps}", bottom + 50, parts)


@dataclass(frozen=True)
class Axis:
    """A logarithmic axis, from the pixel start to the pixel end."""

    start: float
    end: float
    values: Sequence[float]  # all that it has to show

    def at(self, value: float) -> float:
        least, most = min(self.values) / MARGIN, max(self.values) * MARGIN
        return self.start + (self.end - self.start) * math.log(value / least, most / least)

    def ticks(self, factors: Sequence[float]) -> list[float]:
        """The numbers on the axis that are one of these factors times a power of ten."""
        numbers = (float(f"{factor}e{power}") for power in range(-6, 7) for factor in factors)
        return [number for number in numbers
                if min(self.values) / MARGIN <= number <= max(self.values) * MARGIN]


def panel(left: float, top: float, results: Sequence[Result], costs: Sequence[float]) -> list[str]:
    """One cost of each result against its error, with a line for each tool."""
    across = Axis(left, left + PANEL_WIDTH, [result.middle_error for result in results])
    up = Axis(top + PANEL_HEIGHT, top, costs)

    parts = []
    for error in across.ticks([1]):
        parts += [line([(across.at(error), up.start), (across.at(error), up.end)], GRID),
                  text(across.at(error), up.start + 16, f"{error:g}", "middle")]
    for cost in up.ticks([1, 2, 5] if max(costs) > 3 * min(costs) else [1, 1.5, 2, 3, 4, 5, 7]):
        parts += [line([(across.start, up.at(cost)), (across.end, up.at(cost))], GRID),
                  text(across.start - 6, up.at(cost) + 4, f"{cost:g}", "end")]

    for tool, colour, label_offset in ("gkquant", OURS, 17), ("tdigest", OTHERS, -8):
        points = {result.contender.setting: (across.at(result.middle_error), up.at(cost))
                  for result, cost in zip(results, costs) if result.contender.tool == tool}
        parts.append(line(list(points.values()), colour))
        for setting, (x, y) in points.items():
            parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>',
                      text(x, y + label_offset, f"{setting:g}", "middle", colour)]
    return parts


def day_chart(days: Mapping[str, Sequence[Result]]) -> str:
    """A row of panels for each day: its size on the left, and its time on the right."""
    lefts = 55, WIDTH - 20 - PANEL_WIDTH
    top, pitch = 84, PANEL_HEIGHT + 56
    parts = [text(WIDTH / 2 - 10, 44, "gkquant, by eps", "end", OURS),
             text(WIDTH / 2 + 10, 44, "tdigest, by compression", "start", OTHERS)]
    for place, (day, results) in enumerate(days.items()):
        costs = {"MB of all three levels": [result.kilobytes / 1000 for result in results],
                 "time, relative to tdigest 100": [result.time for result in results]}
        for left, (name, values) in zip(lefts, costs.items()):
            parts += [text(left, top + place * pitch - 10, f"{day}: {name}"),
                      *panel(left, top + place * pitch, results, values)]

    bottom = top + len(days) * pitch
    parts.append(text(WIDTH / 2, bottom - 16, "worst rank error from p5 to p95", "middle"))
    return document("A day's rollup: lower and further left is better", bottom, parts)
