"""What the brief says, in order. It names no setting, column or file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from lastpole.programme.headline import Headline, headline
from lastpole.publish.language import Language
from lastpole.publish.report import captions
from lastpole.publish.report.lots.kinds import KINDS
from lastpole.publish.report.study import decision, maps, payers
from lastpole.publish.report.study.risks import risks
from lastpole.publish.result import Result

if TYPE_CHECKING:
    from lastpole.publish.brief.document import Brief

_MOST_REGIONS = 5


def write_brief(result: Result, path: Path) -> None:
    """Writes what is proposed, for whom, by when, who pays, and what could change it."""
    from lastpole.publish.brief.document import Brief

    say, plan = Language.of(result.settings, translated=True), headline(result)
    title, place = captions.title(result, say), captions.place(result, say)
    brief = Brief(title, say.locale)
    beneath = [say("Least-cost electrification plan"), *([place] if place != title else [])]
    brief.open(say("Brief for cabinet"), [*beneath, say.date(str(result.facts["date"]))])
    if why := captions.modelled(result, say):
        brief.warn(say("Modelled data: this is not a plan."), why)
    brief.key_figures(decision.tiles(plan, say))

    brief.heading(say("What is proposed"))
    brief.paragraphs(decision.proposal(result, plan, say))
    if drawn := maps.study_map(result, plan, say):
        view, caption = drawn
        brief.map(view, f"{caption} {captions.credits(result, say)}")
    if plan.last_year is not None:
        _whom_and_when(brief, result, plan, say)
        _who_pays(brief, result, plan, say)
    if plan.plan_investment_usd:
        brief.heading(say("What could change it"))
        brief.bullets(risks(result, say))
    brief.small_print(captions.method(result, say))
    brief.save(path)


def _whom_and_when(brief: Brief, result: Result, plan: Headline, say: Language) -> None:
    brief.heading(say("For whom"), new_page=True)
    rule = say(
        "Each community gets the supply that costs least over {years} years: the grid, a mini-grid "
        "of its own, or a system for each home.",
        years=plan.horizon_years,
    )
    brief.paragraphs([" ".join([*decision.people(result, say), rule])])
    brief.table(decision.by_technology(plan, say))
    brief.table(decision.by_region(plan, say, _MOST_REGIONS))

    brief.heading(say("By when"))
    sentences = list(decision.pace(result, say))
    if lots := sum(len(result.table(kind.layer)) for kind in KINDS):
        sentences.append(
            say.plural(
                "The whole plan makes {count} lot for tender.",
                "The whole plan makes {count} lots for tender.",
                lots,
            )
        )
    brief.paragraphs([" ".join(sentences)])
    brief.table(decision.by_year(result, plan, say))


def _who_pays(brief: Brief, result: Result, plan: Headline, say: Language) -> None:
    brief.heading(say("What it costs, and who pays"))
    brief.table(payers.payers(plan, say))
    brief.bullets(payers.reasons(plan, say))
    brief.heading(say("What the tariff changes"))
    brief.paragraphs([" ".join(payers.about_tariffs(result, plan, say))])
    brief.table(payers.tariffs(result, say))
    brief.paragraphs([" ".join(payers.about_fees(result, say))])
