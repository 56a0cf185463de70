"""A matplotlib chart that goes into a page as inline SVG. matplotlib is imported on first use."""

from __future__ import annotations

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Self

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from lastpole.publish.drawing.canvas import KeyShape
from lastpole.publish.palette import MUTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS_PER_INCH = 72  # so one point of matplotlib is one pixel of the page
_TEXT = "#333333"
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "lastpole",
    "text.parse_math": False,
    "text.color": _TEXT,
    "font.family": "DejaVu Sans",  # it comes with matplotlib, and few fonts need more room
    "font.size": 11,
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
        self._held = ExitStack()

    def __enter__(self) -> Self:
        from matplotlib.figure import Figure

        with ExitStack() as held:
            held.enter_context(_our_style())
            inches = (self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH)
            self.figure = Figure(inches, dpi=_POINTS_PER_INCH)
            self.figure.set_layout_engine("constrained", w_pad=0.04, h_pad=0.03)
            self.axes = self.figure.add_subplot()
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

    def _render(self) -> Markup:
        """Returns the SVG element alone, with nothing that would clash with another in its page."""
        from matplotlib.backends.backend_svg import FigureCanvasSVG

        file = io.StringIO()
        FigureCanvasSVG(self.figure).print_svg(file, metadata=_NO_METADATA)  # savefig draws twice
        body = file.getvalue().partition("</defs>")[2]  # past the header and a page-wide style
        body = re.sub(r'<g id="[^"]*"', "<g", re.sub(r">\s*\n\s*<", "><", body))
        body = re.sub(r'( [xy]="-?\d+\.\d\d)\d+"', r'\1"', body)
        frame = f'viewBox="0 0 {self.width:g} {self.height:g}" aria-label="{escape(self._about)}"'
        size = f'class="chart" style="--width:{self.width:g}px"'
        return Markup(f'<svg role="img" {size} {frame}>{body}')


@contextmanager
def _our_style() -> Iterator[None]:
    """Applies our style over matplotlib's defaults, whatever the user's own settings are."""
    import matplotlib.style

    with _STYLE_LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the letters
        yield
