"""Fills the HTML templates. Every value is escaped, unless it is a drawing."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2
import pandas as pd
from jinja2.bccache import Bucket

from lastpole import __version__
from lastpole.publish import formats, palette
from lastpole.publish.language import Language
from lastpole.publish.report import captions
from lastpole.publish.result import Result
from lastpole.runtime.cache import cache_folder

_FILTERS = "number figure dollars brief percent month words"


def render(template: str, result: Result, say: Language | None = None, **values: object) -> str:
    """Fills one template about a result: in English and dollars, unless `say` is given."""
    say = say or Language()
    return (
        _environment()
        .get_template(template)
        .render(
            values,
            say=say,
            palette=palette,
            place_name=formats.place_name,
            place=captions.title(result, say),
            facts=result.facts,
            modelled=captions.modelled(result, say),
            small_print=[captions.method(result, say), captions.credits(result, say)],
            settings=result.settings,
        )
    )


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Saves each run the time of compiling them. A full disk only loses that saving."""

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _environment() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("lastpole.publish.report"),
        bytecode_cache=_CompiledTemplates(str(cache_folder() / "templates"), f"{__version__}-%s"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: formats.DASH if value is None or value is pd.NA else value,
    )
    templates.filters.update({name: getattr(formats, name) for name in _FILTERS.split()})
    templates.filters["css_text"] = _css_text
    templates.tests["known"] = pd.notna
    return templates


def _css_text(text: str) -> str:
    """Escapes text for a quoted string of a style sheet."""
    return "".join(c if c.isalnum() or c in " ($/)" else f"\\{ord(c):06x} " for c in text)
