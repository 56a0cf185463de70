"""A matplotlib figure that goes into a page as inline SVG. matplotlib is imported on first use."""

from __future__ import annotations

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats, Ints
from lastpole.publish.palette import MUTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KeyShape = Literal["dot", "box", "line"]

MOST_SHAPES = 2500  # more dots than this become one picture

_POINTS_PER_INCH = 72  # so one point of matplotlib is one pixel of the page
_PICTURE_DPI = 2 * _POINTS_PER_INCH  # sharp enough to print
_DOT_BATCHES = 8
_TEXT = "#333333"
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "lastpole",
    "text.parse_math": False,
    "text.color": _TEXT,
    "font.family": "DejaVu Sans",  # it comes with matplotlib, and few fonts need more room
    "font.size": 11,
    "agg.path.chunksize": 20_000,
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.facecolor": "none",
    "axes.labelcolor": _TEXT,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titley": 1.0,
    "axes.titlepad": 9,
    "figure.frameon": False,
    "grid.color": "#e6e6e6",
    "xtick.color": MUTED,
    "xtick.labelcolor": _TEXT,
    "ytick.labelcolor": _TEXT,
    "ytick.major.size": 0,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_STYLE_LOCK = threading.RLock()  # matplotlib's style is global, and the viewer has threads


class Chart:
    """One drawing. Draw on `axes` inside a `with` block, then put the chart into a template.

    All sizes are in pixels of the page. `about` is what a screen reader says. `keys` is the
    legend, which the template sets beneath it: by label, a colour and a shape. Text stays text.
    """

    axes: Axes

    def __init__(self, width: float, height: float, about: str) -> None:
        self.width, self.height, self._about = width, height, about
        self.keys: dict[str, tuple[str, KeyShape]] = {}
        self._tooltips: list[str] = []
        self._held = ExitStack()

    def __enter__(self) -> Self:
        from matplotlib.figure import Figure

        with ExitStack() as held:
            held.enter_context(_our_style())
            inches = (self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH)
            self.figure = Figure(inches, dpi=_POINTS_PER_INCH)
            self.axes = self._add_axes()
            self._held = held.pop_all()
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._held:
            if failure is None:
                self._svg = self._render()

    def __html__(self) -> str:
        return self._svg

    def x_axis(self, title: str, label: Callable[[float], str]) -> None:
        """Names the horizontal axis, and says how its ticks are written."""
        self.axes.set_xlabel(title, labelpad=2)
        self.axes.xaxis.set_major_formatter(lambda tick, _: label(tick))

    def y_axis(self, title: str, label: Callable[[float], str]) -> None:
        """Names the vertical axis above its top, and gives it about five gridlines."""
        from matplotlib.ticker import MaxNLocator

        self.axes.set_title(title)
        self.axes.grid(axis="y")
        if self.axes.get_yscale() == "linear":
            self.axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        self.axes.yaxis.set_major_formatter(lambda tick, _: label(tick))

    def year_axis(self, first: int, last: int) -> None:
        """Makes the horizontal axis one of whole years, with room for a bar in each."""
        from matplotlib.ticker import MaxNLocator

        self.x_axis("Year", lambda year: f"{year:.0f}")
        most = int(self.width // (12 * len(str(last)) + 12))
        ticks = MaxNLocator(most, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        self.axes.xaxis.set_major_locator(ticks)
        self.axes.set_xlim(first - 0.6, last + 0.6)

    def stacked_bars(self, x: ArrayLike, series: Iterable[tuple[str, str, ArrayLike]]) -> None:
        """Stacks a bar at each whole `x`, from each series' label, colour and heights."""
        from matplotlib.collections import PolyCollection

        sides = np.asarray(x, dtype=float)[:, None] + [-0.4, 0.4, 0.4, -0.4]
        bottom = np.zeros(len(sides))
        for label, colour, heights in series:
            top = bottom + np.nan_to_num(np.asarray(heights, dtype=float))
            corners = np.dstack([sides, np.column_stack([bottom, bottom, top, top])])
            if len(corners := corners[top != bottom]):
                bars = PolyCollection(list(corners), facecolors=colour, linewidths=0)
                bars.sticky_edges.y.append(0)
                self.axes.add_collection(bars)
                self.keys[label] = (colour, "box")
            bottom = top
        self.axes.autoscale_view()

    def dots(
        self,
        xy: Floats,
        radius: Floats | float,
        kind: Ints,
        colours: Sequence[str],
        tooltips: Sequence[str] | None = None,
    ) -> None:
        """Draws dots at rows of x and y. `kind` is each one's place in `colours`.

        Up to MOST_SHAPES dots are shapes, which show their `tooltips`, with small ones on top.
        More become one picture, in which later rows cover much earlier ones.
        """
        diameter = np.broadcast_to(np.round(4 * np.asarray(radius)) / 2, len(xy))
        if len(xy) > MOST_SHAPES:
            self._stamp_dots(xy, diameter, kind, colours)
            return
        for size in np.unique(diameter)[::-1]:
            rows = np.flatnonzero(diameter == size)
            fills = [colours[number] for number in kind[rows]]
            shapes = self.axes.scatter(
                xy[rows, 0], xy[rows, 1], size**2, fills, linewidths=0, zorder=2
            )
            shapes.set(clip_on=False, in_layout=False)
            if tooltips is not None:
                shapes.set_urls([f"tooltip:{len(self._tooltips) + n}" for n in range(len(rows))])
                self._tooltips += [tooltips[row] for row in rows.tolist()]

    def _stamp_dots(self, xy: Floats, diameter: Floats, kind: Ints, colours: Sequence[str]) -> None:
        """Draws like dots together, which is ten times as fast as a scatter plot."""
        for batch in np.array_split(np.arange(len(xy)), _DOT_BATCHES):
            for size in np.unique(diameter[batch]):
                alike = batch[diameter[batch] == size]
                for number in np.unique(kind[alike])[::-1]:
                    x, y = xy[alike[kind[alike] == number]].T
                    style = {"ms": size, "mew": 0, "color": colours[number], "rasterized": True}
                    self.axes.plot(x, y, "o", **style)

    def _add_axes(self) -> Axes:
        self.figure.set_layout_engine("constrained", w_pad=0.04, h_pad=0.03)
        return self.figure.add_subplot()

    def _render(self) -> Markup:
        """Returns the SVG element alone, with nothing that would clash with another in its page."""
        from matplotlib.backends.backend_svg import FigureCanvasSVG

        file = io.StringIO()
        self.figure.set_dpi(_PICTURE_DPI)
        FigureCanvasSVG(self.figure).print_svg(file, metadata=_NO_METADATA)  # savefig draws twice
        body = file.getvalue().partition("</defs>")[2]  # past the header and a page-wide style
        body = re.sub(r'<g id="[^"]*"', "<g", re.sub(r">\s*\n\s*<", "><", body))
        body = re.sub(r'( [xy]="-?\d+\.\d\d)\d+"', r'\1"', body)
        body = re.sub(
            r'<a xlink:href="tooltip:(\d+)"[^>]*>',
            lambda found: f"<a><title>{escape(self._tooltips[int(found[1])])}</title>",
            body,
        )
        frame = f'viewBox="0 0 {self.width:g} {self.height:g}" aria-label="{escape(self._about)}"'
        return Markup(f'<svg role="img" {frame}>{body}')


@contextmanager
def _our_style() -> Iterator[None]:
    """Applies our style over matplotlib's defaults, whatever the user's own settings are."""
    import matplotlib.style

    with _STYLE_LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the letters
        yield
