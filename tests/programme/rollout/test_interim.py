import numpy as np
import pytest

from lastpole.economics.options import EXISTING_GRID, MINI_GRID
from tests.programme.plans import schedule, years

FOUR_VILLAGES = [(MINI_GRID, 10, 1000 + n) for n in range(4)]
KIT = {"interim_usd_per_household": 100, "interim_life_years": 10}


def test_those_who_would_wait_too_long_get_home_systems_first(settings):
    found = schedule(settings, FOUR_VILLAGES, years=4, max_wait_years=2, **KIT)
    assert years(found.community_years) == [1, 2, 3, 4]
    assert years(found.community_years, "interim_year") == [None, None, 2027, 2026]
    # Ten systems cost $1,000, and $100 in each later year until the mini-grid is built.
    assert years(found.community_years, "interim_usd") == [None, None, 1100, 1300]
    assert found.by_year["interim_usd"].tolist() == [0, 1000, 1100, 200, 100]
    assert found.by_year["interim_connections"].tolist() == [0, 10, 10, 0, 0]
    assert found.by_year["access_share"].tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert found.by_year["access_with_interim_share"].tolist() == [0, 0.5, 1, 1, 1]
    assert found.by_year["capex_usd"].sum() == 4006
    assert (found.notes[0].connections, found.notes[0].figures["usd"]) == (20, 2400)


def test_nobody_gets_one_unless_a_wait_is_set(settings):
    found = schedule(settings, FOUR_VILLAGES, years=4)
    assert found.community_years[["interim_year", "interim_usd"]].isna().all(axis=None)
    assert not found.by_year["interim_usd"].any()


def test_those_who_are_never_reached_keep_theirs_to_the_end(settings):
    pace = {"budget_per_year": 1001, "max_years": 2, "max_wait_years": 1}
    found = schedule(settings, FOUR_VILLAGES, **pace, **KIT)
    assert years(found.community_years) == [1, 2, None, None]
    assert years(found.community_years, "interim_usd") == [None, 1100, 1100, 1100]
    assert found.by_year["access_with_interim_share"].tolist() == [0, 1, 1]


def test_only_the_late_part_of_a_town_gets_them(settings):
    pace = {"max_grid_connections_per_year": 100, "max_wait_years": 2}
    found = schedule(settings, [(EXISTING_GRID, 250, 500), (MINI_GRID, 0, np.nan)], **pace)
    assert found.by_year["interim_connections"].sum() == 50
    assert found.by_year["access_with_interim_share"].tolist() == pytest.approx([0, 0.6, 1, 1])
