"""Fills the HTML templates. Every value is escaped, unless it is a drawing."""

from __future__ import annotations

from functools import cache

import jinja2
import pandas as pd

from lastpole.publish import formats, palette
from lastpole.publish.result import Result

_FILTERS = "number figure dollars money local brief percent share month words"


def render(template: str, result: Result, **values: object) -> str:
    """Fills one template about a result."""
    return (
        _environment()
        .get_template(template)
        .render(
            values,
            palette=palette,
            place_name=formats.place_name,
            place=result.title,
            facts=result.facts,
            modelled=result.modelled,
            settings=result.settings,
        )
    )


@cache
def _environment() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("lastpole.publish.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: formats.DASH if value is None or value is pd.NA else value,
    )
    templates.filters.update({name: getattr(formats, name) for name in _FILTERS.split()})
    templates.tests["known"] = pd.notna
    return templates
