"""What could change the plan, for a minister: the run's warnings by topic, in any language."""

from __future__ import annotations

from fnmatch import fnmatchcase

from lastpole import messages
from lastpole.common.notices import Notice
from lastpole.publish.language import Language, translatable
from lastpole.publish.report.study.facts import NEAR_TIE, firmness
from lastpole.publish.result import Result

_MOST_TOPICS = 4

# Patterns for the codes of warnings, and what is said of them. The first that matches holds.
TOPICS = {
    "choice.always_on*": translatable(
        "The grid is taken to be always on. If it has long outages, it needs backups, and "
        "mini-grids become the better choice in more places."
    ),
    "choice.hours_improve": translatable(
        "The grid is assumed to improve to {hours} hours of supply a day. If it does not, it needs "
        "larger backups, and mini-grids become the better choice in more places."
    ),
    "choice.hours_stay": translatable(
        "The grid's outages are assumed to stay as they are. A better grid would be the cheaper "
        "choice in more places."
    ),
    "choice.no_grid": translatable(
        "No grid is known near some of the communities, so it was not an option there. A full map "
        "of the lines could change their supply."
    ),
    "choice.grid_risk": translatable(
        "A small change in costs would put some of the mini-grids on the grid. Agree those sites "
        "with the utility before tender."
    ),
    "choice.overrides_cost*": translatable(
        "The planner has fixed the supply of some communities, so this is not the plan of least "
        "cost everywhere."
    ),
    "communities.assumed_* communities.coarse_cells communities.smoothed": translatable(
        "The data do not show how closely the homes stand together. Scattered homes cost more to "
        "serve, and more of them would get home systems."
    ),
    "inputs.nobody_supplied*": translatable(
        "The data mark nobody as having supply today. If some do, fewer households need "
        "connecting, and the cost is lower."
    ),
    "inputs.access_by_* inputs.supply_by_light surroundings.doubtful_grid grid.far_supply": (
        translatable(
            "Who has the grid today is partly assumed. The utility's records could change who is "
            "to be connected, and how."
        )
    ),
    "inputs.line_voltage inputs.minor_lines inputs.high_tension inputs.distance_to_any_line": (
        translatable(
            "The voltage of some existing lines is assumed. If villages cannot be joined to them, "
            "extending the grid costs more."
        )
    ),
    "grid.headroom_modelled": translatable(
        "The grid's spare capacity is modelled. The utility's own figures could change the cost of "
        "reinforcing it."
    ),
    "programme.large_mini_grids": translatable(
        "Some towns get very large mini-grids. Check that they really have no grid."
    ),
    "offgrid.small_sites": translatable(
        "Some of the mini-grids are smaller than those that are usually built, and may find no "
        "bidder."
    ),
    "offgrid.capped_homes": translatable(
        "The home systems are limited in size, so some households get less power than a mini-grid "
        "would give them."
    ),
    "inputs.*": translatable(
        "Part of the data was not understood, or looks doubtful. The analyst should check it "
        "before these figures are used."
    ),
}
_DOUBTFUL_DATA = TOPICS["inputs.*"]


def risks(result: Result, say: Language) -> list[str]:
    """Says the weightiest topics of the warnings, how close the choices are, and what always holds.

    That a file may have been misread is always said, however many topics come before it.
    """
    warnings = [one for one in result.notices if one.is_warning]
    topics = [topic for topic in dict.fromkeys(_topic(one.code) for one in warnings) if topic]
    kept = [t for place, t in enumerate(topics) if place < _MOST_TOPICS or t == _DOUBTFUL_DATA]
    hours = say.figure(result.settings.grid.target_hours_per_day)
    found = [say(topic, hours=hours) for topic in kept]
    close = firmness(result)
    if tied := sum(group.connections for group in close.near_ties.values()):
        found.append(
            say(
                "For {share} of the households away from today's grid, another supply costs less "
                "than {margin} more. A survey or a tender may change those choices, at little "
                "cost.",
                share=say.share(tied / close.choosing.connections),
                margin=say.percent(NEAR_TIE),
            )
        )
    found.append(
        say(
            "Demand and prices are modelled, not measured at the sites. Surveys and the first "
            "tenders will move the totals."
        )
    )
    if warnings:
        found.append(
            say.plural(
                "The study's report gives {count} warning in full, with its remedy.",
                "The study's report gives {count} warnings in full, with their remedies.",
                len(warnings),
            )
        )
    return found


def for_a_director(warning: Notice, say: Language) -> str:
    """Gives a warning's own sentence, or its topic's where that sentence starts from a file."""
    topic = _topic(warning.code)
    if "name" in warning.figures and topic not in (None, _DOUBTFUL_DATA):
        return str(topic)
    return messages.says(warning, say.money)


def _topic(code: str) -> str | None:
    for patterns, topic in TOPICS.items():
        if any(fnmatchcase(code, pattern) for pattern in patterns.split()):
            return topic
    return None
