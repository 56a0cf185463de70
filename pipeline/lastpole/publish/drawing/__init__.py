"""Maps and charts, as inline SVG for the pages. A map can also be a picture, for the brief."""

from lastpole.publish.drawing.canvas import Canvas, Label
from lastpole.publish.drawing.chart import Chart
from lastpole.publish.drawing.maps import Map

__all__ = ["Canvas", "Chart", "Label", "Map"]
