"""The two charts of docs/performance.md, as SVG."""

import math
from collections.abc import Mapping, Sequence
from html import escape

WIDTH = 720
OURS = "#1f6fb2"
OTHERS = "#d9822b"
INK = "#333"
GRID = "#ddd"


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
    left, right, top, bottom = 60, WIDTH - 20, 60, 300
    step = eps / 2
    worst = max(max(errors) for errors in curves.values())
    steps = math.ceil(max(eps * 1.1, worst) / step)

    def at(phi: float, error: float) -> tuple[float, float]:
        return left + phi * (right - left), bottom - error / (steps * step) * (bottom - top)

    parts = [text((left + right) / 2, bottom + 38, "phi", "middle")]
    for error in (i * step for i in range(steps + 1)):
        parts += [line([at(0, error), at(1, error)], GRID),
                  text(left - 6, at(0, error)[1] + 4, f"{error:g}", "end")]
    for phi in 0, 0.25, 0.5, 0.75, 1:
        parts.append(text(at(phi, 0)[0], bottom + 18, f"{phi:g}", "middle"))
    parts += [line([at(0, eps), at(1, eps)], INK, "6 4"),
              text(right, at(1, eps)[1] - 5, f"eps {eps}", "end")]
    for place, (name, errors) in enumerate(curves.items()):
        colour = OURS if name.startswith("gkquant") else OTHERS
        parts += [line([at(*point) for point in zip(phis, errors)], colour),
                  text(left + place * 160, top - 12, name, fill=colour)]
    return document("Rank error of each quantile of 5 million rows", bottom + 50, parts)
