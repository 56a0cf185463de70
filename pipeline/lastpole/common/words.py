"""Figures as a reader takes them in: rounded to three digits, and in English."""

from __future__ import annotations

from collections.abc import Sequence

_SCALES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
_MOST_LISTED = 5


def three_figures(value: float) -> float:
    """Rounds to three significant digits, which is about what the model knows."""
    return float(f"{value:.3g}")


def rounded(value: float) -> str:
    """Writes a number to three figures: 0.0462, 41.6, 21,000, 31.5 million."""
    value = three_figures(value)
    for size, name in _SCALES:
        if abs(value) >= size:
            return f"{value / size:,.4g} {name}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 6):zf}".rstrip("0").rstrip(".")


def usd(value: float) -> str:
    """Writes dollars to three figures: $0.045, $2.50, $641, $21.2 billion."""
    text = rounded(abs(value))
    if abs(value) < 100 and "." in text and len(text.partition(".")[2]) == 1:
        text += "0"
    return f"-${text}" if value < 0 and text != "0" else f"${text}"


def share(part: float) -> str:
    """Writes a share as a percentage. Only nothing is 0%, and only everything is 100%."""
    if 1e-9 < min(part, 1 - part) < 0.01:
        text = f"{part:.1%}"
        return {"0.0%": "under 0.1%", "100.0%": "over 99.9%"}.get(text, text)
    return f"{part:z,.0%}"


def listed(items: Sequence[object]) -> str:
    """Joins the first few items, as in "a, b and c", and counts the rest."""
    names = [str(item) for item in items[:_MOST_LISTED]]
    if len(items) > _MOST_LISTED:
        names.append(f"{len(items) - _MOST_LISTED:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
