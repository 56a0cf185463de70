"""Finds rows that stand for one thing twice: by their id, or by what and where they are."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from numpy.typing import ArrayLike

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.inputs.parsing import values
from lastpole.inputs.parsing.file_log import quoted
from lastpole.inputs.parsing.rows import Rows, plain
from lastpole.inputs.vocabulary.words import as_words

ID_HEADINGS = "(facility|school|site|asset|project|unique|global)_?(id|code) code uid osm_id"
REASON = "repeats an earlier row"

_ONE_POSITION_M, _ONE_SITE_M = 50.0, 1000.0
_CELL_DIGITS = 2  # of a degree; namesakes are compared within such a cell
_NEARLY_ALL = 0.8
_FEW_ON_ONE_SPOT = 0.2
_REACH_KM = 2.0
_MOST_ROWS_AN_ID = 4  # on average; more, and the column is no id


def leave_out(rows: Rows, *kind: ArrayLike, shapes: geo.Geometries | None = None) -> None:
    """Rejects later rows of the same `kind` at one position, if their id or name is the same too.

    Roads and areas need neither, but two power lines may share their poles. Points that were
    surveyed twice lie a little apart. Other points that share an id are kept, with a warning.
    Where no heading says which column is the name, all that look like one must be the same.
    """
    is_point = np.ones(rows.count, bool) if shapes is None else shapely.get_dimensions(shapes) == 0
    ids, names = true_ids(rows), _plain_names(rows)
    if shapes is not None and (crowded := shared(rows.kept & ~is_point, rows.lon, rows.lat)).any():
        form = shapely.to_wkb(np.where(crowded, shapes, np.array(None)))
        for label in (ids, names) if rows.log.is_grid else (None,):
            among = crowded & rows.kept & (True if label is None else label.notna().to_numpy())
            alike = first_alike(among, form, *kind, *([] if label is None else [label]))
            rows.leave_out(alike >= 0, REASON)
    identified, named = (label.notna().to_numpy() & is_point for label in (ids, names))
    if named.any():
        cell = (np.round(axis, _CELL_DIGITS) for axis in (rows.lon, rows.lat))
        first = first_alike(rows.kept & named, names, *cell, *kind)
        rows.leave_out(metres_from(rows, first) <= _ONE_POSITION_M, REASON)
    first = first_alike(rows.kept & identified, ids, names, *kind)
    rows.leave_out(metres_from(rows, first) <= _ONE_SITE_M, REASON)
    warn_of_ids(rows, ids, identified)
    if not rows.has("name"):
        bare = shared(rows.kept & is_point & ~identified, rows.lon, rows.lat)
        if bare.any() and (labels := list(_unused_labels(rows).values())):
            bare &= np.any([label.notna() for label in labels], axis=0)
            rows.leave_out(first_alike(bare, rows.lon, rows.lat, *kind, *labels) >= 0, REASON)


def warn_of_parts(rows: Rows, people: Floats) -> None:
    """Warns where rows that share an unused name or code have the same people too."""
    if not shared(rows.kept, people).any():
        return
    for heading, labels in _unused_labels(rows).items():
        given = rows.kept & labels.notna().to_numpy()
        again, copies = (first_alike(given, labels, *more) >= 0 for more in ((), (people,)))
        if copies.sum() >= _NEARLY_ALL * again.sum() > 0:
            said: dict[str, Any] = {"heading": heading.strip(), "setting": rows.log.key("columns")}
            rows.caution("may_be_parts", copies, words=labels, **said)
            return


def warn_of_crowding(rows: Rows, among: Bools) -> None:
    """Warns if many homes lie exactly on another, as when a list is pasted in twice."""
    again = first_alike(among, rows.lon, rows.lat) >= 0
    if again.sum() > max(_FEW_ON_ONE_SPOT * among.sum(), _MOST_ROWS_AN_ID):
        rows.caution("homes_on_one_spot", again)


def _unused_labels(rows: Rows) -> dict[str, pd.Series]:
    """Reads the unused columns whose values look like names or codes, whatever their headings."""
    headings = [heading for heading in rows.sheet.unused() if not rows.log.ignores(heading)]
    chunks, found = list(rows.sheet.table.chunks(headings)) if headings else [], {}
    for heading in headings:
        parts = [plain(chunk[heading], rows.sheet.table.spatial) for chunk in chunks]
        if "binary" in str(parts[0].type):
            continue
        texts = pa.chunked_array(map(values.as_text, parts))
        labels = texts.to_pandas().astype("string")
        is_code = labels.str.fullmatch(r"\d{4,}").all() and labels.str.len().nunique() == 1
        is_worded = values.matches(texts.combine_chunks(), r"\pL").any()
        if (is_code or is_worded) and labels.nunique() * _MOST_ROWS_AN_ID >= labels.count() > 0:
            found[heading] = labels
    return found


def warn_of_ids(rows: Rows, ids: pd.Series, among: Bools) -> None:
    """Warns of rows that are kept, though an earlier one has their id."""
    if (again := first_alike(rows.kept & among & ids.notna().to_numpy(), ids) >= 0).any():
        rows.log.caution(
            "repeated_ids",
            people=rows.people[again].sum() or None,
            shapes=shapely.points(rows.lon[again], rows.lat[again]),
            reach_km=_REACH_KM,
            count=again.sum(),
            heading=rows.heading("id"),
            words=quoted(ids[again].unique()),
            setting=rows.log.key("ignore"),
        )


def true_ids(rows: Rows) -> pd.Series:
    """Reads the ids; NULL for a 0, and throughout if most rows share one, as a district's."""
    ids = rows.text("id")
    if not rows.has("id"):
        return ids
    ids = ids.mask(ids == "0")
    return ids.where(np.full(rows.count, ids.nunique() * _MOST_ROWS_AN_ID >= ids.count()))


def first_alike(among: Bools, *columns: ArrayLike) -> Ints:
    """Finds for each of some rows the earlier one with the same values; -1 if there is none."""
    first = np.full(len(among), -1)
    if len(at := np.flatnonzero(shared(among, *columns[:2]))):
        table = pd.DataFrame({n: pd.Series(column).array[at] for n, column in enumerate(columns)})
        group = table.groupby(list(table), dropna=False, sort=False).ngroup().to_numpy()
        leader = at[np.unique(group, return_index=True)[1]][group]
        first[at] = np.where(leader == at, -1, leader)
    return first


def metres_from(rows: Rows, first: Ints) -> Floats:
    """Measures from each row to its `first_alike`; NaN where it has none."""
    metres, at = np.full(rows.count, np.nan), np.flatnonzero(first >= 0)
    metres[at] = geo.distance_m(
        rows.lon[at], rows.lat[at], rows.lon[first[at]], rows.lat[first[at]]
    )
    return metres


def _plain_names(rows: Rows) -> pd.Series:
    codes, names = pd.factorize(rows.text("name"))
    return pd.Series(pd.array(as_words(names).to_pylist(), "string").take(codes, allow_fill=True))


def shared(among: Bools, *columns: ArrayLike) -> Bools:
    """Marks those of some rows that have the same values as another, quickly."""
    found = np.zeros(len(among), dtype=bool)
    if among.any():
        table = pd.DataFrame(
            {n: pd.Series(column).array[among] for n, column in enumerate(columns)}
        )
        found[among] = table.duplicated(keep=False)
    return found
