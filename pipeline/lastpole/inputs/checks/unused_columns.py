"""Warns of columns that are not used, though they look as if they bear on the result."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from lastpole.inputs.parsing import surveys
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.file_log import FileLog, listed

if TYPE_CHECKING:
    from lastpole.inputs.parsing.rows import Sheet


def report(log: FileLog, sheet: Sheet) -> None:
    """Lists a sheet's unused columns, and warns of those that resemble a field which it lacks.

    A field that the config names, even as "", is settled, and gets no warning.
    """
    unused = sheet.unused()
    if unused:
        log.fact(f"Not used: {listed(unused, 40)}.")
    unused = [heading for heading in unused if heading not in sheet.passed_over]
    if surveys.is_survey(sheet.table.headings):
        unused = [heading for heading in unused if not surveys.is_bookkeeping(heading)]
    settled = {*sheet.headings, *(log.options.columns or {})}
    for pattern, fields in sheet.spec.look_alikes.items():
        alike = [heading for heading in unused if re.search(pattern, name_key(heading))]
        unused = [heading for heading in unused if heading not in alike]
        if alike and not fields:
            log.caution("no_such_field", headings=alike)
        elif alike and not settled.intersection(fields):
            log.caution(
                "unused_column",
                heading=alike[0],
                field=fields[0],
                fields=list(fields),
                setting=log.key("columns"),
            )
