"""What a run says of the grid's hours."""

import pytest

from lastpole.settings.load import load_settings
from tests.builders import communities
from tests.grid.world import said, study

BY_HOURS = {"grid.availability": "by_hours"}


def test_a_grid_that_is_taken_to_be_always_on_is_set_against_the_country_s_survey():
    surveyed, other = (study(communities(80), 1, BY_HOURS, country=c).plan for c in ("TZ", "MX"))
    assert "In Tanzania, 68% of connected homes" in said(surveyed)["choice.always_on_surveyed"]
    assert "always on, for 80 new connections" in said(other)["choice.always_on"]
    assert surveyed.notes[0].connections == 80


def test_the_hours_that_are_quoted_are_those_of_the_connections_on_the_grid():
    villages = communities([100, 300, 900], [0.0, 0.0, 300.0], [0, 9, 0], grid_hours=[8, 20, 2])
    plan = study(villages, 1, BY_HOURS).plan
    assert (
        "400 new connections rely on a grid that is on for 17 hours"
        in said(plan)["choice.hours_stay"]
    )


def test_the_surveyed_grid_has_each_country_s_own_hours():
    def hours(country):
        return load_settings(country, "surveyed_grid").grid.hours_per_day

    # Tanzania's answers, from never to always, are 4.2, 17.3, 10.5, 46.2 and 21.9%.
    assert hours("TZ") == pytest.approx(
        0.173 * 4 + 0.105 * 12 + 0.462 * 20 + 0.219 * 23.5, abs=0.05
    )
    assert hours("MX") == 24
    assert hours("NG") == load_settings("NG").grid.hours_per_day
