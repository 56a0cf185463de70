"""Settings of the years that a study plans for."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Section, about

Year = Annotated[int, Field(ge=1950, le=2100)]
GrowthRate = Annotated[float, Field(ge=-0.1, le=0.2)]


class Timeline(Section):
    """The year of the data, the year planned for, and how the population grows between them."""

    base_year: Year = about("Year of the data", "year")
    """The year that the population figures and mapped homes describe."""
    target_year: Year | None = about("Year to plan for", "year", default=None)
    """If set, the plan connects the households of this year. If not, nobody is added."""
    rural_growth_per_year: GrowthRate = about("Rural population growth", "share a year")
    """Yearly growth of the rural population, as a share."""
    urban_growth_per_year: GrowthRate = about("Urban population growth", "share a year")
    """Yearly growth of the urban population, as a share."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.target_year is not None and self.target_year < self.base_year:
            raise ValueError(f"target_year is before base_year, which is {self.base_year}")
        return self

    @property
    def years_of_growth(self) -> int:
        """Counts the years from the base year to the target year; 0 without a target."""
        return 0 if self.target_year is None else self.target_year - self.base_year
