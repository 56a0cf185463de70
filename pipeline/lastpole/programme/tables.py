"""What the programme stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import pandas as pd

from lastpole.common.schema import Column, Table, real, shape, text, whole
from lastpole.communities.tables import COMMUNITIES, COMMUNITY_ID
from lastpole.demand.tables import DEMAND
from lastpole.distribution.tables import BILL
from lastpole.economics.options import COST
from lastpole.grid.tables import CHOICE
from lastpole.inputs.tables import POSITION
from lastpole.offgrid.tables import PLANT

_IN_LOCAL_MONEY = "At `currency.per_usd`; NULL if that is unset."

BUSINESS_CASE = Table(
    cost_per_connection_usd=real("Cost per connection ($)", "Investment for each customer."),
    grant_usd=real("Grant ($)", "The capital grant on offer, in all the stages that are earned."),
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
        "Grant needed per connection ($)",
        "The grant needed over all the site's customers, whether they join or not.",
    ),
    grant_needed_usd=real(
        "Grant needed ($)",
        "The whole grant with which the affordable tariff never runs out of cash. It can exceed "
        "the investment, as running costs may need support too.",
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

LOT_ID = whole("Lot", "Its tender lot. Large lots of high-scoring sites come first.")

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
    stand_alone_connections=whole("By stand-alone systems", "Of those households."),
    mv_km=real("MV lines (km)", "Finished in the year."),
    capex_usd=real("Investment ($)", "Spent in the year, also on projects finished later."),
    access_share=real("Access", "Share of that year's people with supply at its end."),
    calendar_year=whole("Calendar year", "Year 0 is `timeline.base_year`."),
    grid_mw=real("Added grid load (MW)", "The `added_kw` of what is built in the year."),
    interim_connections=whole("Interim home systems", "Households that get one in the year."),
    interim_usd=real("Interim home systems ($)", "Bought or renewed; outside the budget."),
    access_with_interim_share=real("Access with interim systems", "Counting their users too."),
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
)

LOTS = Table(
    lot_id=LOT_ID,
    region=COMMUNITIES["region"],
    **POSITION,
    sites=whole("Mini-grids", "How many it holds."),
    connections=whole("Connections", "Their customers: households, businesses and other loads."),
    households=whole("Households", "Those among them."),
    demand_kwh_year=DEMAND["demand_kwh_year"],
    pv_kwp=PLANT["pv_kwp"],
    battery_kwh=PLANT["battery_kwh"],
    capex_usd=COST["capex_usd"],
    grant_usd=BUSINESS_CASE["grant_usd"],
    grant_needed_usd=BUSINESS_CASE["grant_needed_usd"],
    cost_per_connection_usd=BUSINESS_CASE["cost_per_connection_usd"],
    grant_needed_per_connection_usd=BUSINESS_CASE["grant_needed_per_connection_usd"],
    score=real("Score", "The mean of its sites' scores, weighted by their customers."),
    radius_km=real("Radius (km)", "From its middle to its farthest site."),
    grid_risk_sites=whole(
        "Sites at grid risk", "NULL unless every site was checked.", optional=True
    ),
    ruled_out_sites=whole("Sites ruled out", "They are kept in lots of their own, numbered last."),
    first_year=whole("First site in", "Calendar year of the roll-out.", optional=True),
    last_year=whole("Last site in", "NULL if the roll-out does not finish it.", optional=True),
    geometry=shape("One MultiPolygon: the outline round its sites."),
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
    revenue_usd=real("Revenue ($)", "Collected at the tariff, with joining fees."),
    subsidy_usd=real("Subsidy ($)", "The row's three costs less its revenue, if that is above 0."),
    surplus_usd=real("Surplus ($)", "The row's revenue less its three costs, if that is above 0."),
    grant_needed_usd=real(
        "Grant needed ($)",
        "In place of that subsidy: the one grant with which investors would build and run the "
        "year's projects at the tariff.",
    ),
)


@dataclass(frozen=True)
class Programme:
    """`business` (BUSINESS) is indexed by the winning mini-grids, and `bill` is their BILL.

    `short_list` (SHORT_LIST) is the best of them in rank order, and `cash_flow` their CASH_FLOW.
    `community_years` (COMMUNITY_YEARS) and `line_years` (BUILD_YEAR) are indexed as the communities
    and MV lines. Each of the others is the table of its name.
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
    notes: tuple[str, ...] = ()
