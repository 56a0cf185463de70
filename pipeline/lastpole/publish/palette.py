"""The colours and labels of every map and chart.

Technologies take Okabe and Ito's colours, and quantities take steps of viridis; both stay distinct
under the common kinds of colour blindness.
"""

from lastpole.economics.options import EXISTING_GRID, GRID_EXTENSION, MINI_GRID, STAND_ALONE

LABELS = {
    EXISTING_GRID: "Existing grid",
    GRID_EXTENSION: "Grid extension",
    MINI_GRID: "Mini-grid",
    STAND_ALONE: "Home systems",
}

COLOURS = {
    EXISTING_GRID: "#4d4d4d",
    GRID_EXTENSION: "#0072b2",
    MINI_GRID: "#e69f00",
    STAND_ALONE: "#cc79a7",
}

SERIES = ("#e69f00", "#009e73", "#0072b2", "#cc79a7", "#d55e00", "#56b4e9", "#f0e442", "#000000")
RAMP = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154")

NAVY = "#14365c"
TINT = "#eef2f7"
INK = "#1a1a1a"
SLATE = "#666666"
MUTED = "#9e9e9e"
FAINT = "#d0d0d0"
PAPER = "#ffffff"
LAND = "#f7f5f0"
SEA = "#e3f0f7"
WATER = "#56b4e9"
ALERT = "#d55e00"
