"""Sets the three options side by side, and chooses each community's technology."""

from lastpole.choice.stage import choose

__all__ = ["choose"]
