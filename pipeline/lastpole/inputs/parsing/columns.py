"""Finds which of a file's columns holds which field."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from lastpole.common import spelling
from lastpole.inputs.parsing import surveys, units
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.tables import kept_name

_SHAPEFILE_WIDTH = 10
_NUMBERS = re.compile(r"[-+\d\s.,;:()\"]*")
# Of two columns for one of these fields, the first will do.
_LABELS = (
    *("id", "name", "remarks", "folder", "built", "planned", "kva", "country", "connections"),
    *("position", "crs", "utm_zone", "kind", "detail", "status", "year_built"),
)
# What a weather station measures besides the plain sun, temperature and wind.
NOT_PLAIN = re.compile(
    "dni|dhi|bni|bhi|dif|direc?t|beam|poa|gti|tilt|inclin|plane|clear|toa|extra|longwave|net"
    "|gust|raja|rafa|max|min|dew|orvalho|rosee|rocio|wet|soil|module|panel"
)
# Fields that many headings may mean. Unless a column is surely meant as one, a fault in it or a
# second such column is a warning, not a refusal.
LOOSE_FIELDS = re.compile(
    "grid_hours|supplied_by|(demand_)?[km]wh_.*|peak_kw|headroom_.*|connections"
)


_compiled = cache(re.compile)  # the patterns are too many for the cache of `re`


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Reduces a heading or name to its plain letters and digits, to compare spellings."""
    return "".join(filter(str.isalnum, spelling.plain_name(name.replace("%", "pct"))))


@dataclass(frozen=True)
class LayerSpec:
    """What a role looks for in a file.

    `fields` gives each field's usual headings, best first and parted by spaces; a heading may be
    a regular expression over `name_key` names. Each group in `needs` must have one of its fields.
    `shapes` are the dimensions of geometry that suit it, and `layers` matches likely layer names.
    `look_alikes` matches headings that bear on the result, with the fields that they may mean.
    `preferred` picks headings ahead of the usual ones, and `copied` ones are read as well as them.
    A field of `by_unit` takes the one column that is in a unit of its kind, whatever its heading.
    Zipped files whose names all match `tiles` are parts of one layer.
    """

    fields: Mapping[str, str]
    needs: tuple[tuple[str, ...], ...] = ()
    shapes: tuple[int, ...] = ()
    layers: str = ""
    many_layers: bool = False
    needs_position: bool = True
    reads_all_columns: bool = False
    look_alikes: Mapping[str, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    preferred: Callable[[Sequence[str]], dict[str, str]] | None = None
    tiles: str = ""
    by_unit: tuple[str, ...] = ()
    copied: Mapping[str, str] = dataclasses.field(default_factory=dict)

    def recognises(self, cells: Iterable[object]) -> int:
        """Counts the cells that are known headings."""
        texts = (text for cell in cells if not _NUMBERS.fullmatch(text := str(cell)[:100]))
        return sum(bool(self._known.fullmatch(name_key(text))) for text in texts)

    @cached_property
    def _known(self) -> re.Pattern[str]:
        return _compiled("|".join(p for field in self.fields for p in self.patterns(field)))

    def patterns(self, field: str) -> list[str]:
        """Lists the field's own name, then its other headings."""
        return [name.replace("_", "") for name in (field, *self.fields[field].split())]

    def field_of(self, heading: str) -> str | None:
        """Names the first field that a heading may mean."""
        name = name_key(heading)
        return next(
            (f for f in self.fields if re.fullmatch("|".join(self.patterns(f)), name)), None
        )

    def with_headings(self, headings: Mapping[str, str]) -> LayerSpec:
        """Adds the headings that the user has named."""
        more = {f: f"{usual} {name_key(headings.get(f, ''))}" for f, usual in self.fields.items()}
        return replace(self, fields=more)


_UNIT = (
    "(d|deg|degres?|grados?|graus?|degrees?|dd|dms|wgs84|decimal|decimaldegrees|unitdegrees[a-z]+)?"
)
_EAST_WEST = "e|w|o|ew|east|west|est|ouest|este|oeste"
_NORTH_SOUTH = "n|s|ns|north|south|nord|sud|norte|sul|sur"


def _axis_fields(axis: str, names: str, letters: str, xy: str, metres: str) -> dict[str, str]:
    """Lists the fields of one coordinate: itself, its minutes and seconds, and its hemisphere."""
    longest = names.rpartition("|")[2]
    return {
        axis: f"{longest} (gps|centroid|center|centre)?({names}){_UNIT}{letters[0]}? "
        f"({names}){_UNIT}({letters}) {xy}_deg "
        f"{xy} {xy}_?(coord|coordinate|utm|m) (point|utm|coord|centroid)_{xy} {metres}(s|m)? "
        f"({xy}|{metres})m?(utm|epsg|wgs84).* .+{longest}",
        f"{axis}_minutes": f"({names})(m|mins?|minutes?|minutos?)",
        f"{axis}_seconds": f"({names})(s|secs?|seconds?|secondes?|segundos?)",
        f"{axis}_hemisphere": f"({names})(hem|hemi|hemisphere|dir|direction|ref)",
    }


POSITION_FIELDS = {
    **_axis_fields("lon", "lon|long|lng|longitud|longitude", _EAST_WEST, "x", "easting"),
    **_axis_fields("lat", "lat|latitud|latitude", _NORTH_SOUTH, "y", "northing"),
    "wkt": "geometry geom the_geom wkt_geom geometry_wkt shape",
    "position": "geo_?point geolocation (gps)?(location|coordinates|coords|coordonnees|coordenadas)"
    "(gps)? gps(point)? lat_(lon|long|lng) (lon|long|lng)_lat localisation localizacao ubicacion",
    "crs": "epsg(code)? srid srs projection coordinate_system",
    "utm_zone": "zone(utm)? zona(utm)? fuseau fuso huso",
}
END_FIELDS = {"end_lon": "", "end_lat": ""}  # of a line that is given by its two ends


def match(
    log: FileLog,
    spec: LayerSpec,
    headings: Sequence[str],
    by_values: Mapping[str, str] | None = None,
    *,
    shortened: bool = False,
) -> dict[str, str]:
    """Finds the heading of each field that the file has. A shapefile's are `shortened`.

    The config comes first, then what is known `by_values`, then the headings.
    """
    chosen, copied = _named_by_user(log, spec, headings), _copied(log, spec, headings)
    headings = [heading for heading in headings if not log.ignores(heading)]
    preferred = spec.preferred(headings) if spec.preferred else {}
    for field, heading in {**preferred, **(by_values or {})}.items():
        if not heading or heading not in chosen.values():
            chosen.setdefault(field, heading)
    is_survey = surveys.is_survey(headings)
    usable = [h for h in headings if not (is_survey and surveys.is_bookkeeping(h))]
    for field, found in _candidates(spec, {h: name_key(h) for h in usable}, chosen):
        if len(found) > 1 and field not in _LABELS and LOOSE_FIELDS.fullmatch(field):
            continue
        if len(found) > 1 and field not in _LABELS:
            cause = f"{field} could be any of the columns {listed(found)}"
            log.problem(cause, f"Keep one of them, or name it in {log.key(f'columns.{field}')}")
        chosen[field] = found[0]
    subjects = dict(zip(usable, surveys.subjects(usable, grouped=is_survey), strict=True))
    for field, found in _candidates(spec, subjects, chosen):
        if len(found) == 1:
            chosen[field] = found[0]
    for heading in usable:
        spellings = [] if heading in chosen.values() else units.respelt(heading)
        if spellings:
            spellings = [*map(name_key, spellings), *surveys.subjects(spellings, grouped=False)]
        for name in spellings:
            for field, _ in _candidates(spec, {heading: name}, chosen):
                if _is_in_unit(log, heading, field):
                    chosen[field] = heading
    for field in (field for field in spec.by_unit if field not in chosen):
        free = [h for h in usable if h not in chosen.values() and not NOT_PLAIN.search(name_key(h))]
        if len(found := [h for h in free if _is_in_unit(log, h, field)]) == 1:
            chosen[field] = found[0]
    if shortened:
        chosen |= _cut_short(spec, [h for h in headings if h not in chosen.values()], chosen)
    return {field: heading for field, heading in chosen.items() if heading} | copied


def _is_in_unit(log: FileLog, heading: str, field: str) -> bool:
    given, wanted = units.split(heading)[1], units.of_field(field, log.role)
    return given is not None and wanted is not None and units.fits(given, wanted)


def _candidates(
    spec: LayerSpec, names: Mapping[str, str], chosen: Mapping[str, str]
) -> Iterator[tuple[str, list[str]]]:
    """Yields each field that is not chosen yet, with the free headings that fit it best."""
    for field in spec.fields:
        free = {h: name for h, name in names.items() if h not in chosen.values()}
        for pattern in spec.patterns(field) if free and field not in chosen else ():
            if found := [h for h, name in free.items() if _fits(pattern, name)]:
                yield field, found
                break


def _fits(pattern: str, name: str) -> bool:
    """Matches a heading. Most patterns are plain words, which need no compiling."""
    if pattern.isalnum():
        return pattern == name
    return _compiled(pattern).fullmatch(name) is not None


def _copied(log: FileLog, spec: LayerSpec, headings: Sequence[str]) -> dict[str, str]:
    found = {}
    for field, asked in spec.copied.items():
        if alike := [h for h in headings if kept_name(h) == kept_name(asked)]:
            found[field] = asked if asked in alike else alike[0]
        else:
            cause = f"it has no column '{asked}', which the config names"
            log.problem(cause, f"Choose from {listed(headings, 40)}")
    return found


def _named_by_user(log: FileLog, spec: LayerSpec, headings: Sequence[str]) -> dict[str, str]:
    chosen = {}
    for field, heading in (log.options.columns or {}).items():
        key = log.key(f"columns.{field}")
        found = [h for h in headings if h == heading] or [
            h for h in headings if name_key(h) == name_key(heading)
        ]
        if field not in spec.fields:
            log.problem(f"{key} names no field", f"Use one of {listed(spec.fields, 99)}")
        elif heading and not found:
            cause = f"it has no column '{heading}', which {key} names"
            log.problem(cause, f"Choose from {listed(headings, 40)}")
        chosen[field] = found[0] if found and heading else ""
    return chosen


def _cut_short(spec: LayerSpec, free: Sequence[str], chosen: Mapping[str, str]) -> dict[str, str]:
    """Matches headings that a shapefile has cut to ten letters, if only one field can be meant."""
    found = {}
    for heading in (h for h in free if len(h) == _SHAPEFILE_WIDTH):
        start = name_key(heading)
        fields = [f for f in spec.fields if any(p.startswith(start) for p in spec.patterns(f))]
        if len(fields) == 1 and fields[0] not in chosen:
            found[fields[0]] = heading
    return found
