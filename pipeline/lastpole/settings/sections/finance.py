"""The discount rate and horizon, which are the same for every option."""

from typing import Annotated

from pydantic import Field

from lastpole.settings.base import Section, about


class Finance(Section):
    """How money and energy are discounted."""

    discount_rate: Annotated[float, Field(ge=0, lt=1)] = about(
        "Discount rate", "share a year", basic=True
    )
    """Real discount rate a year, for the choice of technology. The gap uses the cost of capital."""
    horizon_years: Annotated[int, Field(ge=1, le=60)] = about("Horizon", "years")
    """Years over which costs and energy are counted."""
