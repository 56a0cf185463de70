"""The analyst's part of the report: warnings with their remedies, settings and inputs."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from markupsafe import Markup

from lastpole.publish import formats
from lastpole.publish.geopackage.summary import totals
from lastpole.publish.report.tabular import TextTable, Words
from lastpole.publish.result import Result
from lastpole.settings.base import Value
from lastpole.settings.provenance import Assumption, weightiest_assumptions
from lastpole.settings.schema import NAME, Setting, describe

_NAMED = Markup("{}<small><code>{}</code></small>")


def settings(result: Result) -> tuple[TextTable, TextTable]:
    """Lists the settings that were changed and the basic ones, with sources; then all the others.

    The second table is long, so it has only keys and values.
    """
    every = [
        one
        for one in describe(result.settings, result.country.code)
        if not one.key.startswith(("fetch.", "sweep."))
    ]
    changed = [one for one in every if _is_changed(one)]
    main = [*changed, *(one for one in every if one.basic and not _is_changed(one))]
    rest = [one for one in every if not (one.basic or _is_changed(one))]
    columns = {
        "Setting": _names(main),
        "Value": Words(_with_unit(one.value, one.unit) for one in main),
        "Source": Words(_source(one, result.country.name) for one in main),
    }
    others = {
        "Setting": Words(one.key for one in rest),
        "Value": Words(_with_unit(one.value, one.unit) for one in rest),
    }
    return TextTable.of("settings", columns, ["changed"] * len(changed)), TextTable.of(
        "other-settings", others
    )


def weightiest(result: Result) -> TextTable:
    """Lists the values without a source to which the plan's cost is most sensitive."""
    npc_usd = totals(result.table("summary"), "technology")["npc_usd"].dropna().to_dict()
    found = weightiest_assumptions(result.settings, result.country.code, npc_usd)
    columns = {
        "Assumed": Words(_NAMED.format(_family_label(one), one.key) for one in found),
        "Value": Words(_with_unit(one.value) for one in found),
        "If it is 10% off, the present cost moves by": [
            formats.percent(one.effect, 1) for one in found
        ],
    }
    return TextTable.of("weightiest", columns)


def inputs(result: Result) -> TextTable:
    """Lists the files that were read, with their credits."""
    files = result.inputs
    columns = {
        "Layer": Words(map(formats.words, files["role"])),
        "File": Words(files["name"]),
        "Rows": map(formats.number, files["rows"]),
        "Source and licence": Words(files["credit"].fillna("Not recorded")),
        "SHA-256 begins": [checksum[:12] for checksum in files["sha256"]],
    }
    return TextTable.of("inputs", columns)


def unused_columns(result: Result) -> TextTable:
    """Lists every column of the inputs that was not used, with a few of its values."""
    rows = result.unused_columns
    columns = {
        "Column": Words(rows["heading"]),
        "File": Words(rows["name"]),
        "Some of its values": Words("; ".join(samples) or "(empty)" for samples in rows["samples"]),
    }
    return TextTable.of("unused-columns", columns)


def _family_label(assumption: Assumption) -> str:
    """Leaves out the name of the one entry that stands for a whole catalogue."""
    label = assumption.label
    return re.sub(r", [^,]*:", ":", label) if NAME in assumption.key else label


def _is_changed(setting: Setting) -> bool:
    """A shipped value always has a citation, and one that is not set has none."""
    return setting.citation is None and setting.value is not None


def _names(settings: Sequence[Setting]) -> Words:
    return Words(_NAMED.format(one.full_label, one.key) for one in settings)


def _source(setting: Setting, country: str) -> str | None:
    if setting.citation is None:
        return "Your settings" if _is_changed(setting) else None
    return (f"For {country}: " if setting.citation.national else "") + str(setting.citation)


def _with_unit(value: Value, unit: str = "") -> str:
    if value is None or isinstance(value, str):
        return "not set" if value is None else value
    text = re.sub(r"(?<=\d)\.0\b", "", json.dumps(value, ensure_ascii=False))
    return f"{text} {unit.removeprefix('share').strip()}".strip()
