"""A drawing of plain shapes, as inline SVG for a page or as a picture for a document.

The maps need no axes, and importing matplotlib for them would be a fifth of a small study's time.
"""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, Protocol

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.publish.palette import INK, PAPER

KeyShape = Literal["dot", "box", "line", "ring"]

MOST_DOTS, MOST_VERTICES = 2500, 25_000  # more than this become one picture
TEXT_PIXELS = 12

_SHARPNESS = 2  # cells of a picture to a pixel of the page: enough to print
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


class Shape(Protocol):
    """Something to draw, in pixels from the top left."""

    def svg(self) -> str | None:
        """Writes it as SVG elements. None if it has so many parts that a picture is better."""

    def paint(self, picture: Image.Image, scale: float) -> None:
        """Draws it on a picture that has `scale` cells to a pixel."""


@dataclass(frozen=True)
class Outline:
    """Lines, or the rings of polygons. `starts` marks the first vertex of each.

    A polygon's outer ring runs clockwise on the page, and its holes the other way.
    """

    xy: Floats
    starts: Bools
    edge: str = "none"
    width: float = 1.0
    fill: str = "none"

    def svg(self) -> str | None:
        if len(self.xy) > MOST_VERTICES:
            return None
        steps = "".join(np.where(self.starts, "M%g %g", " %g %g").tolist())
        path = steps % tuple(self.xy.round(1).ravel().tolist())
        look = f'fill="{self.fill}" stroke="{self.edge}" stroke-width="{self.width:.2g}"'
        return f'<path {look} d="{path}"/>'

    def paint(self, picture: Image.Image, scale: float) -> None:
        parts = np.split(self.xy * scale, np.flatnonzero(self.starts)[1:])
        if self.fill != "none":
            inside = Image.new("1", picture.size)
            for ring in sorted(parts, key=lambda ring: -abs(_signed_area(ring))):
                solid = int(_signed_area(ring) > 0)
                ImageDraw.Draw(inside).polygon(ring.ravel().tolist(), fill=solid)
            picture.paste(self.fill, mask=inside)
        if self.edge != "none":
            pen = ImageDraw.Draw(picture)
            width = 1 if len(self.xy) > MOST_VERTICES else round(self.width * scale)
            for line in parts:
                pen.line(line.ravel().tolist(), self.edge, max(width, 1))


@dataclass(frozen=True)
class Dots:
    """Discs, or rings if `hollow`. `kind` is each one's place in `colours`; later ones cover."""

    xy: Floats
    radius: Floats
    kind: Ints
    colours: Sequence[str]
    tooltips: Sequence[str] | None = None
    hollow: bool = False

    def svg(self) -> str | None:
        if len(self.xy) > MOST_DOTS:
            return None
        look = 'fill="none" stroke-width="1.5" stroke' if self.hollow else "fill"
        titles = [f"<title>{escape(text)}</title>" for text in self.tooltips or ()]
        rows = np.column_stack([self.xy, self.radius]).round(1).tolist()
        return "".join(
            f'<circle cx="{x:g}" cy="{y:g}" r="{r:g}" {look}="{self.colours[kind]}">'
            f"{titles[row] if titles else ''}</circle>"
            for row, ((x, y, r), kind) in enumerate(zip(rows, self.kind.tolist(), strict=True))
        )

    def paint(self, picture: Image.Image, scale: float) -> None:
        pen, reach = ImageDraw.Draw(picture), np.maximum(self.radius * scale - 0.5, 0.5)[:, None]
        boxes = np.hstack([self.xy * scale - reach, self.xy * scale + reach]).round().tolist()
        for box, kind in zip(boxes, self.kind.tolist(), strict=True):
            if self.hollow:
                pen.ellipse(box, outline=self.colours[kind], width=round(1.5 * scale))
            else:
                pen.ellipse(box, self.colours[kind])


@dataclass(frozen=True)
class Cells:
    """Rows of red, green, blue and opacity, stretched over a box: left, top, right, bottom."""

    colours: NDArray[np.uint8]
    box: Floats

    def svg(self) -> None:
        return None

    def paint(self, picture: Image.Image, scale: float) -> None:
        left, top, right, bottom = (self.box * scale).round().astype(int).tolist()
        size = (max(right - left, 1), max(bottom - top, 1))
        cells = Image.fromarray(self.colours).resize(size, Image.Resampling.NEAREST)
        picture.alpha_composite(cells, (left, top))


@dataclass(frozen=True)
class Label:
    """Text on a baseline. In a page it keeps its size, however small the drawing is shown."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    colour: str = INK


class Canvas:
    """`shapes` are drawn in order, and `labels` over them.

    `about` is what a screen reader says. `keys` is the legend, which the page sets beneath it: by
    label, a colour and a shape.
    """

    def __init__(self, width: float, height: float, about: str) -> None:
        self.width, self.height, self.about = width, height, about
        self.shapes: list[Shape] = []
        self.labels: list[Label] = []
        self.keys: dict[str, tuple[str, KeyShape]] = {}

    def line(self, points: Sequence[Sequence[float]], colour: str, width: float = 1.0) -> None:
        """Draws one line through rows of x and y."""
        starts = np.arange(len(points)) == 0
        self.shapes.append(Outline(np.array(points, dtype=float), starts, colour, width))

    def dots(
        self,
        xy: Floats,
        radius: Floats | float,
        kind: Ints,
        colours: Sequence[str],
        tooltips: Sequence[str] | None = None,
    ) -> None:
        """Draws discs at rows of x and y. Up to MOST_DOTS of them show their `tooltips`."""
        if len(xy):
            self.shapes.append(Dots(xy, np.broadcast_to(radius, len(xy)), kind, colours, tooltips))

    def __html__(self) -> Markup:
        shapes = "".join(shape.svg() or self._as_image(shape) for shape in self.shapes)
        labels = "".join(
            f'<text x="{label.x / self.width:.2%}" y="{label.y / self.height:.2%}" '
            f'text-anchor="{label.anchor}" fill="{label.colour}" '
            f'font-weight="{700 if label.bold else 400}">{escape(label.text)}</text>'
            for label in self.labels
        )
        return Markup(
            f'<svg role="img" aria-label="{escape(self.about)}" '
            f'style="aspect-ratio:{self.width:g}/{self.height:g}">'
            f'<svg viewBox="0 0 {self.width:g} {self.height:g}">{shapes}</svg>{labels}</svg>'
        )

    def png(self, scale: float = _SHARPNESS) -> bytes:
        """Paints it on white, with `scale` cells to a pixel."""
        from PIL import ImageFont

        picture = self._blank(scale, PAPER)
        for shape in self.shapes:
            shape.paint(picture, scale)
        for label in self.labels:
            ImageDraw.Draw(picture).text(
                (label.x * scale, label.y * scale),
                label.text,
                label.colour,
                ImageFont.truetype(_font_file(label.bold), TEXT_PIXELS * scale),
                _ANCHORS[label.anchor],
                stroke_width=round(scale),
                stroke_fill=PAPER,
            )
        return _encoded(picture.convert("RGB"))

    def _as_image(self, shape: Shape) -> str:
        shape.paint(picture := self._blank(_SHARPNESS, "#ffffff00"), _SHARPNESS)
        few_colours = picture.quantize(method=Image.Quantize.FASTOCTREE)
        data = base64.b64encode(_encoded(few_colours)).decode()
        return f'<image width="100%" height="100%" href="data:image/png;base64,{data}"/>'

    def _blank(self, scale: float, colour: str) -> Image.Image:
        return Image.new("RGBA", (round(self.width * scale), round(self.height * scale)), colour)


def _signed_area(ring: Floats) -> float:
    """Is above 0 for a ring that runs clockwise on the page."""
    x, y = ring.T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _encoded(picture: Image.Image) -> bytes:
    file = io.BytesIO()
    picture.save(file, "PNG", compress_level=3)
    return file.getvalue()


def _font_file(bold: bool) -> str:
    """Finds the font that comes with matplotlib, which has every accent, without importing it."""
    package = find_spec("matplotlib")
    assert package and package.origin
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name)
