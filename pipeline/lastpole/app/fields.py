"""Turns a setting into a field of the form, and what was typed there into its value."""

from __future__ import annotations

import json
import math
import re
import tomllib
from dataclasses import dataclass

import tomlkit

from lastpole.errors import Problem
from lastpole.settings.base import Value
from lastpole.settings.schema import Setting

_CHOICE_WORDS = {"en": "English", "fr": "French", "pt": "Portuguese", "auto": "Automatic"}
_LIMITS = {
    "greater than or equal to": "at least",
    "less than or equal to": "at most",
    "greater than": "more than",
    "less than": "less than",
}
_LIMIT = re.compile(rf"should be ({'|'.join(_LIMITS)}) (-?[\d.]+)")


@dataclass(frozen=True)
class Field:
    """One setting as the form shows it. A single share is shown and typed as a percentage."""

    setting: Setting

    @property
    def is_number(self) -> bool:
        """Whether it takes one number and nothing else."""
        return self.setting.kind in ("number", "whole") and not self.setting.choices

    @property
    def unit(self) -> str:
        """The unit of what is typed."""
        return self.setting.unit.replace("share", "%", 1) if self._scale != 1 else self.setting.unit

    @property
    def text(self) -> str:
        """What the field holds."""
        return self.written(self.setting.value)

    @property
    def options(self) -> list[tuple[str, str]]:
        """The value and label of each choice, if it is chosen from a list."""
        unset = [("", "Not set")] if self.setting.optional else []
        if self.setting.kind == "flag":
            return [*unset, ("true", "Yes"), ("false", "No")]
        if self.setting.takes_other:
            return []
        return [*unset, *((str(one), _choice_label(str(one))) for one in self.setting.choices)]

    def likely_range(self, shipped: Setting) -> tuple[str, bool]:
        """Words the range of lastpole's own value, and tells whether this value lies outside it."""
        spread, value = shipped.citation and shipped.citation.range, self.setting.value
        if not spread:
            return "", False
        if spread.relative:
            return f"{spread.low:g} to {spread.high:g} times lastpole's values", False
        low = f"{'$' if self.unit.startswith('$') else ''}{spread.low * self._scale:,.6g}"
        is_outside = isinstance(value, int | float) and not spread.low <= value <= spread.high
        return f"{low} to {self._with_unit(spread.high)}", is_outside

    @property
    def meaning(self) -> str:
        """The setting's meaning, with its choices named as in the list."""
        text = self.setting.meaning
        for value, label in self.options:
            text = text.replace(f"`{value}`", f"“{label}”")
        return text

    def written(self, value: Value) -> str:
        """Writes a value as it would be typed."""
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, bool):
            return json.dumps(value)
        if isinstance(value, int | float):
            return f"{value * self._scale:.12g}"
        holder = tomlkit.inline_table()
        holder["value"] = value
        return holder.as_string().partition("=")[2][:-1].strip()[1:-1].strip()

    def for_reading(self, value: Value) -> str:
        """Writes a value with its unit, or by its label."""
        if isinstance(value, int | float) and self.is_number:
            return self._with_unit(value)
        return dict(self.options).get(self.written(value)) or self.written(value) or "Not set"

    def parse(self, typed: str) -> Value:
        """Reads what was typed; None if nothing. A ValueError says what the planner must do."""
        typed, kind = typed.strip(), self.setting.kind
        if chosen := [one for one in self.setting.choices if str(one) == typed]:
            return chosen[0]
        if kind in ("list", "table") and (typed or not self.setting.optional):
            return _parse_several(typed, kind)
        if not typed:
            if not self.setting.optional:
                raise ValueError("Give a number." if self.is_number else "Give a value.")
            return None
        if kind == "flag":
            return typed == "true"
        return typed if kind == "text" else self._parse_number(typed)

    def worded(self, problem: Problem) -> str:
        """Says why a value was refused, with no setting's key, and in the field's own unit."""
        rule = problem.cause.partition(" is impossible: ")[2] or problem.cause
        if limit := _LIMIT.search(rule):
            return f"It must be {_LIMITS[limit[1]]} {self._with_unit(float(limit[2]))}."
        rule = re.sub("^input should", "it must", rule)
        return f"{rule[0].upper()}{rule[1:].rstrip('.')}."

    @property
    def _scale(self) -> int:
        return 100 if self.is_number and self.setting.unit.startswith("share") else 1

    def _with_unit(self, value: float) -> str:
        if self.unit == "year":
            return f"{value:.0f}"
        number = f"{value * self._scale:,.10g}"
        if self.unit.startswith("$"):
            return f"${number}{self.unit[1:]}"
        return f"{number}{'' if self.unit.startswith('%') else ' '}{self.unit}".strip()

    def _parse_number(self, typed: str) -> float:
        """Takes a decimal point or comma. It refuses 1,500, which could mean either."""
        typed = "".join(typed.split()).removesuffix("%" if self._scale != 1 else "")
        if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", typed):
            raise ValueError(f"Write it with no comma: {typed.replace(',', '')}, or with a point.")
        try:
            number = float(typed.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ValueError("Give a number, such as 2.5.")
        if self.setting.kind == "whole" and not number.is_integer():
            raise ValueError("Give a whole number.")
        number = float(f"{number / self._scale:.12g}")
        return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _parse_several(typed: str, kind: str) -> Value:
    opening, closing = "[]" if kind == "list" else "{}"
    try:
        return tomllib.loads(f"value = {opening}{typed}{closing}")["value"]
    except tomllib.TOMLDecodeError:
        example = '0.2, 0.8 or "one", "two"' if kind == "list" else '"Kano" = 4, "Edo" = 2.5'
        raise ValueError(f"Put commas between the entries, as in {example}.") from None


def _choice_label(choice: str) -> str:
    label = choice.replace("_", " ")
    return _CHOICE_WORDS.get(choice, label.capitalize() if label.islower() else label)
