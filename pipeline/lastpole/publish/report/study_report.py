"""The report of a study. Every total of the plan in it is added up from the `summary` layer."""

from __future__ import annotations

import json
import re
from pathlib import Path

from lastpole.economics.options import ON_GRID
from lastpole.publish.geopackage.summary import grand_total, totals
from lastpole.publish.report import page, study_charts, study_facts
from lastpole.publish.report.study_facts import Row
from lastpole.publish.result import Result
from lastpole.settings.base import Value
from lastpole.settings.load import flatten, load_settings
from lastpole.settings.provenance import country_note, weightiest_assumptions
from lastpole.settings.reference import Entry, describe

_MOST_SITES, _MOST_LOTS, _MOST_INTERCONNECTED = 200, 10, 10
_MAIN_SETTINGS = (
    "finance.discount_rate",
    "finance.horizon_years",
    "communities.rural_household_size",
    "demand.tier_kwh_year",
    "demand.rural_tier_shares",
    "demand.growth_per_year",
    "grid.mv_cost_per_km",
    "grid.generation_cost_per_kwh",
    "grid.hours_per_day",
    "grid.target_hours_per_day",
    "grid.shortfall",
    "grid.max_reach_km",
    "mini_grid.reliability",
    "pv.cost_per_kwp",
    "battery.cost_per_kwh",
    "diesel.price_per_litre",
    "business.grant_per_connection",
    "business.tier_ability_to_pay_per_month",
)


def write_report(result: Result, path: Path) -> None:
    """Writes one HTML file that needs no other, and no network."""
    summary, rollout = result.table("summary"), result.table("rollout")
    short_list, lots = result.table("short_list"), result.table("lots")
    lots = lots[lots["ruled_out_sites"] == 0]
    by_technology = totals(summary, "technology")
    on_grid = summary[summary["technology"].isin(ON_GRID)]
    whose_values = country_note(result.country, result.settings)
    npc_usd = by_technology["npc_usd"].dropna().to_dict()
    study_map = study_charts.study_map(result)
    html = page.render(
        "report.html",
        result,
        total=grand_total(summary).fillna({"capex_usd": 0, "new_connections": 0}),
        technologies=by_technology.to_dict("index"),
        shares=by_technology.to_dict(),
        grid=grand_total(on_grid).fillna(0),
        regions=study_facts.regions(summary),
        cautions=result.cautions,
        notes=[note for note in result.notes if note not in (*result.cautions, whose_values)],
        study_map=study_map,
        locator_map=study_map and study_charts.locator_map(result, study_map),
        squares=study_charts.shows_overview(result),
        ringed=min(study_charts.RINGED_SITES, len(short_list)),
        supplied_today=study_facts.supplied_today(result),
        targets=result.table("access_targets").to_dict("records"),
        rollout=rollout.to_dict("records"),
        rollout_periods=study_facts.rollout_periods(rollout),
        rollout_charts=study_charts.rollout_charts(rollout, result.table("access_targets")),
        financing=study_facts.financing(result),
        overrides=study_facts.overrides(result),
        mini_grids=len(result.table("mini_grids")),
        mini_grid_supply=study_facts.mini_grid_supply(result),
        joined_share=study_facts.joined_share(result),
        added_households=result.table("communities", ["added_households"]).sum().item(),
        weights=study_facts.ranking_weights(result),
        lot_count=len(lots),
        lots=lots.head(_MOST_LOTS).to_dict("records"),
        short_list=short_list.head(_MOST_SITES).to_dict("records"),
        interconnected=study_facts.interconnected(result, _MOST_INTERCONNECTED),
        firmness=study_facts.firmness(result),
        near_tie=study_facts.NEAR_TIE,
        break_even_chart=study_charts.break_even_chart(result),
        most_plotted=study_charts.MOST_PLOTTED,
        whose_values=whose_values,
        weightiest=[
            assumption._replace(value=_as_text(assumption.value))
            for assumption in weightiest_assumptions(result.settings, result.country.code, npc_usd)
        ],
        assumptions=_assumptions(result),
        inputs=result.inputs.to_dict("records"),
    )
    path.write_text(html, encoding="utf-8")


def _assumptions(result: Result) -> dict[str, list[Row]]:
    """Lists the `main` settings, after any that the user changed, and `all` settings."""
    shipped = flatten(load_settings(result.country.code))
    changed = [key for key, value in flatten(result.settings).items() if shipped.get(key) != value]

    def row(entry: Entry) -> Row:
        own = any(f"{key}.".startswith(f"{entry.key}.") for key in changed)
        return {
            "key": entry.key,
            "value": _as_text(entry.value),
            "meaning": entry.meaning,
            "changed": own,
            "citation": None if own else entry.citation,
        }

    rows = {entry.key: row(entry) for entry in describe(result.settings, result.country.code)}
    main = dict.fromkeys([*(key for key in rows if rows[key]["changed"]), *_MAIN_SETTINGS])
    return {"main": [rows[key] for key in main], "all": list(rows.values())}


def _as_text(value: Value) -> str:
    if value is None or isinstance(value, str):
        return "not set" if value is None else value
    return re.sub(r"(?<=\d)\.0\b", "", json.dumps(value, ensure_ascii=False))
