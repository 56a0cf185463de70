"""Reads the columns that the planner wants carried through to the result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.inputs.parsing import values
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.tables import kept_name


def read_kept_columns(rows: Rows) -> dict[str, Floats | pd.Series]:
    """Reads each as numbers if all its values are numbers, or yes and no; else as text."""
    found: dict[str, Floats | pd.Series] = {}
    for field in map(kept_name, rows.log.settings.keep_columns):
        column = rows.column(field)
        is_code = values.is_text(column) and values.matches(column, r"^0\d|^\d{16}").any()
        answers, unknown = values.parse_answers(column)
        if not is_code and not np.any(values.parse_numbers(column).unreadable & rows.kept):
            found[field] = rows.parse(field).values
        elif not np.any(unknown & rows.kept):
            found[field] = answers
        else:
            found[field] = rows.text(field)
    return found
