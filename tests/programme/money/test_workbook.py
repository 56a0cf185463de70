"""A small programme's money, worked out again in a spreadsheet that LibreOffice calculates.

The workbook is given the settings, and what the engineering stages found: quantities, prices and
lives. Its formulas follow docs/programme.md, and nothing in it comes from the programme stage.
"""

import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils import get_column_letter

from lastpole import offgrid
from lastpole.economics import grid_supply
from lastpole.settings.load import with_changes
from tests import district
from tests.builders import at_km
from tests.conftest import need
from tests.programme.studies import study

YEARS = 20
BUILT_IN = {"town": 4, "near": 1, "far": 2, "hamlet": 2}
TECHNOLOGY = {
    "town": "existing_grid",
    "near": "grid_extension",
    "far": "mini_grid",
    "hamlet": "stand_alone",
}
TERMS = {"financing.lifeline_per_kwh": 0.01, "financing.lifeline_kwh_per_month": 10}
POLICIES = {
    "usual": {},
    "no_backups": {"financing.fund_backups": False},
    "fee_paid": {"financing.fund_fees": True},
    "high_tariffs": {
        "financing.grid_tariff_per_kwh": 0.35,
        "business.tariff_per_kwh": 0.15,
        "financing.home_system_tariff_per_kwh": 9,
    },
}


class Sheet:
    """A row for each name. In a formula, `{x}` is this year's cell, `{x_}` the whole row, and
    `{x_1}` its first cell. A row with one value is the same cell in every year.
    """

    def __init__(self, book, title):
        self.cells, self.rows, self.yearly = book.create_sheet(title), {}, set()

    def given(self, **values):
        for name, value in values.items():
            many = hasattr(value, "__len__")
            self._add(name, [float(x) for x in (value if many else [value])])

    def once(self, **formulas):
        for name, formula in formulas.items():
            self._add(name, [self._filled(formula, 2)])

    def each_year(self, **formulas):
        for name, formula in formulas.items():
            self._add(name, [self._filled(formula, 2 + year) for year in range(YEARS)])

    def _add(self, name, values):
        self.cells.append([name, *values])
        self.rows[name] = len(self.rows) + 1, len(values)

    def _filled(self, formula, column):
        cells = {}
        for name, (row, length) in self.rows.items():
            cells[name] = f"{get_column_letter(column if length > 1 else 2)}{row}"
            cells[f"{name}_"] = f"B{row}:{get_column_letter(1 + length)}{row}"
            cells[f"{name}_1"] = f"B{row}"
        return "=" + formula.format(**cells)


def renewed(sheet, **assets):
    """Assets that are bought again at the end of each whole life, and the life left in them."""
    for name, (usd, life) in assets.items():
        assert life == int(life) or life > YEARS
        sheet.given(**{name: usd, f"{name}_life": life})
    again = [f"IF(AND(MOD({{t}},{{{x}_life}})=0,{{t}}<{YEARS}),{{{x}}},0)" for x in assets]
    left = [f"{{{x}}}*(ROUNDUP({YEARS}/{{{x}_life}},0)-{YEARS}/{{{x}_life}})" for x in assets]
    sheet.each_year(renewals="+".join(again))
    sheet.once(life_left="+".join(left))


def village_network(sheet, wires, settings, **more_assets):
    prices, wires = settings.distribution.prices, wires.fillna(0)
    meters, transformers = (
        wires["meters_usd"] + wires["converters_usd"],
        wires["transformer_capex_usd"],
    )
    renewed(
        sheet,
        wires=(wires["network_capex_usd"] - meters - transformers, prices.life_years),
        meters=(meters, prices.electronics_life_years),
        transformers=(transformers, settings.distribution.transformers.life_years),
        **more_assets,
    )
    sheet.given(
        network_upkeep=prices.upkeep_share,
        hook_ups=wires[["service_usd", "connections_usd", "meters_usd"]].sum(),
    )
    sheet.once(network="{wires}+{meters}+{transformers}")


def on_the_grid(sheet, site, found, settings):
    grid, choice, lines = settings.grid, found.plan.choice.loc[site], found.plan.mv_lines
    wires = found.networks.grid.select_dtypes("number").astype(float).loc[site]
    lines_usd = choice[["line_capex_usd", "reinforcement_usd"]].dropna().sum()
    village_network(sheet, wires, settings, lines=(lines_usd, grid.mv_life_years))
    sheet.given(
        line_upkeep=grid.mv_upkeep_share,
        price=grid_supply.energy_price_per_kwh(grid, settings.finance),
        village_loss=wires["loss_fraction"],
        line_loss_kwh=lines["loss_kwh_year"].sum() * (choice["technology"] == "grid_extension"),
        hours_today=found.communities["grid_hours"][site],
        target_hours=grid.target_hours_per_day,
        improving=grid.improvement_years,
        funded=settings.financing.fund_backups,
    )
    for name in ("capex_usd", "npc_usd", "fuel_npc_usd", "sold_share", "grid_share"):
        today, later = found.off_grid.service[name][site], found.off_grid.later_service[name][site]
        sheet.given(**{f"{name}_today": today, f"{name}_later": later})
        between = (
            f"{{{name}_today}}+({{{name}_later}}-{{{name}_today}})*({{built}}-1)/{{improving}}"
        )
        sheet.once(**{name: between})
    sheet.each_year(
        on="{growth}*({hours_today}+({target_hours}-{hours_today})"
        "*MIN(1,({t}+{built}-2)/{improving}))/24",
        off="{growth}-{on}",
        power="{price}*({demand}/(1-{village_loss})+{line_loss_kwh}/MAX({growth_}))*{on}",
        firm_power="{power}*{grid_share}*NPV({d},{growth_})/NPV({d},{on_})",
        follows_use="IF({funded},{firm_power}+{fuel_npc_usd}*{off}/NPV({d},{off_}),{power})",
        delivered="{demand}*IF({funded},{sold_share}*{growth},{on})",
        fixed="{network}*{network_upkeep}+{lines}*{line_upkeep}+{renewals}"
        f"-{{funded}}*PMT({{d}},{YEARS},{{npc_usd}}-{{fuel_npc_usd}}-{{capex_usd}})",
    )
    sheet.once(
        backup="{funded}*{capex_usd}",
        investment="{network}+{lines}+{backup}",
        salvage="{life_left}",
        joining="{hook_ups}/{customers}",
        paid="1-{unpaid}",
        billed="1",
    )


def mini_grid(sheet, site, found, settings):
    plants = found.off_grid.plants.loc[[site]]
    plant = offgrid.yearly(plants, found.load.growth, settings)
    assert plants["architecture"].item() == "ac_central"
    wires = found.networks.mini_grid.select_dtypes("number").astype(float).loc[site]
    village_network(sheet, wires, settings)
    controller_usd = settings.electronics.storage_controller_cost_per_kw
    sheet.given(
        plant=plant.capex_usd[0],
        plant_costs=plant.spent_usd[0],
        follows_use=plant.fuel_usd[0],
        plant_left=plant.salvage_usd[0],
        delivered=plant.kwh[0],
        electronics=plants["inverter_usd"].sum()
        + plants["storage_controller_kw"].sum() * controller_usd,
        theft=settings.collection.theft_share,
    )
    sheet.each_year(
        fixed="{plant_costs}-{follows_use}-{billing}*{customers}"
        "+{network}*{network_upkeep}+{renewals}"
    )
    sheet.once(
        backup="0",
        investment="{plant}+{network}",
        salvage="{plant_left}+{life_left}",
        joining="{hook_ups}/{customers}+{electronics}*{home_share}/{households}",
        paid="(1-{theft})*(1-{unpaid})",
        billed="{delivered_1}/{demand}",
    )


def home_systems(sheet, site, found, settings):
    cost, prices = found.off_grid.home_systems.loc[site], settings.distribution.prices
    assert pd.isna(cost["energy_usd"])
    sheet.given(
        investment=cost["capex_usd"],
        present_cost=cost["npc_usd"],
        present_kwh=cost["present_kwh"],
        wire=[prices.connection_usd, prices.tap_usd, prices.meter_usd],
    )
    sheet.each_year(
        follows_use=f"-PMT({{d}},{YEARS},{{present_cost}}-{{investment}})",
        delivered="{present_kwh}*{growth}/NPV({d},{growth_})",
    )
    sheet.once(
        backup="0",
        fixed="0",
        salvage="0",
        joining="MIN(SUM({wire_}),{investment}/{customers})",
        paid="1-{unpaid}",
        billed="1",
    )


def fill(sheet, name, found, settings):
    (site,) = found.communities.index[found.communities["name"] == name]
    row, business, terms = (
        found.communities.index.get_loc(site),
        settings.business,
        settings.financing,
    )
    kind, tariff = {
        "mini_grid": (mini_grid, business.tariff_per_kwh),
        "stand_alone": (home_systems, terms.home_system_tariff_per_kwh),
    }.get(TECHNOLOGY[name], (on_the_grid, terms.grid_tariff_per_kwh))
    sheet.given(
        t=range(1, YEARS + 1),
        growth=found.load.growth,
        built=BUILT_IN[name],
        d=settings.finance.discount_rate,
        equity=business.equity_share,
        equity_return=business.equity_return,
        loan_rate=business.loan_rate,
        customers=found.load.sites["customers"][site],
        demand=found.load.sites["demand_kwh_year"][site],
        by_tier=found.load.customers[row, :5],
        tier_kwh=settings.demand.tier_kwh_year,
        tier_ability=business.tier_ability_to_pay_per_month,
        billing=settings.mini_grid.billing_per_customer_year * (kind is not home_systems),
        unpaid=settings.collection.unpaid_share,
        tariff=-1 if tariff is None else tariff,
        lifeline=terms.lifeline_per_kwh if kind is on_the_grid else tariff or 0,
        block=terms.lifeline_kwh_per_month,
        fee_paid=terms.fund_fees,
        **settings.uptake.model_dump(),
    )
    sheet.once(
        r="{equity}*{equity_return}+(1-{equity})*{loan_rate}",
        households="SUM({by_tier_})",
        home_share="SUMPRODUCT({by_tier_},{tier_kwh_})/{demand}",
        ability="SUMPRODUCT({by_tier_},{tier_ability_})/{households}",
    )
    kind(sheet, site, found, settings)
    sheet.once(
        fee="IF({fee_paid},0,{fee_share}*{joining})",
        away="IF({fee}>0,LOGNORMDIST({fee}/{saving_months},"
        "LN({ability})-{ability_spread}^2/2,{ability_spread}),0)",
        affordable="12*{ability}*{households}/({billed}*{home_share}*{demand})",
    )
    in_block = "+".join(
        f"INDEX({{by_tier_}},1,{n})*MIN(12*{{block}},INDEX({{tier_kwh_}},1,{n})*{{delivered}}/{{demand}})"
        for n in range(1, 6)
    )
    sheet.each_year(
        pace="1-(1-{joining_share_per_year})^{t}",
        users="{pace}*({customers}-{away}*{households})",
        use="{pace}*(1-{away}*{home_share})",
        fee_income="{fee}*{users}*{joining_share_per_year}"
        "*(1-{joining_share_per_year})^({t}-1)/{pace}",
        running="{fixed}+{follows_use}*{use}+{billing}*{users}",
        sold="{delivered}*{use}*{paid}",
        sold_in_block=f"({in_block})*{{pace}}*(1-{{away}})*{{paid}}",
    )
    sheet.once(
        fees="NPV({r},{fee_income_})",
        residual=f"{{salvage}}/(1+{{r}})^{YEARS}",
        to_recover="{investment}-{fees}-{residual}+NPV({r},{running_})",
        present_sold="NPV({r},{sold_})",
        cost_tariff="{to_recover}/{present_sold}",
    )
    sheet.each_year(
        sales="IF({tariff}<0,MIN({affordable},{cost_tariff})*{sold},"
        "{tariff}*({sold}-{sold_in_block})+{lifeline}*{sold_in_block})",
        margin="{sales}-{running}",
        loss="MAX(0,-{margin})",
    )
    sheet.each_year(
        subsidy="IF(NPV({r},{margin_})<0,-{loss}*NPV({r},{margin_})/NPV({r},{loss_}),0)"
    )
    sheet.once(
        private="MIN({investment}-{fees},{residual}+MAX(0,NPV({r},{margin_})))",
        grant="{investment}-{fees}-{private}",
        gap="{grant}+NPV({r},{subsidy_})",
        subsidy_a_year="AVERAGE({subsidy_})",
        mean_tariff="NPV({r},{sales_})/{present_sold}",
        gap_at_affordable="MAX(0,{to_recover}-{affordable}*{present_sold})",
        joined="{households}*(1-{away})*MAX({pace_})",
    )


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    lon, lat = at_km([1, 2.5, 120, 140], [0, 8, 0, 15])
    places = pd.DataFrame(
        {
            "name": list(BUILT_IN),
            "lon": lon,
            "lat": lat,
            "population": [20_000, 9000, 2500, 20],
            "population_electrified": [14_000, 0, 0, 0],
            "grid_hours": [6, 14, 6, 6],
        }
    )
    found = study("NG", district.write(folder / "layers", settlements=places), folder, TERMS)
    names = found.communities["name"]
    assert dict(zip(names, found.technology, strict=True)) == TECHNOLOGY
    return found.pinned(year=2026 + names.map(BUILT_IN))


@pytest.fixture(scope="module")
def calculated(small, tmp_path_factory):
    """Each sheet's rows by name, by policy and place."""
    need(program := shutil.which("soffice"), "LibreOffice")
    folder, book = tmp_path_factory.mktemp("workbook"), openpyxl.Workbook()
    for policy, changes in POLICIES.items():
        for name in BUILT_IN:
            fill(
                Sheet(book, f"{policy} {name}"), name, small, with_changes(small.settings, changes)
            )
    book.save(folder / "money.xlsx")
    own_profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "calculated", "money.xlsx"]
    subprocess.run([program, own_profile, *convert], cwd=folder, check=True, timeout=300)
    book = openpyxl.load_workbook(folder / "calculated" / "money.xlsx", data_only=True)
    return {
        tuple(sheet.title.split()): {
            name: values if values[-1] is not None else values[0] for name, *values in sheet.values
        }
        for sheet in book.worksheets[1:]
    }


def close_to(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_workbook_agrees_on_every_line(small, calculated, policy):
    found = small.programme(POLICIES[policy])
    places = found.community_money.fillna(0).set_axis(small.communities["name"])
    of_community = {
        "capex_usd": "investment",
        "backup_usd": "backup",
        "capital_grant_usd": "grant",
        "private_usd": "private",
        "fees_usd": "fees",
        "operating_subsidy_usd_year": "subsidy_a_year",
        "grant_needed_usd": "gap",
        "planned_tariff_per_kwh": "mean_tariff",
        "joined_households": "joined",
    }
    for name, built in BUILT_IN.items():
        sheet = calculated[policy, name]
        expected = {column: sheet[row] for column, row in of_community.items()}
        assert places.loc[name, list(expected)].to_dict() == close_to(expected)
        first, *later = found.financing[
            found.financing["technology"] == TECHNOLOGY[name]
        ].itertuples()
        assert (first.year, len(later)) == (built, YEARS)
        assert [first.investment_usd, first.capital_grant_usd, first.grant_needed_usd] == close_to(
            [sheet["investment"], sheet["grant"], sheet["gap"]]
        )
        assert [year.running_usd for year in later] == close_to(sheet["running"])
        assert [year.revenue_usd for year in later] == close_to(sheet["sales"])
        assert [year.operating_subsidy_usd for year in later] == close_to(sheet["subsidy"])

    for tariffs, names in zip(
        found.tariffs.itertuples(), (["town", "near"], ["far"], ["hamlet"]), strict=True
    ):
        sheets = pd.DataFrame([calculated[policy, name] for name in names])
        weights = sheets["present_sold"] / sheets["present_sold"].sum()
        assert [
            tariffs.cost_per_kwh,
            tariffs.planned_per_kwh,
            tariffs.affordable_per_kwh,
        ] == close_to(
            [weights @ sheets[row] for row in ("cost_tariff", "mean_tariff", "affordable")]
        )
        assert [tariffs.grant_needed_usd, tariffs.gap_at_affordable_usd] == close_to(
            [sheets["gap"].sum(), sheets["gap_at_affordable"].sum()]
        )


def test_the_workbook_agrees_on_what_backups_and_paying_the_fee_add(small, calculated):
    def total(policy, row):
        return sum(calculated[policy, name][row] for name in BUILT_IN)

    said = small.programme().tariffs[["backup_gap_usd", "fee_gap_usd", "fee_households"]].sum()
    assert said.tolist() == close_to(
        [
            total("usual", "gap") - total("no_backups", "gap"),
            total("fee_paid", "gap") - total("usual", "gap"),
            total("fee_paid", "joined") - total("usual", "joined"),
        ]
    )
