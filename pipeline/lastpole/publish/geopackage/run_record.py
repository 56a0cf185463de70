"""The `run` table: all that is needed to judge a result, or to make it again."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import PurePath

import pandas as pd

from lastpole import __version__, messages
from lastpole.common.notices import Notice
from lastpole.communities.tables import COMMUNITIES
from lastpole.inputs.tables import InputFile
from lastpole.publish.columns import RUN
from lastpole.publish.findings import Findings
from lastpole.publish.tables import FORMAT_VERSION
from lastpole.settings.load import flatten

STUDY, WARNING, INPUT, SETTING = "study", "warning", "input", "setting"
CAUTION, COLUMN, NOTICE, UNUSED = "caution", "column", "notice", "unused"
INPUT_FACTS = ("name", "sha256", "rows", "credit")


def run_table(findings: Findings) -> pd.DataFrame:
    """Lists one fact to a row. Inputs go by their file's name, since results are passed around."""
    overrides = {
        "overrides_npc_usd": findings.plan.overrides_npc_usd,
        "overrides_capex_usd": findings.plan.overrides_capex_usd,
    }
    study = {
        "version": __version__,
        "format_version": str(FORMAT_VERSION),
        "country": findings.country.code,
        "country_name": findings.country.name,
        "region": findings.region,
        "date": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "modelled": findings.layers.modelled,
        **{name: None if usd is None else f"{usd:.2f}" for name, usd in overrides.items()},
    }
    settings = flatten(findings.settings)
    rows = [
        *((key, value, STUDY) for key, value in study.items()),
        *_warning_rows(findings.notes),
        *_input_rows(findings.layers.files),
        *((name, heading, COLUMN) for name, heading in passed_through(findings).items()),
        *((key, json.dumps(value, ensure_ascii=False), SETTING) for key, value in settings.items()),
    ]
    return RUN.frame(pd.DataFrame(rows, columns=list(RUN)))


def passed_through(findings: Findings) -> dict[str, str]:
    """Lists the columns that the communities kept from the user's file, with their headings."""
    return {
        name: findings.layers.kept_columns.get(name, name)
        for name in findings.communities
        if name not in COMMUNITIES
    }


def stored_notices(
    sentences: Mapping[str, str | None], data: Mapping[str, str | None]
) -> tuple[Notice, ...]:
    """Rebuilds the notices from the rows of kind WARNING and NOTICE.

    One that has no data, or that this release cannot put into words, keeps its stored sentence.
    """
    notices = []
    for key, sentence in sentences.items():
        level, _, number = key.partition(".")
        try:
            one = Notice(**json.loads(data[f"{NOTICE}.{number}"] or ""))
            messages.for_analyst(one)
        except (LookupError, TypeError, ValueError):
            code = "stored.warning" if level == CAUTION else "stored.note"
            one = Notice(code, {"text": sentence or ""}, is_warning=level == CAUTION)
        notices.append(one)
    return tuple(notices)


def _warning_rows(notes: tuple[Notice, ...]) -> Iterator[tuple[str, str, str]]:
    for number, note in enumerate(notes, 1):
        key = f"{CAUTION if note.is_warning else WARNING}.{number}"
        yield key, messages.for_analyst(note), WARNING
    for number, note in enumerate(notes, 1):
        yield f"{NOTICE}.{number}", json.dumps(asdict(note), ensure_ascii=False), NOTICE


def _input_rows(files: tuple[InputFile, ...]) -> Iterator[tuple[str, str | None, str]]:
    seen: Counter[str] = Counter()
    for file in files:
        seen[file.role] += 1
        role = file.role if seen[file.role] == 1 else f"{file.role}_{seen[file.role]}"
        name = PurePath(file.path).name.encode(errors="replace").decode()
        rows = None if file.rows is None else str(file.rows)
        for fact, value in zip(INPUT_FACTS, (name, file.sha256, rows, file.credit), strict=True):
            yield f"input.{role}.{fact}", value, INPUT
        for number, column in enumerate(file.unused, 1):
            found = {"name": name, "heading": column.heading, "samples": column.samples}
            yield f"unused.{role}.{number}", json.dumps(found, ensure_ascii=False), UNUSED
