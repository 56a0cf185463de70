"""Runs the stages before the programme once, and the programme as often as a test asks."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pytest

import lastpole
from lastpole.programme import prepare
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.sections.programme import ProgrammeSettings

CASES = Path(__file__).parents[1] / "cases"
LOT_LAYERS = ("lots", "grid_lots", "home_system_lots")
EVERYONE_PAYS = {
    "uptake.joining_share_per_year": 1,
    "uptake.fee_share": 0,
    "collection.theft_share": 0,
    "collection.unpaid_share": 0,
}


@dataclass(frozen=True)
class Study:
    communities: pd.DataFrame
    load: object
    networks: object
    off_grid: object
    plan: object
    settings: object

    def programme(self, changes=None):
        settings = with_changes(self.settings, changes or {}).only(ProgrammeSettings)
        return prepare(
            self.communities, self.load, self.networks, self.off_grid, self.plan, settings
        )

    def pinned(self, lot=None, year=None):
        """The same study with pins, each given by community."""
        pins = {
            name: pd.Series(given, dtype="Int64").reindex(self.communities.index)
            for name, given in (("pinned_lot", lot), ("pinned_year", year))
        }
        return replace(self, communities=self.communities.assign(**pins))

    @property
    def technology(self):
        return self.plan.choice["technology"]


class _ReachedError(Exception):
    pass


def study(country, layers, out, settings=None):
    def stop(*given):
        raise _ReachedError(*given[:-1])

    with pytest.MonkeyPatch.context() as patch, pytest.raises(_ReachedError) as reached:
        patch.setattr("lastpole.programme.prepare", stop)
        lastpole.screen(country, layers=layers, out=out, settings=settings, workers=1)
    return Study(*reached.value.args, load_settings(country, overrides=settings))


def all_lots(programme):
    tables = [getattr(programme, name).assign(layer=name) for name in LOT_LAYERS]
    return pd.concat([table for table in tables if len(table)]).set_index("lot_id").sort_index()


def public_by_year(programme):
    sums = programme.financing.groupby("year")[["capital_grant_usd", "operating_subsidy_usd"]]
    return sums.sum().sum(axis=1)


def noticed(found, code):
    return next((note for note in found.notes if note.code == f"programme.{code}"), None)
