"""The sentences about one community, which the terminal and its site sheet share."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.publish.formats import figure, words
from lastpole.publish.language import Language
from lastpole.publish.report.site.community import Site
from lastpole.publish.report.study.facts import NEAR_TIE

_SUPPLIERS = {"grid": "the grid", MINI_GRID: "a mini-grid", STAND_ALONE: "home systems"}


def sentences(site: Site, say: Language) -> list[str]:
    """Says who lives there, what they need, what each option is, and how firm the choice is."""
    return [*_people(site, say), *_grid(site), *_off_grid(site), *_firmness(site.row, say)]


def _people(site: Site, say: Language) -> Iterator[str]:
    row = site.row
    counts = {"People": "population", "households": "households", "to connect": "new_connections"}
    counts |= {name: name for name in ("schools", "clinics") if row[name]}
    yield "; ".join(f"{label}: {say.whole(row[name])}" for label, name in counts.items()) + "."
    if pd.notna(row["added_households"]) and row["added_households"]:
        people, added = say.whole(row["planned_population"]), say.whole(row["added_households"])
        yield f"Growth to {people} people adds {added} of those households."
    if pd.notna(row["supplied_by"]):
        homes = say.whole(row["supplied_households"])
        yield f"Households supplied by {_SUPPLIERS[row['supplied_by']]} already: {homes}."
    if row["customers"]:
        need = f"{figure(row['demand_kwh_year'])} kWh in the first year"
        yield f"Demand is {need}, growing to a peak of {figure(row['peak_kw'])} kW."
    if len(kinds := site.load.anchors["kind"].value_counts()):
        listed = ", ".join(f"{words(kind)} ({count})" for kind, count in kinds.items())
        yield f"That includes these loads: {listed}."


def _grid(site: Site) -> Iterator[str]:
    row = site.row
    if pd.isna(row["grid_distance_km"]) and not row["supplied"]:
        yield "There is no grid option: no place is known where the grid can be joined."
        return
    if row["grid_hours"] < 24:
        yield f"The grid is on for {figure(row['grid_hours'])} hours a day."
    if row["supplied"]:
        return
    yield f"Today's grid is {figure(row['grid_distance_km'])} km away."
    if row["break_even_km"] > 0:
        yield f"The break-even distance is {figure(row['break_even_km'])} km."
    elif row["break_even_km"] == 0:
        yield "The break-even distance is 0: the grid costs more even with no new line."
    if row["break_even_reliable_km"] > 1.01 * row["break_even_km"]:
        yield f"If the grid were always on, it would be {figure(row['break_even_reliable_km'])} km."
    if "grid" not in site.options:
        yield "The grid is not costed here."
    elif pd.notna(row["feeder_communities"]) and row["feeder_communities"] > 1:
        sharing, paid_km = row["feeder_communities"], figure(row["paid_line_km"])
        yield f"It is one of {sharing} communities on its feeder, and its part is {paid_km} km."
    elif site.chosen != "grid":
        own_km = figure(row["own_line_km"])
        yield f"The grid is costed with its own line of {own_km} km to the planned network."


def _off_grid(site: Site) -> Iterator[str]:
    row = site.row
    if not row["customers"]:
        return
    if site.chosen != MINI_GRID and MINI_GRID in site.options:
        yield f"The cheapest mini-grid would be {words(row['mini_grid_supply'])}."
    elif pd.notna(row["mini_grid_limit"]):
        yield f"No mini-grid: {row['mini_grid_limit']}."
    if STAND_ALONE in site.options:
        verb = "are" if site.chosen == STAND_ALONE else "would be"
        yield f"Home systems {verb} {words(row['stand_alone_kind'])}."
    if site.mini_grid is not None and pd.notna(rival := site.mini_grid.row["close_rival"]):
        yield f"A very different plant, {words(rival)}, costs almost the same."


def _firmness(row: pd.Series, say: Language) -> Iterator[str]:
    if (margin := row["lcoe_margin"]) >= 0:
        tie = ": a near tie" if margin < NEAR_TIE else ""
        yield f"The next option costs {say.share(margin)} more{tie}."
    elif margin < 0:
        yield f"The cheapest option costs {say.share(-margin)} less."
    if pd.notna(least_cost := row["least_cost_technology"]):
        yield f"With no forced choice it would take {say.technology(least_cost).lower()}."
    if abs(extra := row["override_usd"]) >= 1:
        change = f"add {say.money(extra)} to" if extra > 0 else f"take {say.money(-extra)} off"
        yield f"Forced choices {change} its present cost."
