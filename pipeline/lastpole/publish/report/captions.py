"""What every page and the brief say of their study: its title, its limits and its credits."""

from __future__ import annotations

from lastpole.publish.credits import credit_line
from lastpole.publish.language import Language
from lastpole.publish.result import Result


def place(result: Result, say: Language) -> str:
    """Names the region and the country."""
    country = say.country(result.country.code, result.country.name)
    region = result.region
    if region and not result.facts["region"]:  # it is an English list of the study's regions
        region = say.listed(sorted(result.table("summary")["region"].dropna().unique()))
    return ", ".join(filter(None, [region, country]))


def title(result: Result, say: Language) -> str:
    """Gives the user's title, or else the place."""
    return result.settings.publish.title or place(result, say)


def modelled(result: Result, say: Language) -> str | None:
    """Says what is not real in the inputs, if they are the starter set."""
    if result.modelled is None or say.code == "en":
        return result.modelled
    return say(
        "Most populations, the grid and who has supply are modelled. This result only shows how "
        "lastpole works."
    )


def method(result: Result, say: Language) -> str:
    """Says how the figures were made."""
    finance, facts = result.settings.finance, result.facts
    said = [
        say(
            "Made with lastpole {version} on {date}.",
            version=facts["version"],
            date=say.date(str(facts["date"])),
        ),
        say("Demand and costs are modelled: survey a site before committing money."),
        say("Figures are rounded to three digits, so parts may not add up exactly."),
        say(
            "Prices are constant. Technologies are compared over {years} years, at a discount rate "
            "of {rate}.",
            rate=say.percent(finance.discount_rate),
            years=finance.horizon_years,
        ),
    ]
    if say.currency != "USD":
        rate = f"{say.exact(say.per_usd)} {say.symbol}"
        said.append(say("One US dollar is taken as {rate}.", rate=rate))
    if say.code != "en":
        said.append(say("The translation from English is model-made."))
    return " ".join(said)


def credits(result: Result, say: Language) -> str:
    """Credits the data whose licences ask for it, and the maps' coasts and borders."""
    maps = say("Coasts and borders are from GSHHG (LGPL), and state no view on any border.")
    sources = credit_line(result)
    return " ".join([say("Data: {sources}.", sources=sources), maps]) if sources else maps
