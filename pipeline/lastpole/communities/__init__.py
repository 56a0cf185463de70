"""Groups settlement rows, raster cells and buildings into communities."""

from lastpole.communities.neighbours import site_usd
from lastpole.communities.prices import Prices
from lastpole.communities.stage import form

__all__ = ["Prices", "form", "site_usd"]
