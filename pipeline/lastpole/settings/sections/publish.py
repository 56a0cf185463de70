"""Settings of the publish stage."""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Section, about


class Publish(Section):
    """What goes into the files of a result."""

    title: Annotated[str, Field(min_length=1, max_length=200)] | None = about(
        "Title of the study", basic=True, default=None
    )
    """Heads the brief, the report and the other files. If unset, it is the region and country."""
    language: Literal["en", "fr", "pt"] = about("Language of the brief", basic=True)
    """English, French or Portuguese, for the brief and the page for bidders. The translations are
    model-made."""
    workbook_whole_communities: Annotated[int, Field(ge=0)] = about(
        "Largest study in the workbook whole", "communities"
    )
    """A study of up to so many communities goes into the workbook whole."""
    workbook_rows: Annotated[int, Field(ge=1, le=1_000_000)] = about("Most rows of a table", "rows")
    """Most rows of a table in a larger study's workbook. Short-listed sites and their bills are
    always there."""


class PublishSettings(Section):
    """Everything that the publish stage may read."""

    publish: Publish
