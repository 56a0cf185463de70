"""The schema of the settings: each one's label, unit, level, type, value, source and range.

`init`, the report, `sweep`, the reference and the app all read it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from lastpole.settings.base import ByIdentity, Value
from lastpole.settings.citations import Citation, citations
from lastpole.settings.load import leaves
from lastpole.settings.model import SECTION_LABELS, Settings

NAME = "NAME"
Kind = Literal["number", "whole", "flag", "text", "list", "table"]

_KINDS: dict[object, Kind] = {
    dict: "table",
    tuple: "list",
    float: "number",
    int: "whole",
    bool: "flag",
}


class Setting(NamedTuple):
    """One setting of a study.

    `group` holds the labels of the tables that it lies in; a basic setting's `label` needs none.
    `family` is the key, with NAME in place of the name of a catalogue's entry. `choices` are the
    words or numbers that it takes, and `takes_other` says whether any other value of its `kind`
    is allowed. `citation` is None where the value is not a shipped one.
    """

    key: str
    family: str
    group: tuple[str, ...] = ()
    label: str = ""
    unit: str = ""
    meaning: str = ""
    basic: bool = False
    kind: Kind = "text"
    choices: tuple[str | int, ...] = ()
    takes_other: bool = True
    optional: bool = False
    value: Value = None
    citation: Citation | None = None

    @property
    def full_label(self) -> str:
        """Names it where nothing else says which section it belongs to."""
        return self.label if self.basic else f"{', '.join(self.group)}: {self.label}"


def describe(settings: Settings, code: str | None = None) -> list[Setting]:
    """Lists every setting of a study of this country, in the order of the stages."""
    return list(_described(ByIdentity(settings), code))


@lru_cache(maxsize=1)  # a run asks three times
def _described(wrapped: ByIdentity[Settings], code: str | None) -> list[Setting]:
    settings = wrapped.section
    cited, plain = citations(settings, code), settings.model_dump(mode="json")
    sections = (
        _with_field(Setting(name, name), field, SECTION_LABELS[name])
        for name, field in Settings.model_fields.items()
    )
    return [
        setting._replace(citation=cited.get(setting.key))
        for section in sections
        for setting in _walk(getattr(settings, section.key), plain[section.key], section)
    ]


def _walk(node: object, plain: Any, at: Setting) -> Iterator[Setting]:
    """Yields each setting beneath a node. `plain` is the same node as JSON."""

    def inner(name: str, family: str, label: str) -> Setting:
        key, group = f"{at.key}.{name}", (*at.group, at.label)
        return at._replace(key=key, family=f"{at.family}.{family}", group=group, label=label)

    if isinstance(node, BaseModel):
        for name, field in type(node).model_fields.items():
            setting = _with_field(inner(name, name, ""), field, field.title or "")
            yield from _walk(getattr(node, name), plain[name], setting)
    elif isinstance(node, dict) and any(isinstance(item, BaseModel) for item in node.values()):
        for name, item in node.items():
            yield from _walk(item, plain[name], inner(name, NAME, name))
    elif isinstance(node, dict) and node:
        for name, value in leaves(plain):
            kind = _KINDS.get(tuple if isinstance(value, list) else type(value), "text")
            yield inner(name, name, name)._replace(value=value, kind=kind, basic=False)
    else:
        yield at._replace(value=plain)


def _with_field(setting: Setting, field: FieldInfo, label: str) -> Setting:
    about = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    options = list(_options(field.annotation))
    literals = [option for option in options if get_origin(option) is Literal]
    choices = tuple(choice for literal in literals for choice in get_args(literal))
    types = [get_origin(one) or one for one in options if one not in (*literals, type(None))]
    known = types or [type(choice) for choice in choices]
    return setting._replace(
        label=label,
        unit=str(about.get("unit", "")),
        basic=bool(about.get("basic")),
        meaning=" ".join((field.description or setting.meaning).split()),
        kind=next((kind for one, kind in _KINDS.items() if one in known), "text"),
        choices=choices,
        takes_other=bool(types),
        optional=type(None) in options,
    )


def _options(annotation: object) -> Iterator[object]:
    """Yields the types of a union, without their limits."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (None, Literal, dict, tuple, list):
        yield annotation
    elif hasattr(annotation, "__metadata__"):
        yield from _options(arguments[0])
    else:
        for argument in arguments:
            yield from _options(argument)
