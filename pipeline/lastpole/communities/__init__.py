"""Groups settlement rows, raster cells and buildings into communities."""

from lastpole.communities.prices import Prices
from lastpole.communities.stage import form

__all__ = ["Prices", "form"]
