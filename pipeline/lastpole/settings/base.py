"""Defines what every section of the settings shares.

A model gives each setting's type, limits, label, unit, level and meaning. Its value stands in
`config/` alone, with its source and range. `schema.py` puts the two together.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field, JsonValue

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Loss = Annotated[float, Field(ge=0, lt=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Count = Annotated[int, Field(ge=1)]

Value = JsonValue  # of one setting: a number, text, true or false, a list, a table, or None
S = TypeVar("S")


def about(label: str, unit: str = "", *, basic: bool = False, default: object = ...) -> Any:
    """Declares how a setting is shown.

    A `basic` one moves the plan or its money much, and an authority knows it. Its label must be
    clear with no section's name before it. Only a setting that may stay unset has a `default`.
    """
    return Field(default, title=label, json_schema_extra={"unit": unit, "basic": basic})


class Section(BaseModel):
    """A frozen group of settings that refuses unknown keys. A field's docstring documents it."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def as_key(self, *left_out: str) -> str:
        """Returns the content as text, to key saved work. Asking one object again is free."""
        return _as_json(ByIdentity(self), left_out)


@dataclass(frozen=True, eq=False)
class ByIdentity(Generic[S]):
    """Compares by identity, since a section that holds a catalogue has no hash."""

    section: S

    def __hash__(self) -> int:
        return id(self.section)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByIdentity) and other.section is self.section


@lru_cache(maxsize=16)
def _as_json(wrapped: ByIdentity[Section], left_out: tuple[str, ...]) -> str:
    return wrapped.section.model_dump_json(exclude=set(left_out))
