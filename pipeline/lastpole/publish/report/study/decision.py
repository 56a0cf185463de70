"""What is proposed, for whom and by when. Every figure has the scope of the roll-out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pandas as pd

from lastpole.programme.headline import SUPPLIES, Headline, Money
from lastpole.publish.formats import DASH
from lastpole.publish.language import Language
from lastpole.publish.report.tabular import TOTAL, TextTable, Tile, Words
from lastpole.publish.result import Result

_SINGLE_YEARS = 10


def proposal(result: Result, plan: Headline, say: Language) -> list[str]:
    """Puts the decision in a few short paragraphs."""
    if not plan.plan_investment_usd:
        all_supplied = say("Every household has supply already, so there is nothing to build.")
        return list(_left_over(plan, say)) or [all_supplied]
    if plan.last_year is None:
        return [say("The limits of the roll-out let nothing be built."), *_left_over(plan, say)]
    paragraphs = [_works(plan, say), _access(result, plan, say), _public_money(plan, say)]
    return [*map(" ".join, paragraphs), *_left_over(plan, say)]


def tiles(plan: Headline, say: Language) -> list[Tile]:
    """Gives the four figures to remember; none if nothing is built."""
    if plan.last_year is None:
        return []
    total, years = plan.total, say.years(plan.first_year, plan.last_year)
    reached = say.plural(
        "household reached, {years}",
        "households reached, {years}",
        total.new_connections,
        years=years,
    )
    return [
        Tile(say.count(total.new_connections), reached),
        Tile(say.money(total.investment_usd), say("investment, {years}", years=years)),
        Tile(say.money(total.capital_grant_usd), say("of it as capital grant")),
        Tile(say.money(total.operating_subsidy_usd_year), say("operating subsidy a year")),
    ]


def by_technology(plan: Headline, say: Language) -> TextTable:
    """Sets out the households and the money of each technology."""
    names = [say.technology(name) for name in plan.by_technology]
    table = _of_parts(say("Technology"), names, [*plan.by_technology.values()], plan, say)
    return TextTable.of("technologies", table, [*plan.by_technology, TOTAL])


def by_region(plan: Headline, say: Language, most: int) -> TextTable:
    """Does the same for the regions with the most investment, and for all the others together."""
    if len(plan.by_region) < 2:
        return TextTable("regions", [])
    regions = sorted(plan.by_region.items(), key=lambda region: -region[1].investment_usd)
    names = [say("No region") if name is None else name for name, _ in regions]
    parts = [part for _, part in regions]
    if len(parts) > most + 1:
        others = pd.DataFrame(parts[most:]).sum().to_dict()
        names[most:], parts[most:] = [say("All other regions")], [Money(**others)]
    table = _of_parts(say("Region"), names, parts, plan, say)
    return TextTable.of("regions", table, [*[""] * len(parts), TOTAL])


def by_year(result: Result, plan: Headline, say: Language) -> TextTable:
    """Sets out each year of building, and five together after the tenth. Access is at the end."""
    rollout, financing = result.table("rollout"), result.table("financing")
    built = rollout[(rollout["year"] > 0) & (rollout["calendar_year"] <= (plan.last_year or 0))]
    public = financing.groupby("year")[["capital_grant_usd", "operating_subsidy_usd"]].sum()
    years = built.join(public, on="year")
    period = years["year"].where(years["year"] <= _SINGLE_YEARS, (years["year"] + 4) // 5 * 5)
    groups = years.groupby(period)
    first, last = groups.first(), groups.last()
    sums = groups[["new_connections", "capex_usd", *public]].sum()
    unit = say.unit(sums["capex_usd"])
    columns = {
        say("Year"): Words(map(say.years, first["calendar_year"], last["calendar_year"])),
        say("Households reached"): map(say.whole, sums["new_connections"]),
        say("Investment ({unit})", unit=unit.label): map(unit, sums["capex_usd"]),
        say("Capital grant ({unit})", unit=unit.label): map(unit, sums["capital_grant_usd"]),
        say("Operating subsidy ({unit})", unit=unit.label): map(
            unit, sums["operating_subsidy_usd"]
        ),
        say("People reached"): map(say.share, last["access_share"]),
        say("People connected"): map(say.share, last["connected_share"]),
    }
    return TextTable.of("rollout", columns)


def people(result: Result, say: Language) -> list[str]:
    """Says whom the study covers."""
    total, timeline = result.table("summary").sum(numeric_only=True), result.settings.timeline
    covered = say.plural(
        "The study covers {count} community, with {people} people in {year}.",
        "The study covers {count} communities, with {people} people in {year}.",
        total["communities"],
        people=say.count(total["population"]),
        year=timeline.base_year,
    )
    if not timeline.target_year:
        return [covered, say("It adds nobody for population growth.")]
    grown = {"people": say.count(total["planned_population"]), "year": timeline.target_year}
    return [covered, say("It plans for the {people} people of {year}.", **grown)]


def pace(result: Result, say: Language) -> Iterator[str]:
    """Says what sets the years."""
    limits = result.settings.rollout
    if limits.budget_per_year:
        budget = say.money(limits.budget_per_year)
        yield say("Investment is limited to {amount} a year.", amount=budget)
    if limits.public_budget_per_year:
        budget = say.money(limits.public_budget_per_year)
        yield say("Public money is limited to {amount} a year.", amount=budget)
    if limits.connections_per_year:
        count = say.count(limits.connections_per_year)
        yield say("The pace is {count} households a year.", count=count)
    if limits.max_grid_connections_per_year:
        count = say.count(limits.max_grid_connections_per_year)
        yield say("The grid takes on at most {count} households a year.", count=count)
    if limits.max_grid_mw_per_year:
        load = say.figure(limits.max_grid_mw_per_year)
        yield say("The grid takes on at most {load} MW a year.", load=load)
    budgets = (limits.budget_per_year, limits.public_budget_per_year, limits.connections_per_year)
    if not any(budgets) and result.table("access_targets").empty:
        yield say("No budget or target was set, so these years are an assumption, not a forecast.")


def _works(plan: Headline, say: Language) -> Iterator[str]:
    total = plan.total
    yield say.plural(
        "The plan brings electricity to {count} household by the end of {year}, for an investment "
        "of {investment}.",
        "The plan brings electricity to {count} households by the end of {year}, for an investment "
        "of {investment}.",
        total.new_connections,
        year=plan.last_year,
        investment=say.money(total.investment_usd),
    )
    if total.new_connections:
        homes = {name: part.new_connections for name, part in plan.by_supply.items()}
        yield say(
            "The grid serves {grid} of them, mini-grids {mini_grid} and home systems "
            "{stand_alone}.",
            **{name: say.share(homes.get(name, 0) / total.new_connections) for name in SUPPLIES},
        )


def _access(result: Result, plan: Headline, say: Language) -> Iterator[str]:
    shares = {"reached": say.share(plan.reached_share), "today": say.share(plan.access_today)}
    if (result.settings.timeline.target_year or 0) > (plan.last_year or 0):
        # The people are still growing toward those that the plan is for.
        yield say(
            "Supply then reaches {reached} of the people in the study, against {today} today.",
            **shares,
        )
    else:
        yield say(
            "Supply then reaches {reached} of the {people} people in the study, against {today} "
            "today.",
            people=say.count(result.table("summary")["planned_population"].sum()),
            **shares,
        )
    yield say(
        "A modelled {connected} are connected by then, and {in_the_end} once households have had "
        "time to join.",
        connected=say.share(plan.connected_share),
        in_the_end=say.share(plan.will_connect_share),
    )
    for target in result.table("access_targets").itertuples():
        aim = {"share": say.share(target.target_share), "year": target.calendar_year}
        if target.missed_people:
            yield say.plural(
                "The target of reaching {share} by {year} is missed by {count} person.",
                "The target of reaching {share} by {year} is missed by {count} people.",
                target.missed_people,
                **aim,
            )
        else:
            yield say("The target of reaching {share} by {year} is met.", **aim)


def _public_money(plan: Headline, say: Language) -> Iterator[str]:
    total = plan.total
    if total.capital_grant_usd >= 1:
        yield say(
            "A capital grant pays {grant} of the investment, private or utility finance {private} "
            "and customers' fees {fees}.",
            grant=say.money(total.capital_grant_usd),
            private=say.money(total.private_usd),
            fees=say.money(total.fees_usd),
        )
    else:
        yield say("The investment needs no capital grant.")
    if total.operating_subsidy_usd_year >= 1:
        yield say(
            "Running it needs a subsidy of {subsidy} a year, on average over {years} years.",
            years=plan.horizon_years,
            subsidy=say.money(total.operating_subsidy_usd_year),
        )
    else:
        yield say("Running it needs no subsidy.")
    if total.interim_usd >= 1:
        yield say(
            "Interim home systems for those who wait longest cost {amount} more.",
            amount=say.money(total.interim_usd),
        )


def _left_over(plan: Headline, say: Language) -> Iterator[str]:
    if not plan.is_whole_plan:
        yield say.plural(
            "The roll-out stops short of the whole plan, which reaches {count} household for "
            "{investment}.",
            "The roll-out stops short of the whole plan, which reaches {count} households for "
            "{investment}.",
            plan.plan_connections,
            investment=say.money(plan.plan_investment_usd),
        )
    if plan.unserved_connections:
        yield say.plural(
            "The plan leaves out {count} household, which no supply can serve within the study's "
            "limits.",
            "The plan leaves out {count} households, which no supply can serve within the study's "
            "limits.",
            plan.unserved_connections,
        )


def _of_parts(
    heading: str, names: Sequence[str], parts: Sequence[Money], plan: Headline, say: Language
) -> dict[str, list[str]]:
    rows, unit = [*parts, plan.total], say.unit([plan.total.investment_usd])
    return {
        heading: Words([*names, say("Total")]),
        say("Households reached"): [say.whole(row.new_connections) for row in rows],
        say("Households that join"): [say.whole(row.joined_households) for row in rows],
        say("Investment ({unit})", unit=unit.label): [unit(row.investment_usd) for row in rows],
        say("Capital grant ({unit})", unit=unit.label): [
            unit(row.capital_grant_usd) for row in rows
        ],
        say("Investment per household ({unit})", unit=say.symbol): [
            say.amount(row.investment_usd / row.new_connections) if row.new_connections else DASH
            for row in rows
        ],
    }
