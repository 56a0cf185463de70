"""Reads household points and building footprints, a batch at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.inputs.checks import location_checks, repeats, unused_columns
from lastpole.inputs.checks.cautions import PEOPLE_PER_HOUSEHOLD
from lastpole.inputs.layers import loads
from lastpole.inputs.layers.settlements import access
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, counted
from lastpole.inputs.parsing.formats import refusing_damage
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.parsing.seal import Seal
from lastpole.inputs.parsing.sheets import check_faults, open_sheets, stream
from lastpole.inputs.tables import BUILDINGS, Batch, Bounds
from lastpole.inputs.vocabulary.loads import HOME, NO_LOAD
from lastpole.inputs.vocabulary.words import Texts, first_known
from lastpole.settings.countries import Country
from lastpole.settings.sections.inputs import Inputs

SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        "id": "(household|hh|building|customer)_(id|no|number)",
        "area_m2": "area_in_meters area_in_me area_sq_m (building|footprint|roof)_area(m2)? "
        "footprint(m2)? area",
        "confidence": "",
        "households": "num_households",
        "electrified": access.FIELDS["electrified"],
        "kind": "(consumer|customer|user|load|building|structure)_(type|category|class|use) use "
        "usage (type|tipo)(de)?(client|cliente|usager|usuario|consumidor|batiment|edificio) "
        "category categori[ae] type tipo",
        "detail": "(consumer|customer|business|enterprise)_detail (business|enterprise)_type "
        "activity activite ac?tividade?",
        **loads.FIELDS,
    },
    shapes=(0, 2),
    layers="household|building|home|house|footprint|structure|customer",
    tiles=r"^[0-9a-f]{3,}(_buildings)?(\.|$)|^part-\d+|quadkey",
    look_alikes={**loads.LOOK_ALIKES, access.LOOKS_LIKE_SUPPLY: ("electrified",)},
)
_REMEMBERED_ROWS = 1_000_000


@dataclass(frozen=True)
class HouseholdFile:
    """A households file that is read anew on each call, so that it can be pickled."""

    seal: Seal
    country: Country
    settings: Inputs

    def batches(self, bounds: Bounds | None = None) -> Iterator[Batch]:
        """Reads the file from its start. It may skip rows that lie outside `bounds`."""
        log = FileLog("households", self.seal.path, self.country, self.settings)
        with self.seal.unbroken(), refusing_damage(log):
            yield from _batches(log, open_sheets(log, SPEC, sampled=False), bounds)


def open_households(log: FileLog) -> tuple[HouseholdFile, pd.DataFrame] | None:
    """Opens the file, and reads its first BUILDINGS to find its problems early."""
    sheets = open_sheets(log, SPEC)
    batches, rejected = _batches(log, sheets), []
    for batch in batches:
        rejected.append(batch.rejected)
        if len(batch.buildings):
            break
    else:
        if rejected:
            cause = f"every row is left out: {rejected[0]['reason'].iloc[0]}"
            raise log.refusal(cause, "Correct the file, or the setting named")
        return None
    seen, counts = log.rows or 0, [sheet.table.rows for sheet in sheets]
    if next(batches, None) is not None:
        log.only_the_start = True
        log.rows = None if None in counts else sum(filter(None, counts))
    first = f" in the first {seen:,} rows" if log.only_the_start else ""
    log.total(f"{counted(len(batch.buildings), 'building')}{first}.")
    for reason, count in pd.concat(rejected)["reason"].value_counts().items():
        log.fact(f"{counted(count, 'row')} left out{first}: {reason}.")
    return HouseholdFile(log.seal, log.country, log.settings), batch.buildings


def _batches(log: FileLog, sheets: list[Sheet], bounds: Bounds | None = None) -> Iterator[Batch]:
    recent, faulty, first_fault = _Recent(), 0, ""
    for rows in stream(log, sheets, bounds):
        buildings = _buildings(rows, recent)
        log.rows, faulty = int(rows.row[-1]), faulty + rows.faulty
        first_fault = first_fault or rows.first_fault
        check_faults(log, faulty, log.rows, first_fault)
        log.stop_if_problems()
        if len(rows.sheet.sampled) == 1:
            unused_columns.report(log, rows.sheet, rows)
        yield Batch(buildings, rows.rejected())


def _buildings(rows: Rows, recent: _Recent) -> pd.DataFrame:
    lon, lat, outline_m2, owner = _points(rows)
    rows.people = np.broadcast_to(PEOPLE_PER_HOUSEHOLD, rows.count)
    location_checks.leave_out_swapped(rows)
    given_m2 = rows.number("area_m2")
    if np.any(given_m2 > 0) and np.nanmax(given_m2) < 1 and np.isnan(outline_m2).all():
        rows.refuse_any("area_m2", given_m2 > 0, "is too small to be in m2", "Convert it")
    if rows.has("confidence"):
        least = rows.log.settings.min_confidence
        # Microsoft's footprints write -1 for unknown.
        confidence = rows.number("confidence", low=-1, high=1)
        doubted = (confidence >= 0) & (confidence < least)
        rows.leave_out(doubted, f"confidence under {least:g} (inputs.min_confidence)")
    if rows.has("households") and np.any(rows.parse("households").values > 1):
        rows.log.caution("villages_as_homes", heading=rows.heading("households"))
    supplied = access.marks(rows)[0] == 1
    rows.log.says_who_has_supply = rows.has("electrified")
    # Bare points at one spot may be two households under one roof, so they all stay.
    identified = rows.has("id") | (given_m2 > 0) | (outline_m2 > 0)
    again = recent.repeats(_fingerprints(rows, given_m2), rows.kept & identified)
    rows.leave_out(again, repeats.REASON)
    if rows.has("id") and rows.sheet.samples is not None:
        repeats.warn_of_ids(rows, repeats.true_ids(rows), rows.kept)
    elif rows.sheet.samples is not None:
        repeats.warn_of_crowding(rows, rows.kept & ~identified)
    kind = _kinds(rows) if rows.has("kind", "detail", *loads.FIELDS) else None
    kept = rows.kept[owner]
    given_m2 = np.where(given_m2 > 0, given_m2, np.nan)[owner]
    columns = {
        "lon": lon,
        "lat": lat,
        "row": rows.row[owner],
        "area_m2": np.where(np.isnan(outline_m2[owner]), given_m2, outline_m2[owner]),
        "supplied": supplied[owner],
    }
    own: dict[str, object] = dict.fromkeys(("kwh_year", "peak_kw"), np.nan) | {"kind": None}
    if kind is not None:
        figures = {"kwh_year": loads.kwh_year(rows), "peak_kw": loads.peak_kw(rows)}
        own = {name: v[owner[kept]] for name, v in {**figures, "kind": kind}.items()}
    return BUILDINGS.frame({name: column[kept] for name, column in columns.items()} | own)


def _kinds(rows: Rows) -> Texts:
    """Reads each building's kind of load; None for a home.

    An unknown word names a kind of the planner's own only under the heading `kind`.
    """
    words, detail = rows.text("kind"), rows.text("detail")
    kind = loads.kinds(rows, [words])
    exact = loads.kinds(rows, [words, detail])
    kind = np.where(kind == HOME, HOME, exact)
    if rows.is_named("kind"):
        kind = first_known(kind, loads.own_kinds(words))
    unknown = rows.kept & (kind == "") & words.notna().to_numpy()
    # A bare "type" that names no load, such as OpenStreetMap's "way", is about something else.
    if unknown.any() and (np.any(kind != "") or name_key(rows.heading("kind")) != "type"):
        rows.caution("unknown_load", unknown, words=words, setting="inputs.meanings.load")
    kind = first_known(kind, HOME)
    shown = (words + " / " + detail).fillna(words).fillna(detail)
    rows.log.tally("Kind", shown[rows.kept], np.where(kind == NO_LOAD, "left out", kind)[rows.kept])
    rows.leave_out(kind == NO_LOAD, loads.NO_CUSTOMER)
    kind[kind == HOME] = None
    return kind


def _points(rows: Rows) -> tuple[Floats, Floats, Floats, Ints]:
    """Returns each building's position, each row's footprint in m2, and each building's row.

    Each point of a MultiPoint is a building.
    """
    if not geometry.has_shapes(rows):
        area_m2 = geometry.positions(rows)
        return rows.lon, rows.lat, area_m2, np.arange(rows.count)
    shapes = geometry.shapes(rows)
    lines = shapely.get_dimensions(shapes) == 1
    rings = lines & shapely.is_ring(shapes)
    if rings.any():
        shapes[rings] = [shapely.Polygon(ring.coords) for ring in shapes[rings]]
    rows.fault(lines & ~rings, "a line is no building")
    area_m2 = geometry.centres(rows, shapes)
    several = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_coordinates(shapes) > 1)
    xy, of = shapely.get_coordinates(shapes[several], return_index=True)
    owner = np.concatenate([np.flatnonzero(~several), np.flatnonzero(several)[of]])
    lon = np.concatenate([rows.lon[~several], xy[:, 0]])
    lat = np.concatenate([rows.lat[~several], xy[:, 1]])
    order = np.argsort(owner, kind="stable")
    return lon[order], lat[order], area_m2, owner[order]


def _fingerprints(rows: Rows, area_m2: Floats) -> Ints:
    fields = {"lon": rows.lon, "lat": rows.lat, "area_m2": area_m2}
    if rows.has("id"):
        fields["id"] = rows.text("id")
    table = pd.DataFrame(fields, copy=False)
    return pd.util.hash_pandas_object(table, index=False, categorize=False).to_numpy()


class _Recent:
    """The fingerprints of the last million rows or so, which is memory that does not grow."""

    def __init__(self) -> None:
        self._batches: deque[Ints] = deque()

    def repeats(self, fingerprints: Ints, among: Bools) -> Bools:
        at = np.flatnonzero(among)
        distinct, first = np.unique(fingerprints[at], return_index=True)
        new = np.ones(len(distinct), dtype=bool)
        for earlier in self._batches:
            new &= earlier.take(np.searchsorted(earlier, distinct), mode="clip") != distinct
        while sum(map(len, self._batches)) > _REMEMBERED_ROWS:
            self._batches.popleft()
        if len(distinct):
            self._batches.append(distinct)
        repeated = among.copy()
        repeated[at[first[new]]] = False
        return repeated
