"""The report of a study: the decision first, then the plan, and an annex for the analyst."""

from __future__ import annotations

from pathlib import Path

from lastpole import messages
from lastpole.offgrid.tables import REAL_SITES_SOURCE
from lastpole.programme.headline import headline
from lastpole.publish.language import Language
from lastpole.publish.report import captions, page
from lastpole.publish.report.study import (
    annex,
    charts,
    decision,
    facts,
    maps,
    payers,
    risks,
    tables,
)
from lastpole.publish.result import Result

_RINGED_SITES, _FIRST_WARNINGS = 10, 3


def write_report(result: Result, path: Path) -> None:
    """Writes one HTML file that needs no other, and no network."""
    say, plan = Language.of(result.settings), headline(result)
    view, map_caption = maps.study_map(result, plan, say, _RINGED_SITES) or (None, "")
    main_settings, other_settings = annex.settings(result)
    told = [
        (one.is_warning, messages.says(one, say.money), messages.advice(one, say.money))
        for one in result.notices
    ]
    plainly = [risks.for_a_director(one, say) for one in result.notices if one.is_warning]
    html = page.render(
        "report.html",
        result,
        say,
        plan=plan,
        where=captions.place(result, say),
        proposal=decision.proposal(result, plan, say),
        tiles=decision.tiles(plan, say),
        study_map=view,
        map_caption=map_caption,
        locator_map=view and maps.locator_map(result, view),
        warnings=[texts for is_warning, *texts in told if is_warning],
        first_warnings=list(dict.fromkeys(plainly))[:_FIRST_WARNINGS],
        people=decision.people(result, say),
        supplied_today=facts.supplied_today(result),
        rollout_charts=charts.rollout_charts(result, say),
        by_year=decision.by_year(result, plan, say),
        pace=list(decision.pace(result, say)),
        interim=result.table("rollout")["interim_connections"].sum(),
        targets=tables.targets(result, say),
        tiers=tables.tiers(result, say),
        payers=payers.payers(plan, say),
        reasons=payers.reasons(plan, say),
        tariffs=payers.tariffs(result, say),
        about_tariffs=list(payers.about_tariffs(result, plan, say)),
        about_fees=list(payers.about_fees(result, say)),
        backup_gap_usd=result.table("tariffs")["backup_gap_usd"].sum(),
        technologies=tables.technologies(result, say),
        added_households=result.table("communities", ["added_households"]).sum().item(),
        unfunded_backups=result.table("communities", ["unfunded_backup_usd"]).sum().item(),
        overrides=facts.overrides(result),
        grid=tables.grid(result, say),
        sizes=tables.mini_grid_sizes(result, say),
        real_sites=REAL_SITES_SOURCE,
        supply=facts.mini_grid_supply(result),
        lots=tables.lots(result, say),
        interconnected=facts.interconnected(result),
        interconnected_sites=tables.interconnected(result, say),
        firmness=facts.firmness(result),
        near_tie=facts.NEAR_TIE,
        break_even_chart=charts.break_even_chart(result, say),
        most_plotted=charts.MOST_PLOTTED,
        regions=tables.regions(result, say),
        mini_grids=len(result.table("mini_grids")),
        weights=facts.ranking_weights(result),
        short_list=tables.short_list(result, say),
        notes=[texts for is_warning, *texts in told if not is_warning],
        weightiest=annex.weightiest(result),
        main_settings=main_settings,
        other_settings=other_settings,
        inputs=annex.inputs(result),
        unused_columns=annex.unused_columns(result),
    )
    path.write_text(html, encoding="utf-8")
