"""A result as the map reads it: planners edit the GeoPackage in QGIS, so it trusts no row."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools
from lastpole.economics.options import TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.publish.result import Result, read_result


class EditedResult(Result):
    """Leaves out the communities that lack a number of their own, a position or a technology."""

    def __init__(self, path: Path) -> None:
        super().__init__({"run": read_result(path).table("run")}, path=path)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        table = super().table(name, columns)
        if name != "communities" or self._usable.all():
            return table
        return (
            table[self._usable]
            .reset_index(drop=True)
            .astype({"community_id": "int64"} if "community_id" in table else {})
        )

    def select(self, name: str, /, **equal: int | str) -> pd.DataFrame:
        rows = super().select(name, **equal)
        return rows.drop_duplicates("community_id") if name == "communities" else rows

    @property
    def left_out(self) -> int:
        """How many rows of `communities` cannot be shown."""
        return int(np.count_nonzero(~self._usable))

    @cached_property
    def _usable(self) -> Bools:
        rows = super().table("communities", ["community_id", "lon", "lat", "technology"])
        numbered = rows["community_id"].notna() & ~rows["community_id"].duplicated()
        known = rows["technology"].isin(TECHNOLOGIES)
        return (numbered & known).to_numpy(bool) & geo.on_earth(rows["lon"], rows["lat"])
