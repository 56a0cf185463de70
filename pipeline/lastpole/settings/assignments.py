"""Reads `--set key=value`. It loads no setting, so a run can start its workers first."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lastpole.errors import InputError, Problem

if TYPE_CHECKING:
    from lastpole.settings.base import Value


def parse_assignments(assignments: Iterable[str]) -> dict[str, Value]:
    """Parses `key=value` texts. A value is read as TOML, or else taken as text."""
    overrides: dict[str, Value] = {}
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals and value):
            remedy = "Write key=value, such as finance.discount_rate=0.08"
            raise InputError(Problem(f"--set {assignment}", "this sets nothing", remedy))
        try:
            overrides[key] = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            overrides[key] = {"true": True, "false": False}.get(value.lower(), value)
    return overrides
