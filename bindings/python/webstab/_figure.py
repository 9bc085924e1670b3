"""A figure that is laid out anew for each size."""

import json
import os
from typing import TYPE_CHECKING, Literal, TypedDict

from webstab import _native
from webstab._errors import warn
from webstab._keys import path_text, to_json

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack


class Colours(TypedDict, total=False):
    """The flags for figures that matplotlib has no say in."""

    palette: Literal["blue", "green", "purple", "grey"]
    rising_f: bool


class Style(Colours, total=False):
    """The flags for figures."""

    width: float
    height: float
    font: str
    font_size: float
    dpi: int
    title: str
    no_title: bool


class Figure:
    """A result's figure, which a notebook shows.

    Each method takes the command's flags for figures: `width` and `height` in millimetres, `font`, `font_size` in
    points, `dpi`, `title`, `no_title`, `palette` ("blue", "green", "purple" or "grey") and `rising_f`.
    """

    def __init__(self, native: _native.Figure) -> None:
        self._native = native

    def save(self, file: str | os.PathLike[str], **style: "Unpack[Style]") -> None:
        """Writes a PNG, SVG, PDF or TIFF file, by its ending."""
        self._native.save(path_text(file), to_json(style), warn)

    def svg(self, **style: "Unpack[Style]") -> str:
        """The text of an SVG file."""
        return self._native.svg(to_json(style), warn)

    def png(self, **style: "Unpack[Style]") -> bytes:
        """The bytes of a PNG file."""
        return self._native.png(to_json(style), warn)

    def pdf(self, **style: "Unpack[Style]") -> bytes:
        """The bytes of a PDF file."""
        return self._native.pdf(to_json(style), warn)

    def plot(self, ax: "Axes | None" = None, *, panel: int = 0, key: bool = True, **style: "Unpack[Colours]") -> "Axes":
        """Draws one panel on a matplotlib axis, or on a new one. `key=False` leaves out its legend and colour bar."""
        from webstab import _plotting

        return _plotting.plot(json.loads(self._native.marks(panel, to_json(style))), ax, key)

    def _repr_svg_(self) -> str:
        return self.svg()
