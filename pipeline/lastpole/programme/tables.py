"""What the programme stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import pandas as pd

from lastpole.choice.tables import CHOICE
from lastpole.common.notices import Notice
from lastpole.common.schema import Column, Table, flag, real, shape, text, whole
from lastpole.communities.tables import COMMUNITIES, COMMUNITY_ID
from lastpole.demand.tables import DEMAND
from lastpole.distribution.tables import BILL
from lastpole.economics.options import COST
from lastpole.inputs.tables import POSITION
from lastpole.offgrid.tables import INTERCONNECTED, PLANT

_IN_LOCAL_MONEY = "At `currency.per_usd`; NULL if that is unset."

# Who pays for a project. The first three add up to its investment.
PAYERS = Table(
    capital_grant_usd=real("Capital grant ($)", "The public part of the investment."),
    private_usd=real(
        "Private finance ($)",
        "The part of the investment that the project's income, and the assets left at the horizon, "
        "repay at the cost of capital. On the grid it is the utility's own money.",
    ),
    fees_usd=real(
        "Customers' fees ($)", "The part that joining fees pay, valued in the year of building."
    ),
    operating_subsidy_usd_year=real(
        "Operating subsidy ($/year)",
        "What the tariff leaves unpaid in running, as a mean over the horizon. On the grid it is "
        "the utility's loss.",
    ),
    grant_needed_usd=real(
        "Viability gap ($)",
        "The public money that, with the revenue, lets the project earn its cost of capital: the "
        "capital grant and the operating subsidy, valued in the year of building.",
    ),
)

BACKUPS = Table(
    backup_usd=real("Backups ($)", "The part of the investment that makes a poor grid reliable."),
    unfunded_backup_usd=real(
        "Backups not bought ($)",
        "What they would add to the investment, where `financing.fund_backups` leaves them out.",
    ),
)

JOINED_HOUSEHOLDS = real("Households that join", "Of the new connections, in the end; modelled.")

BUSINESS_CASE = Table(
    cost_per_connection_usd=real("Cost per connection ($)", "Investment for each customer."),
    grant_usd=real(
        "Grant on offer ($)", "By the programme's rules, in the stages that are earned."
    ),
    equity_usd=real("Equity ($)", "What the owners put in."),
    loan_usd=real("Loan ($)", "What is borrowed, but for the bridge loan."),
    bridge_loan_usd=real("Bridge loan ($)", "Advances the grant's later stages, which repay it."),
    reserve_usd=real(
        "Start-up reserve ($)", "Raised with the capital, for the years until customers join."
    ),
    joining_fee_usd=real("Joining fee ($)", "What each customer pays once, to be connected."),
    joined_first_year_share=real("Joined in year 1", "Share of the customers; modelled."),
    joined_share=real("Joined in the end", "Share of the customers, by the horizon; modelled."),
    unpaid_fraction=real("Stolen or unpaid", "Share of the energy delivered that earns nothing."),
    tariff_per_kwh=real(
        "Lowest tariff ($/kWh)",
        "The lowest that never runs out of cash, with that grant, paying lender and owners.",
    ),
    tariff_all_paying_per_kwh=real(
        "Lowest tariff if all pay ($/kWh)",
        "The same if every customer joined at once, with no fee, theft or unpaid bill.",
    ),
    monthly_bill_usd=real(
        "Monthly bill ($)", "The average household's in the first year, at the lowest tariff."
    ),
    ability_to_pay_usd_month=real("Ability to pay ($/month)", "The average household's."),
    affordable_per_kwh=real(
        "Affordable tariff ($/kWh)", "At which that bill equals what households can pay."
    ),
    grant_needed_per_connection_usd=real(
        "Viability gap per connection ($)",
        "The gap over all the customers, whether they join or not.",
    ),
    grant_needed_usd=PAYERS["grant_needed_usd"],
    cash_grant_usd=real(
        "Grant by the cash test ($)",
        "The grant at the start with which the same tariff never runs out of cash, if savings "
        "earn nothing. It is a stricter test than the viability gap.",
    ),
    charged_per_kwh=real(
        "Tariff charged ($/kWh)", "Behind revenue, IRR and payback: as set, or else the lowest."
    ),
    revenue_per_user_usd_month=real(
        "Revenue per user ($/month)", "The mean over those who have joined in the first year."
    ),
    irr=real("Project IRR", "Real return on what the grant leaves; NULL if there is none."),
    equity_irr=real("Equity IRR", "Real return to the owners, after loan payments."),
    payback_years=real("Payback (years)", "Until what the grant leaves is earned back for good."),
    licence=text("Licence class", "By installed generating capacity."),
    tariff_local_per_kwh=real("Lowest tariff (local/kWh)", _IN_LOCAL_MONEY),
    affordable_local_per_kwh=real("Affordable tariff (local/kWh)", _IN_LOCAL_MONEY),
    charged_local_per_kwh=real("Tariff charged (local/kWh)", _IN_LOCAL_MONEY),
    monthly_bill_local=real("Monthly bill (local)", _IN_LOCAL_MONEY),
    ability_to_pay_local_month=real("Ability to pay (local/month)", _IN_LOCAL_MONEY),
    joining_fee_local=real("Joining fee (local)", _IN_LOCAL_MONEY),
)

RANKING = Table(
    score=real("Score", "From 0 to 100: the weighted mean of its percentiles among mini-grids."),
    rank=whole("Rank", "Place among the mini-grids by the short list's weights; 1 is best."),
    ruled_out=text("Ruled out by", "The column that keeps it off the short list; else NULL."),
    grid_risk=Column(
        "boolean",
        "Grid risk",
        "A second plan, after a small change in costs and reach, puts it on the grid. NULL where "
        "that plan did not cover it.",
    ),
)

LOT_ID = whole(
    "Lot", "Its tender lot, in `lots`, `grid_lots` or `home_system_lots`. No two share a number."
)

BUSINESS = Table(**BUSINESS_CASE, **RANKING, lot_id=LOT_ID)

BUILD_YEAR = Table(
    build_year=whole(
        "Build year", "Year of the roll-out, from 1, in which it is finished.", optional=True
    ),
    calendar_year=whole("Finished in", "That year in the calendar.", optional=True),
)

INTERIM = Table(
    interim_year=whole(
        "Interim home systems in", "Calendar year; NULL where there are none.", optional=True
    ),
    interim_usd=real(
        "Interim home systems ($)",
        "Bought and renewed until the planned supply comes. Not part of `capex_usd`.",
    ),
)

COMMUNITY_YEARS = Table(**BUILD_YEAR, **INTERIM)

# NULL where there is nothing to build.
COMMUNITY_MONEY = Table(
    lot_id=replace(LOT_ID, dtype="Int64"),
    capex_usd=real(
        "Investment ($)",
        "What the programme spends to build it. On a poor grid it holds the backup that is "
        "bought, sized for the year of building.",
    ),
    **BACKUPS,
    **PAYERS,
    planned_tariff_per_kwh=real(
        "Tariff behind the gap ($/kWh)",
        "As set, with any lifeline; or else what households can pay, up to the full cost.",
    ),
    joined_households=JOINED_HOUSEHOLDS,
)

SHORT_LIST = Table(
    rank=RANKING["rank"],
    community_id=COMMUNITY_ID,
    name=COMMUNITIES["name"],
    region=COMMUNITIES["region"],
    **POSITION,
    score=RANKING["score"],
    customers=DEMAND["customers"],
    demand_kwh_year=DEMAND["demand_kwh_year"],
    households_per_km2=real("Density (households/km2)", "NULL where the area is unknown."),
    grid_distance_km=CHOICE["grid_distance_km"],
    road_distance_km=COMMUNITIES["road_distance_km"],
    town_road_km=COMMUNITIES["town_road_km"],
    schools=COMMUNITIES["schools"],
    clinics=COMMUNITIES["clinics"],
    pv_kwp=PLANT["pv_kwp"],
    capex_usd=COST["capex_usd"],
    lcoe=COST["lcoe"],
    cost_per_connection_usd=BUSINESS_CASE["cost_per_connection_usd"],
    tariff_per_kwh=BUSINESS_CASE["tariff_per_kwh"],
    monthly_bill_usd=BUSINESS_CASE["monthly_bill_usd"],
    grant_needed_per_connection_usd=BUSINESS_CASE["grant_needed_per_connection_usd"],
    licence=BUSINESS_CASE["licence"],
    grid_risk=RANKING["grid_risk"],
    **BUILD_YEAR,
    lot_id=LOT_ID,
    joined_share=BUSINESS_CASE["joined_share"],
    tariff_local_per_kwh=BUSINESS_CASE["tariff_local_per_kwh"],
    monthly_bill_local=BUSINESS_CASE["monthly_bill_local"],
)

CASH_FLOW = Table(
    community_id=COMMUNITY_ID,
    year=whole("Year", "0 is the start of operation; other amounts fall at the end of their year."),
    sold_kwh=real("Energy sold (kWh)", "Metered, and paid for."),
    investment_usd=real("Investment ($)", "The sum of the bill of materials."),
    grant_usd=real("Grant ($)", "The stage that is paid; after year 0 it repays the bridge loan."),
    equity_usd=BUSINESS_CASE["equity_usd"],
    loan_usd=BUSINESS_CASE["loan_usd"],
    revenue_usd=real("Revenue ($)", "At the tariff charged, with joining fees."),
    running_usd=real("Running ($)", "Upkeep, staff and fuel."),
    replacement_usd=real("Replacements ($)", "Equipment that has worn out."),
    loan_payment_usd=real("Loan payments ($)", "Interest and principal."),
    dividend_usd=real("Dividend ($)", "Repays the owners with their return."),
    cash_usd=real("Cash in hand ($)", "At the end of the year; below 0, the project is insolvent."),
    salvage_usd=real("Salvage ($)", "The worth of the life left in the assets; not cash."),
    bridge_loan_usd=BUSINESS_CASE["bridge_loan_usd"],
    customers=real("Customers", "Those who have joined; modelled."),
)

ROLLOUT = Table(
    year=whole("Year", "Of the roll-out; 0 is today."),
    communities=whole("Communities", "Those whose project is finished in the year."),
    new_connections=whole("New connections", "Households connected in the year."),
    existing_grid_connections=whole("By the existing grid", "Of those households."),
    grid_extension_connections=whole("By grid extension", "Of those households."),
    mini_grid_connections=whole("By mini-grids", "Of those households."),
    stand_alone_connections=whole("By home systems", "Of those households."),
    mv_km=real("MV lines (km)", "Finished in the year."),
    capex_usd=real("Investment ($)", "Spent in the year, also on projects finished later."),
    access_share=real("Reached", "Share of that year's people whom supply has reached at its end."),
    calendar_year=whole("Calendar year", "Year 0 is `timeline.base_year`."),
    grid_mw=real("Added grid load (MW)", "The `added_kw` of what is built in the year."),
    interim_connections=whole("Interim home systems", "Households that get one in the year."),
    interim_usd=real("Interim home systems ($)", "Bought or renewed; outside the budget."),
    access_with_interim_share=real("Access with interim systems", "Counting their users too."),
    connected_share=real("Connected", "Share of that year's people who have joined; modelled."),
    will_connect_share=real(
        "Connected in the end", "The same, once those who are reached have had time to join."
    ),
)

ACCESS_TARGETS = Table(
    calendar_year=whole("Year", "By whose end the target is to be met."),
    target_share=real("Target", "Share of that year's people to have supply."),
    access_share=real("Reached", "The share that the roll-out reaches, without interim systems."),
    missed_people=whole("People short", "By how many the target is missed; 0 if it is met."),
    budget_per_year_usd=real("Budget that meets it ($/year)", "NULL if it need not be raised."),
    grid_connections_per_year=real("Grid connections a year that meet it", "NULL likewise."),
    grid_mw_per_year=real("Grid MW a year that meet it", "NULL likewise."),
    remedy=text("What it would take", "In one sentence; NULL if the target is met."),
    public_budget_per_year_usd=real("Public money that meets it ($/year)", "NULL likewise."),
)

_EVERY_LOT = Table(
    lot_id=LOT_ID,
    region=COMMUNITIES["region"],
    **POSITION,
    sites=whole("Sites", "The communities that it holds."),
    connections=whole("Connections", "Their customers: households, businesses and other loads."),
    households=whole("Households", "Those among them."),
    demand_kwh_year=DEMAND["demand_kwh_year"],
    capex_usd=COMMUNITY_MONEY["capex_usd"],
    **PAYERS,
    cost_per_connection_usd=BUSINESS_CASE["cost_per_connection_usd"],
    grant_needed_per_connection_usd=BUSINESS_CASE["grant_needed_per_connection_usd"],
    radius_km=real("Radius (km)", "From its middle to its farthest site."),
    first_year=whole("First site in", "Calendar year of its first connections.", optional=True),
    last_year=whole("Last site in", "NULL if the roll-out does not finish it.", optional=True),
    pinned=flag("Pinned", "The corrections fix its number and its sites."),
    geometry=shape("One MultiPolygon: the area round its sites. Lots of one kind do not overlap."),
)

LOTS = Table(
    **_EVERY_LOT,
    pv_kwp=PLANT["pv_kwp"],
    battery_kwh=PLANT["battery_kwh"],
    grant_usd=BUSINESS_CASE["grant_usd"],
    score=real("Score", "The mean of its sites' scores, weighted by their customers."),
    grid_risk_sites=whole(
        "Sites at grid risk", "NULL unless every site was checked.", optional=True
    ),
    ruled_out_sites=whole("Sites ruled out", "They are kept in lots of their own, numbered last."),
)

GRID_LOTS = Table(
    **_EVERY_LOT,
    feeders=whole("New feeders", "How many it holds."),
    mv_km=real("New MV lines (km)", "Of those feeders."),
    infill_sites=whole("Supplied places", "Its sites that have the grid, and homes to connect."),
    backup_usd=BACKUPS["backup_usd"],
)

HOME_SYSTEM_LOTS = Table(
    **_EVERY_LOT,
    **{
        f"kits_tier_{n}": real(f"Tier {n} kits", "For all its customers; an expected number.")
        for n in range(1, 6)
    },
)

LOT_BILL = Table(
    lot_id=LOT_ID,
    **{name: BILL[name] for name in ("group", "item", "quantity", "unit")},
    unit_cost_usd=real("Unit cost ($)", "The mean over the lot's sites."),
    cost_usd=BILL["cost_usd"],
)

FINANCING = Table(
    year=whole("Year", "Of the roll-out, from 1, until the last project's horizon."),
    calendar_year=ROLLOUT["calendar_year"],
    region=COMMUNITIES["region"],
    technology=CHOICE["technology"],
    new_connections=ROLLOUT["new_connections"],
    investment_usd=real("Investment ($)", "Spent in the year, with lines and the grid's backup."),
    running_usd=real("Running ($)", "Upkeep, staff, fuel, power bought and replacements."),
    interim_usd=real("Interim home systems ($)", "For those who wait for this technology."),
    revenue_usd=real("Revenue ($)", "Collected at the tariff, and the row's `fees_usd`."),
    subsidy_usd=real(
        "Cash shortfall ($)", "The row's three costs less its revenue, with no private finance."
    ),
    surplus_usd=real("Cash surplus ($)", "The row's revenue less its three costs, if above 0."),
    grant_needed_usd=replace(
        PAYERS["grant_needed_usd"],
        meaning="Of what is built in the year: its capital grant, and the present value of its "
        "operating subsidy. Never add it to those two.",
    ),
    **{name: PAYERS[name] for name in ("capital_grant_usd", "private_usd", "fees_usd")},
    operating_subsidy_usd=real(
        "Operating subsidy ($)", "The year's shortfall in running, which no other year makes good."
    ),
    **BACKUPS,
    joined_households=JOINED_HOUSEHOLDS,
)

_KIND = text("Supply", "`grid`, `mini_grid` or `stand_alone`.")

# Of what the roll-out builds. Each tariff is a mean, weighted by the discounted energy sold.
TARIFFS = Table(
    supply=_KIND,
    cost_per_kwh=real(
        "Tariff that recovers the cost ($/kWh)", "With the cost of capital, and no public money."
    ),
    gap_at_cost_usd=real("Gap at that tariff ($)", "If each community paid its own cost."),
    planned_per_kwh=real("Tariff in the plan ($/kWh)", "The mean of `planned_tariff_per_kwh`."),
    is_set=flag("Tariff is set", "If not, it is what households can pay, up to the full cost."),
    grant_needed_usd=replace(PAYERS["grant_needed_usd"], meaning="At the tariff in the plan."),
    affordable_per_kwh=real("What households can pay ($/kWh)", "Modelled."),
    gap_at_affordable_usd=real("Gap at what they can pay ($)", "If that were the tariff."),
    backup_gap_usd=real("Backups add to the gap ($)", "With them, against without them."),
    fee_gap_usd=real(
        "Paying the fees adds to the gap ($)",
        "If the programme pays them, against if customers do. Below 0 it saves public money.",
    ),
    fee_households=real("Households kept out by the fee", "They join only if the programme pays."),
)

ACCESS_BY_TIER = Table(
    supply=_KIND,
    tier=whole("Tier", "Of the household's use, or of its kit if that is smaller."),
    new_connections=real("New connections", "Households that the roll-out reaches; expected."),
)


@dataclass(frozen=True)
class Programme:
    """`business` (BUSINESS) is indexed by the winning mini-grids, and `bill` is their BILL.

    `short_list` (SHORT_LIST) is the best of them in rank order, and `cash_flow` their CASH_FLOW.
    `community_years` and `community_money` are indexed as the communities, and `line_years`
    (BUILD_YEAR) as the MV lines. `interconnected` is the off-grid stage's, set against the backups
    that the programme buys. Each of the others is the table of its name.
    """

    business: pd.DataFrame
    bill: pd.DataFrame
    short_list: pd.DataFrame
    cash_flow: pd.DataFrame
    community_years: pd.DataFrame
    line_years: pd.DataFrame
    rollout: pd.DataFrame
    access_targets: pd.DataFrame = field(default_factory=ACCESS_TARGETS.blank)
    lots: pd.DataFrame = field(default_factory=LOTS.blank)
    lot_bill: pd.DataFrame = field(default_factory=LOT_BILL.blank)
    financing: pd.DataFrame = field(default_factory=FINANCING.blank)
    community_money: pd.DataFrame = field(default_factory=COMMUNITY_MONEY.blank)
    grid_lots: pd.DataFrame = field(default_factory=GRID_LOTS.blank)
    home_system_lots: pd.DataFrame = field(default_factory=HOME_SYSTEM_LOTS.blank)
    tariffs: pd.DataFrame = field(default_factory=TARIFFS.blank)
    access_by_tier: pd.DataFrame = field(default_factory=ACCESS_BY_TIER.blank)
    interconnected: pd.DataFrame = field(default_factory=INTERCONNECTED.blank)
    notes: tuple[Notice, ...] = ()
