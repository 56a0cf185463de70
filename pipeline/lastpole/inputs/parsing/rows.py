"""Reads a file's rows by field, and counts those that are left out."""

from __future__ import annotations

import copy
import dataclasses
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.inputs.parsing import surveys, units, values
from lastpole.inputs.parsing.columns import LOOSE_FIELDS, LayerSpec, match, name_key
from lastpole.inputs.parsing.file_log import FileLog, counted, listed, quoted
from lastpole.inputs.parsing.formats.encoding import STRAY_BYTES
from lastpole.inputs.parsing.formats.table_reader import MISSHAPEN, Chunk, RawTable
from lastpole.inputs.tables import REJECTED
from lastpole.inputs.vocabulary.words import Texts, Vocabulary

MOST_PEOPLE = 1e8  # in one row


@dataclasses.dataclass
class Sheet:
    """A table, the heading of each field that it has, and the decimal marks that it has shown.

    Other columns are `also_used` for their values, or `passed_over` for a reason that is given.
    `samples` holds some of every column, from the rows `sampled`; it is None if none are wanted.
    """

    table: RawTable
    spec: LayerSpec
    headings: dict[str, str]
    is_alone: bool = True
    also_used: set[str] = dataclasses.field(default_factory=set)
    passed_over: set[str] = dataclasses.field(default_factory=set)
    marks: set[str] = dataclasses.field(default_factory=set)
    marks_by_field: dict[str, set[str]] = dataclasses.field(default_factory=dict)
    units_read: dict[str, str] = dataclasses.field(default_factory=dict)
    samples: dict[str, list[pa.Array]] | None = None
    sampled: list[Ints] = dataclasses.field(default_factory=list)

    def sample(self, heading: str) -> pd.Series:
        """Returns the sample of a column as trimmed text; NULL where it is blank or no text."""
        parts = [plain(part, self.table.spatial) for part in (self.samples or {}).get(heading, ())]
        texts = (part for part in parts if "binary" not in str(part.type))
        found = pa.chunked_array(map(values.as_text, texts), pa.string())
        return pd.Series(pd.arrays.ArrowStringArray(found))

    def unused(self) -> list[str]:
        """Lists the headings of the columns that are not read."""
        used = {*self.headings.values(), *self.also_used}
        return [heading for heading in self.table.headings if heading not in used]


class Rows:
    """Some consecutive rows. An absent field reads as NaN or NULL, never as 0."""

    def __init__(self, log: FileLog, sheet: Sheet, chunk: Chunk, rows_before: int) -> None:
        self.log, self.sheet, self.chunk = log, sheet, chunk
        self.count = len(next(iter(chunk.values())))
        self.row = np.arange(1, self.count + 1) + rows_before
        self.kept = np.ones(self.count, dtype=bool)
        self.faulty = 0
        self.first_fault = ""
        self.lon = self.lat = self.population = np.broadcast_to(np.nan, self.count)
        self.people = np.broadcast_to(0.0, self.count)  # roughly, to weigh warnings
        self.shapes: geo.Geometries | None = None  # where a row's position is its shape's middle
        self._reasons: list[tuple[Ints, str]] = []
        if MISSHAPEN in chunk:
            reason = "more values than headings: a separator inside a value needs quotes"
            self.fault(chunk[MISSHAPEN].to_numpy(zero_copy_only=False), reason)
        if self.has("review"):
            self._leave_out_rejected_submissions()

    def _leave_out_rejected_submissions(self) -> None:
        review = surveys.REVIEWS.meanings(self.text("review"))
        self.leave_out(review == surveys.REJECTED, "the submission was rejected")
        if count := int(np.sum(review == surveys.DOUBTED)):
            self.log.note("flagged_submissions", count=count)

    def read_as(self, spec: LayerSpec, among: Bools) -> Rows:
        """Returns some of these rows with another role's fields. What they reject counts here."""
        unconfigured = dataclasses.replace(self.log, role="", problems=[])
        headings = match(unconfigured, spec, self.sheet.table.headings)
        self.sheet.also_used |= set(headings.values())
        other = copy.copy(self)
        other.sheet = dataclasses.replace(self.sheet, spec=spec, headings=headings)
        other.kept = self.kept & among
        return other

    def is_named(self, field: str) -> bool:
        """Tells whether a column is surely meant as this field: by its heading, or the config."""
        named = field in (self.log.options.columns or {})
        return self.has(field) and (named or name_key(self.heading(field)) == name_key(field))

    def is_ignored(self, field: str) -> bool:
        """Tells whether the config says not to read this field."""
        return (self.log.options.columns or {}).get(field) == ""

    def unused_texts(self) -> dict[str, pd.Series]:
        """Reads the columns of text that no field takes, if the role reads all columns."""
        columns = {
            heading: plain(self.chunk[heading], self.sheet.table.spatial)
            for heading in self.sheet.unused()
            if heading in self.chunk and not self.log.ignores(heading)
        }
        return {
            heading: pd.Series(pd.arrays.ArrowStringArray(values.as_text(column)))
            for heading, column in columns.items()
            if values.is_text(column) and not surveys.is_bookkeeping(heading)
        }

    def use(self, heading: str) -> None:
        """Records that a column is read for its values, though no field takes it."""
        self.sheet.also_used.add(heading)

    def meanings(self, texts: pd.Series, vocabulary: Vocabulary, *, by_rules: bool = True) -> Texts:
        """Looks up texts in `inputs.meanings`, and then by the vocabulary's own rules."""
        mapped = getattr(self.log.settings.meanings, vocabulary.topic)
        return (vocabulary if by_rules else Vocabulary(vocabulary.topic, ())).meanings(
            texts, mapped
        )

    def has(self, *fields: str) -> bool:
        """Tells whether the file has any of these fields."""
        return any(field in self.sheet.headings for field in fields)

    def heading(self, field: str) -> str:
        """Returns what the file calls a field."""
        return self.sheet.headings[field].strip()

    def column(self, field: str) -> pa.Array:
        """Returns a field's values as they stand: numbers, truth values or text."""
        return plain(self.chunk[self.sheet.headings[field]], self.sheet.table.spatial)

    def text(self, field: str) -> pd.Series:
        """Reads a field as trimmed text."""
        found = (
            values.as_text(self.column(field))
            if self.has(field)
            else pa.nulls(self.count, pa.large_string())
        )
        return pd.Series(pd.arrays.ArrowStringArray(found))

    def unit(self, field: str) -> units.Unit | None:
        """Returns the unit that the config or the heading gives a field, if it is known."""
        wanted, heading = units.of_field(field, self.log.role), self.heading(field)
        if wanted is None:
            return None
        said = (self.log.options.units or {}).get(field)
        given = units.split(f"x ({said})" if said else heading)[1]
        inside, key = units.in_brackets(heading), self.log.key("units")
        if (
            not said
            and field.endswith("_m")
            and given == units.UNITS["km"]
            and self.is_named(field)
        ):
            given = wanted  # naming the field of metres overrules a heading
        if given and units.fits(given, wanted):
            self.sheet.units_read[field] = given.name
            return given
        choices = listed(units.choices(wanted), 20)
        unknown = inside if re.search(r"[^\W\d]{2}|/", inside) and field != "grid_hours" else ""
        if said or (given and (inside or len(given.name) > 2)):
            name = given.name if given else said
            cause = f"column {heading} is in {name}, which is no unit of {field}"
            remedy = f'Use another column, or set {key} = {{ {field} = "{wanted.name}" }}'
            self.log.problem(cause, f"{remedy}; the units are {choices}")
        elif "/" in unknown:
            remedy = f'Set {key} = {{ {field} = "..." }} to one of {choices}'
            self.log.problem(f"the unit of column {heading} is not known", remedy)
        elif unknown and not re.search(r"\d\d", unknown):  # digits tell of a year or a height
            about: dict[str, Any] = {"heading": heading, "field": field, "unit": wanted.name}
            self.log.caution("unknown_unit", setting=key, choices=units.choices(wanted), **about)
        return None

    def parse(
        self, field: str, *, counts: bool = False, roughly: Floats | None = None
    ) -> values.Numbers:
        """Reads numbers in the field's unit. The caller sees to unreadable ones."""
        numbers = self._parse(field, counts, roughly)
        given, wanted = self.unit(field), units.of_field(field, self.log.role)
        if given is None or wanted is None or given == wanted:
            return numbers
        return dataclasses.replace(numbers, values=given.convert(numbers.values, wanted))

    def _parse(self, field: str, counts: bool, roughly: Floats | None) -> values.Numbers:
        """Reads numbers with the decimal mark settled.

        1.234 is a likely way to write a thousand in a field of `counts`, and unlikely elsewhere.
        What the values should `roughly` be, by another column, can settle it.
        """
        numbers = values.parse_numbers(self.column(field))
        if numbers.unreadable.any():
            numbers = values.parse_numbers(values.without_unit(self.column(field), field))
        own = self.sheet.marks_by_field.setdefault(field, set())
        own |= numbers.marks
        self.sheet.marks |= numbers.marks
        doubtful = numbers.doubtful & self.kept
        if not doubtful.any():
            return numbers
        written = {"," if comma else "." for comma in np.unique(numbers.doubtful_comma[doubtful])}
        proven = own or self.sheet.marks or (set() if counts else written & {"."})
        mark: str | None = self.log.options.decimal_mark
        if mark is None and len(proven) == 1 and (own or not counts or not proven & written):
            (mark,) = proven
        if mark is None and counts and len(written) == 1:
            mark = numbers.mark_of_counts(min(written), doubtful, roughly, contested=bool(proven))
        if mark is None:
            example = self.example(field, doubtful)
            remedy = f'Remove the separators, or set {self.log.key("decimal_mark")} to "." or ","'
            self.log.problem(f"{example} may have a decimal mark or a thousands separator", remedy)
            return numbers
        return dataclasses.replace(numbers, values=numbers.read_with(mark))

    def number(
        self, field: str, low: float = 0, high: float = np.inf, *, counts: bool = False
    ) -> Floats:
        """Reads numbers. One that is unreadable or out of range is a problem with the file."""
        if not self.has(field):
            return np.broadcast_to(np.nan, self.count)
        numbers = self.parse(field, counts=counts)
        if LOOSE_FIELDS.fullmatch(field) and not self.is_named(field):
            possible = (numbers.values >= low) & (numbers.values <= min(high, 1e30))
            wrong = self.kept & (numbers.unreadable | (~np.isnan(numbers.values) & ~possible))
            if wrong.any():
                self.log.caution(
                    "values_unused",
                    share=wrong.sum() / self.kept.sum(),
                    column=field,
                    heading=self.heading(field),
                    words=quoted(self.text(field)[wrong].unique()),
                    count=wrong.sum(),
                    row=self.row[np.argmax(wrong)],
                )
            return np.where(possible, numbers.values, np.nan)
        self.refuse_any(field, numbers.unreadable, "is not a number")
        self.refuse_any(field, numbers.values < low, f"is below {low:,g}")
        self.refuse_any(field, (numbers.values > high) | np.isinf(numbers.values), "is too large")
        return numbers.values

    def in_one_unit(self, factors: Mapping[str, float]) -> Floats:
        """Reads a quantity from the first of some fields that gives it, each times its factor."""
        found = np.broadcast_to(np.nan, self.count)
        for field in filter(self.has, factors):
            given = self.number(field, counts=factors[field] == 1) * factors[field]
            found = np.where(np.isnan(found), given, found)
        return found

    def share(self, field: str) -> Floats:
        """Reads shares from 0 to 1. A percent sign is understood, but 12 is not taken for 0.12."""
        if not self.has(field):
            return self.number(field)
        numbers = self.parse(field)
        shares = numbers.values
        if numbers.percent is not None:
            shares = np.where(numbers.percent, shares / 100, shares)
        self.refuse_any(field, numbers.unreadable, "is not a number")
        remedy = "Write 0.12 or 12% for twelve in a hundred"
        self.refuse_any(
            field, (shares < 0) | (shares > 1 + 1e-6), "is not a share from 0 to 1", remedy
        )
        return np.minimum(shares, 1)

    def percent(self, field: str) -> Floats:
        """Reads percentages as shares. A column that never exceeds 1 could be shares already."""
        percent = self.number(field, high=100)
        given = percent[self.kept & (percent > 0)]
        if (
            len(given)
            and given.max() <= 1
            and values.parse_numbers(self.column(field)).percent is None
        ):
            cause = f"column {self.heading(field)} says percent, but no value in it exceeds 1"
            self.log.problem(cause, "Write 12 or 12% for twelve in a hundred, or call it a share")
        return percent / 100

    def answer(self, field: str, yes: Iterable[str] = (), no: Iterable[str] = ()) -> Floats:
        """Reads 1 for yes and 0 for no, in the usual words and in these."""
        if not self.has(field):
            return self.number(field)
        answers, unknown = values.parse_answers(self.column(field), yes, no)
        self.refuse_any(field, unknown, "is neither yes nor no")
        return answers

    def refuse_any(self, field: str, wrong: Bools, what: str, remedy: str = "Correct it") -> None:
        """Records a problem if any row that is kept is wrong in this field."""
        if count := int(np.sum(wrong := wrong & self.kept)):
            others = f", like {counted(count - 1, 'other value')}" if count > 1 else ""
            ignore = f'{remedy}, or ignore the column with {self.log.key(f"columns.{field}")} = ""'
            self.log.problem(f"{self.example(field, wrong)} {what}{others}", ignore)

    def caution(
        self,
        code: str,
        among: Bools,
        *,
        near: tuple[geo.Geometries, float] | None = None,
        words: pd.Series | Texts | None = None,
        **figures: Any,
    ) -> None:
        """Records a notice about some rows, if any, with their `count` and the first `row`.

        It affects their own people, or those `near` them: within so many km of the rows' shapes.
        Their `words` are quoted, and the first is the `example` of the advice.
        """
        if not (among := among & self.kept).any():
            return
        figures |= {"count": among.sum(), "row": self.row[np.argmax(among)]}
        if words is not None:
            distinct = pd.unique(words[among])
            figures |= {"words": quoted(distinct), "example": distinct[0]}
        if near is None:
            self.log.caution(code, people=float(self.people[among].sum()), **figures)
        else:
            self.log.caution(code, shapes=near[0][among], reach_km=near[1], **figures)

    def example(self, field: str, among: Bools) -> str:
        """Quotes the first of these rows' values in a field, and where it stands."""
        at = int(np.argmax(among))
        value = (values.as_text(self.column(field)[at : at + 1])[0].as_py() or "")[:40]
        return f"'{value}' in column {self.heading(field)}, row {self.row[at]},"

    def leave_out(self, which: Bools, reason: str) -> int:
        """Rejects those of these rows that are still kept, and returns how many they are."""
        at = np.flatnonzero(which & self.kept)
        if len(at):
            self.kept[at] = False
            self._reasons.append((at, reason))
        return len(at)

    def fault(self, which: Bools, reason: str, field: str | None = None) -> None:
        """Rejects rows that cannot be read. Too many of them are a problem with the file."""
        which = which & self.kept
        if which.any() and not self.first_fault:
            where = self.example(field, which) if field else f"row {self.row[np.argmax(which)]},"
            self.first_fault = f"{where.rstrip(',')}: {reason}"
        self.faulty += self.leave_out(which, reason)

    def people_left_out(self) -> Counter[str]:
        """Sums the `people` of the rejected rows, by reason."""
        found: Counter[str] = Counter()
        for at, reason in self._reasons:
            found[reason] += round(self.people[at].clip(0, MOST_PEOPLE).sum())
        return found

    def rejected(self) -> pd.DataFrame:
        """Returns the REJECTED rows among these."""
        if not self._reasons:
            return REJECTED.blank()
        at = np.concatenate([at for at, _ in self._reasons])
        reasons = np.concatenate([np.full(len(at), why, object) for at, why in self._reasons])
        on_earth = geo.on_earth(self.lon[at], self.lat[at])
        people = self.population[at]
        columns = {
            "lon": np.where(on_earth, self.lon[at], np.nan),
            "lat": np.where(on_earth, self.lat[at], np.nan),
            "role": self.log.role,
            "row": self.row[at],
            "population": np.where(np.isfinite(people) & (people >= 0), people, np.nan),
            "reason": reasons,
        }
        return REJECTED.frame(columns).sort_values("row", ignore_index=True)


def plain(column: pa.Array, spatial: bool) -> pa.Array:
    """Returns a column as numbers, truth values, bytes or text."""
    column = column.storage if isinstance(column, pa.ExtensionArray) else column
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_nested(column.type):
        return pa.array([None if v is None else str(v) for v in column.to_pylist()], pa.string())
    if pa.types.is_temporal(column.type):
        return column.cast(pa.string())
    return _decoded(column) if spatial and values.is_text(column) else column


def _decoded(column: pa.Array) -> pa.Array:
    """Decodes the text of a mislabelled file, which GDAL passes on as it is."""
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        raw = column.cast(pa.large_binary()).to_pylist()
        return pa.array([v.decode("utf-8", STRAY_BYTES) if v else None for v in raw], pa.string())
    return column
