"""Draws the marks of one panel on a matplotlib axis. The library says what they are, so every figure can be drawn."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

Described = dict[str, Any]

# Points to a unit of the library's layout.
POINTS = 0.65
SHAPES = {"Circle": "o", "Square": "s", "Diamond": "D", "Triangle": "^"}
ANCHORS = {"Start": "left", "Middle": "center", "End": "right"}


def _plain(text: str) -> str:
    """A name with dollar signs would be taken for a formula."""
    return text.replace("$", r"\$")


def _title(scale: Described) -> str:
    symbol = scale["symbol"]
    title = f"{_plain(scale['label'])} {f'${symbol}$' if symbol.isalnum() else _plain(symbol)}".strip()
    return f"{title}\n(log scale, linear near 0)" if scale["kind"] == "asinh" else title


def _line_style(stroke: Described) -> Described:
    dashes = [length / stroke["width"] for length in stroke["dashes"]]
    return {"linewidth": POINTS * stroke["width"], "linestyle": (0, dashes) if dashes else "-"}


def _stroke(stroke: Described) -> Described:
    return _line_style(stroke) | {"color": stroke["colour"], "alpha": stroke["opacity"]}


def _marker(marker: Described) -> Described:
    edge = marker["edge"] or {"colour": "none", "width": 0}
    return {
        "linestyle": "none",
        "marker": SHAPES[marker["shape"]],
        "markersize": 2 * POINTS * marker["radius"],
        "markerfacecolor": marker["fill"],
        "markeredgecolor": edge["colour"],
        "markeredgewidth": POINTS * edge["width"],
    }


def _area(ax: Axes, mark: Described, order: float) -> None:
    rings = [Path(np.array([*ring, ring[0]], dtype=float), closed=True) for ring in mark["rings"] if ring]
    edge = _line_style(mark["edge"]) | {"edgecolor": mark["edge"]["colour"]} if mark["edge"] else {"linewidth": 0}
    if rings:
        outline = Path.make_compound_path(*rings)
        ax.add_artist(PathPatch(outline, facecolor=mark["fill"] or "none", alpha=mark["opacity"], zorder=order, **edge))


def _cells(ax: Axes, mark: Described, order: float) -> None:
    first, last = mark["corners"]
    x, y = (np.linspace(first[k], last[k], mark["counts"][k] + 1) for k in range(2))
    shades = colors.ListedColormap(mark["shades"])
    cells = np.reshape(mark["cells"], mark["counts"][::-1])
    ax.pcolormesh(x, y, cells, cmap=shades, vmin=-0.5, vmax=shades.N - 0.5, zorder=order)


def _draw(ax: Axes, mark: Described, order: float) -> None:
    match mark["mark"]:
        case "area":
            _area(ax, mark, order)
        case "cells":
            _cells(ax, mark, order)
        case "text":
            ax.annotate(
                _plain(mark["text"]),
                mark["at"],
                (POINTS * mark["nudge"][0], POINTS * mark["nudge"][1]),
                textcoords="offset points",
                ha=ANCHORS[mark["anchor"]],
                va="center",
                rotation=90 * mark.get("is_upright", False),
                fontsize="x-small",
                annotation_clip=False,
                path_effects=[patheffects.withStroke(linewidth=1.5, foreground="white")],
            )
        case _:
            style = _stroke(mark["stroke"]) if "stroke" in mark else _marker(mark["marker"])
            x, y = np.array(mark["points"], dtype=float).reshape(-1, 2).T
            ax.plot(x, y, zorder=order, **style)


def _set_scale(ax: Axes, name: str, scale: Described) -> None:
    if scale["kind"] in ("log", "asinh"):
        options = {"linear_width": scale["detail"]} if scale["kind"] == "asinh" else {}
        getattr(ax, f"set_{name}scale")(scale["kind"], **options)
    if scale["kind"] == "named":
        names = [_plain(one) for one in scale["detail"]]
        getattr(ax, f"set_{name}ticks")(range(len(names)), names, rotation=90 * (name == "x" and len(names) > 3))
    getattr(ax, f"{name}axis").set_visible(scale["kind"] != "hidden")
    ax.set(**{f"{name}lim": scale["ends"], f"{name}label": _title(scale)})


def _add_key(ax: Axes, entries: list[Described], bar: Described | None) -> None:
    def handle(entry: Described) -> Line2D | Patch:
        if "fill" in entry:
            return Patch(facecolor=entry["fill"], edgecolor="grey", linewidth=0.5)
        return Line2D([], [], **(_stroke(entry["stroke"]) if "stroke" in entry else _marker(entry["marker"])))

    if entries:
        # A long key would cover the plot.
        place: Described = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False} if len(entries) > 4 else {}
        ax.legend(
            [handle(entry) for entry in entries],
            [_plain(entry["text"]) for entry in entries],
            fontsize="x-small",
            **place,
        )
    if bar:
        scale = bar["scale"]
        low, high = scale["ends"]
        norm = colors.LogNorm(low, high) if scale["kind"] == "log" else colors.Normalize(low, high)
        if scale["kind"] == "asinh":
            norm = colors.AsinhNorm(scale["detail"], low, high)
        # The first shade and the last are centred on the ends, and so are half as long as the others.
        shades = colors.ListedColormap([shade for shade in bar["shades"] for _ in range(2)][1:-1])
        ax.figure.colorbar(ScalarMappable(norm, shades), ax=ax, label=_title(scale))


def plot(panel: Described, ax: Axes | None, key: bool) -> Axes:
    ax = plt.subplots(layout="constrained")[1] if ax is None else ax
    for name in "xy":
        _set_scale(ax, name, panel[name])
    for place, mark in enumerate(panel["marks"]):
        # In the library's order, and under whatever the user adds.
        _draw(ax, mark, 0.5 + 0.4 * place / len(panel["marks"]))
    ax.set_frame_on(panel["x"]["kind"] != "hidden")
    has_numbers_above = any(
        mark["mark"] == "text" and mark["at"][1] == panel["y"]["ends"][1] for mark in panel["marks"]
    )
    ax.set_title(_plain(panel["title"]), loc="left", fontsize="medium", pad=14 if has_numbers_above else None)
    if key:
        _add_key(ax, panel["entries"], panel["bar"])
    return ax
