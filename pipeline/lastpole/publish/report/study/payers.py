"""Who pays, and at which tariffs. The figures are the programme's, with the roll-out's scope."""

from __future__ import annotations

from collections.abc import Iterator

from lastpole.programme.headline import GRID, Headline, Money
from lastpole.publish.language import Language
from lastpole.publish.report.tabular import PART, TOTAL, TextTable, Words
from lastpole.publish.result import Result


def payers(plan: Headline, say: Language) -> TextTable:
    """Sets the investment, its three payers and the yearly subsidy on separate lines."""
    total = plan.total
    lines = {"investment_usd": (say("Investment"), TOTAL)}
    if total.backup_usd:
        lines["connect_usd"] = (say("to connect"), PART)
        lines["backup_usd"] = (say("backups for the grid's outages"), PART)
    lines |= {
        "capital_grant_usd": (say("Paid by capital grant"), ""),
        "private_usd": (say("Paid by private or utility finance"), ""),
        "fees_usd": (say("Paid by customers' fees"), ""),
        "operating_subsidy_usd_year": (say("Operating subsidy, each year"), TOTAL),
    }
    if total.interim_usd:
        lines["interim_usd"] = (say("Interim home systems, on top of the investment"), "")
    if total.unfunded_backup_usd:
        lines["unfunded_backup_usd"] = (say("Backups that are not bought"), "")
    unit = say.unit([total.investment_usd])
    parts = {say.technology(name): part for name, part in plan.by_supply.items()}
    scope = f"{say.years(plan.first_year, plan.last_year)} ({unit.label})"
    columns = {
        name: [unit(getattr(part, line)) for line in lines]
        for name, part in {**parts, say("Total"): total}.items()
    }
    labels, styles = zip(*lines.values(), strict=True)
    return TextTable.of("payers", {scope: Words(labels), **columns}, styles)


def tariffs(result: Result, say: Language) -> TextTable:
    """Sets out three tariffs for each kind of supply, with the viability gap at each."""
    table = result.table("tariffs")
    pairs = {
        say("Tariff that recovers the cost"): ("cost_per_kwh", "gap_at_cost_usd"),
        say("Tariff in this plan"): ("planned_per_kwh", "grant_needed_usd"),
        say("What households can pay"): ("affordable_per_kwh", "gap_at_affordable_usd"),
    }
    unit = say.unit(usd for _, gap in pairs.values() for usd in table[gap])
    gap_label = say("viability gap ({unit})", unit=unit.label)
    labels = [text for label in pairs for text in (f"{label} ({say.symbol}/kWh)", gap_label)]
    columns = {
        say.technology(row["supply"]): [
            cell
            for tariff, gap in pairs.values()
            for cell in (say.amount(row[tariff]), unit(row[gap]))
        ]
        for row in table.to_dict("records")
    }
    if not columns:
        return TextTable("tariffs", [])
    return TextTable.of("tariffs", {say("Tariff"): Words(labels), **columns}, ["", PART] * 3)


def reasons(plan: Headline, say: Language) -> list[str]:
    """Says why each kind of supply needs an operating subsidy, or none, and what backups add."""
    found = [
        _running(name, part, say) for name, part in plan.by_supply.items() if part.running_usd_year
    ]
    total = plan.total
    if total.backup_usd:
        found.append(
            say(
                "Of the investment, {amount} buys backups that make the grid as reliable as a "
                "mini-grid, for its new customers only.",
                amount=say.money(total.backup_usd),
            )
        )
    if total.unfunded_backup_usd:
        found.append(
            say(
                "Making the grid as reliable as a mini-grid for its new customers would cost "
                "{amount} more. The plan does not buy those backups, so they bear the outages.",
                amount=say.money(total.unfunded_backup_usd),
            )
        )
    return found


def about_tariffs(result: Result, plan: Headline, say: Language) -> Iterator[str]:
    """Defines the viability gap, and says which tariffs are only modelled, or are means."""
    yield say(
        "The viability gap is the public money with which the projects earn their cost of capital "
        "of {rate}. It holds the capital grant and the present value of the operating subsidy, and "
        "comes to {gap} at this plan's tariffs.",
        rate=say.percent(plan.cost_of_capital),
        gap=say.money(plan.total.grant_needed_usd),
    )
    table = result.table("tariffs")
    if len(unset := table["supply"][~table["is_set"].astype(bool)]):
        yield say(
            "Where no tariff was given, the plan charges what households can pay, up to the full "
            "cost. This applies to: {supplies}.",
            supplies=say.listed([say.technology(name).lower() for name in unset]),
        )
    yield say(
        "Costs and incomes differ between communities. The table gives mean tariffs, but each gap "
        "is found with every community at its own."
    )


def about_fees(result: Result, say: Language) -> Iterator[str]:
    """Says what it does for the programme to pay the joining fee."""
    households, gap_usd = result.table("tariffs")[["fee_households", "fee_gap_usd"]].sum()
    if households < 1:
        return
    if result.settings.financing.fund_fees:
        yield say.plural(
            "The programme pays the joining fee, so a modelled {count} more household joins.",
            "The programme pays the joining fee, so a modelled {count} more households join.",
            households,
        )
    else:
        yield say.plural(
            "If the programme paid the joining fee, a modelled {count} more household would join.",
            "If the programme paid the joining fee, a modelled {count} more households would join.",
            households,
        )
    if gap_usd < 0:
        yield say("Paying it lowers the viability gap by {amount}.", amount=say.money(-gap_usd))
    else:
        yield say("Paying it raises the viability gap by {amount}.", amount=say.money(gap_usd))


def _running(supply: str, part: Money, say: Language) -> str:
    figures = {
        "supply": say.technology(supply),
        "sales": say.money(part.sales_usd_year),
        "running": say.money(part.running_usd_year),
        "subsidy": say.money(part.operating_subsidy_usd_year),
    }
    if part.sales_usd_year < part.running_usd_year:
        sentence = say(
            "{supply}: sales of {sales} a year do not cover running costs of {running}.", **figures
        )
    elif part.operating_subsidy_usd_year >= 1:
        sentence = say(
            "{supply}: sales of {sales} a year cover running costs of {running} in total, but "
            "some places or years fall short.",
            **figures,
        )
    else:
        sentence = say(
            "{supply}: sales of {sales} a year cover running costs of {running}.", **figures
        )
    if supply == GRID and part.operating_subsidy_usd_year >= 1:
        sentence += " " + say("Without the subsidy, the utility loses {subsidy} a year.", **figures)
    return sentence
