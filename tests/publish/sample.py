"""A small study whose every figure is set by hand, so that no other stage has to run.

Community 10 has supply. Junction j1 feeds 20 and 30 from the grid. 40 and 70 are mini-grids. 50 and
60 are stand-alone. The homes of 20, 40 and 50 are mapped. Lot 1 holds the mini-grids, lot 2 the
grid and lot 3 the home systems. Grants pay 50% of every investment, investors 45% and fees 5%.
"""

import dataclasses
import functools
import sys

import numpy as np
import pandas as pd
import shapely

from lastpole import demand, messages, publish
from lastpole.choice import tables as choice
from lastpole.common.notices import notice
from lastpole.communities.tables import LOADS
from lastpole.distribution import tables as distribution
from lastpole.economics.options import cost_table
from lastpole.grid import tables as extension
from lastpole.inputs import tables as inputs
from lastpole.offgrid import tables as offgrid
from lastpole.programme import tables as programme
from lastpole.publish.findings import Findings
from lastpole.resources.tables import RESOURCES, Resources
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings
from lastpole.settings.sections.demand import DemandSettings
from tests import builders

NAN = np.nan
IDS = pd.Index([10, 20, 30, 40, 50, 60, 70], name="community_id")
NAMES = ["Ọ̀yọ́", "=1+1", "<script>", "Mai'adua", "<r>007</r>", None, "https://x.example"]
EAST_KM = np.array([0.0, 4, 4, 12, 14, 8, 16])
NORTH_KM = np.array([0.0, 2, -2, 5, -4, 8, 1])
TECHNOLOGY = ["existing_grid", *["grid_extension"] * 2, "mini_grid"]
TECHNOLOGY += ["stand_alone", "stand_alone", "mini_grid"]
CAPEX_USD = np.array([1000.0, 20000, 30000, 40000, 500, 600, 70000])
BACKUP_USD = np.array([400.0, 1000, 2000, NAN, NAN, NAN, NAN])
NEW_CONNECTIONS = [10, 60, 90, 120, 3, 4, 200]
REGIONS = ["West", "West", "=East", "=East", "=East", None, "=East"]


def filled(table, index, **columns):
    """A table with these columns, and nothing in the others."""
    index = pd.RangeIndex(index) if isinstance(index, int) else index
    return table.frame({**table.blank(index), **columns}, index)


def complete(kind, **known):
    """A stage's output with these fields. Any other that it requires is its blank table."""
    tables = vars(sys.modules[kind.__module__])
    for field in dataclasses.fields(kind):
        required = field.default is field.default_factory is dataclasses.MISSING
        if required and field.name not in known:
            table = tables.get(field.name.upper())
            known[field.name] = None if table is None else table.blank()
    return kind(**known)


def spots(east_km, north_km):
    return dict(zip(("lon", "lat"), builders.at_km(east_km, north_km), strict=True))


def line(*km):
    return shapely.LineString(np.column_stack(builders.at_km(*np.transpose(km))))


def box(west, south, east, north):
    return shapely.Polygon(line((west, south), (east, south), (east, north), (west, north)).coords)


def note(text):
    return notice("stored.note", text=text)


def warning(text, connections=1):
    return notice("stored.warning", connections, text=text)


def payers(investment_usd):
    usd = np.asarray(investment_usd, dtype=float)
    return {"capital_grant_usd": 0.5 * usd, "private_usd": 0.45 * usd, "fees_usd": 0.05 * usd}


def findings(**changes):
    settings = changes.get("settings") or _settings()
    layers = changes.get("layers") or _layers()
    loads = filled(LOADS, 1, community_id=40, kind="mill", **spots([12.02], [5.01]))
    communities = builders.communities(
        [1000, 60, 90, 120, 3, 4, 200],
        EAST_KM,
        NORTH_KM,
        name=NAMES,
        region=REGIONS,
        new_connections=NEW_CONNECTIONS,
        supplied=[True, *[False] * 6],
        supplied_by=["grid", *[None] * 5, "mini_grid"],
        supplied_households=[990, *[0] * 5, 25],
        schools=[0, 0, 0, 1, 0, 0, 2],
        tier=[NAN, NAN, NAN, 3, NAN, NAN, NAN],
    ).set_axis(IDS)
    made = complete(
        Findings,
        country=find_country("NG"),
        region=None,
        settings=settings,
        layers=layers,
        communities=communities,
        load=demand.estimate(
            communities, layers.load_profile, settings.only(DemandSettings), loads
        ),
        resources=_resources(),
        networks=_networks(),
        off_grid=_off_grid(),
        plan=_plan(),
        programme=_programme(),
        drawings=lambda: (_drawing(place) for place in (1, 3, 4)),
        rejected=filled(
            inputs.REJECTED,
            3,
            lon=[8.56, NAN, 512000.0],
            lat=[10.95, NAN, 11.0],
            role="settlements",
            row=[8, 9, 10],
            reason="It has no people.",
        ),
        loads=loads,
        notes=(note("Three rows were left out."), note("<b>Ọ̀yọ́</b> has no sun.")),
    )
    made = dataclasses.replace(made, **changes)
    return dataclasses.replace(made, notes=messages.ranked(made.notes, 0))


def result(**changes):
    return publish.assemble(findings(**changes))


@functools.cache
def _settings():
    return load_settings("NG")


def _cost(npc_usd, part):
    parts = {part: np.array(npc_usd)}
    return cost_table(IDS, capex_usd=CAPEX_USD, present_kwh=1e5, co2_t_year=2.0, parts=parts)


@functools.cache
def _layers():
    shapes = [line((0, -6), (0, 9)), line((-2, -6), (18, -6)), shapely.Point(builders.at_km(0, 9))]
    villages = inputs.InputFile("settlements", "/home/ada/villages.csv", "ab" * 32, 10, "A, CC0")
    return inputs.Layers(
        grid=filled(
            inputs.GRID,
            3,
            kind=["line", "line", "substation"],
            level=["mv", "hv", "mv"],
            voltage_kv=[33, 132, NAN],
            geometry=shapes,
        ),
        boundaries=filled(
            inputs.BOUNDARIES,
            2,
            name=["West", "=East"],
            geometry=[box(-3, -8, 3, 10), shapely.MultiPolygon([box(3, -8, 19, 10)])],
        ),
        mini_grids=filled(inputs.MINI_GRID_SITES, 1, name="Old plant", **spots([17], [8])),
        exclusions=filled(
            inputs.EXCLUSIONS, 1, kind="water", cost_factor=np.inf, geometry=[box(6, -3, 9, 1)]
        ),
        files=(dataclasses.replace(villages, unused=(inputs.UnusedColumn("typ", ("<a>", "b")),)),),
        modelled="Village sizes are modelled.",
    )


@functools.cache
def _resources():
    sites = filled(RESOURCES, IDS, ghi_kwh_m2_year=2100.0, pv_profile=[5, 5, 5, 6, 7, 7, 8])
    hours = np.random.default_rng(1).random((4, 8760), dtype=np.float32)
    return Resources(sites.assign(pv_scale=1.03), dict(zip([5, 6, 7, 8], hours, strict=True)))


@functools.cache
def _networks():
    def network(lv_km):
        layout = np.where(np.isnan(lv_km), None, "estimated")
        return filled(distribution.NETWORK, IDS, layout=layout, lv_km=lv_km)

    return complete(
        distribution.Networks,
        mini_grid=network([NAN, 9, 9, 4, 9, NAN, 7]),
        grid=network([0.5, 2, 3, 9, 9, NAN, 9]),
        routed_bill=distribution.BILL.blank(),
    )


@functools.cache
def _off_grid():
    return complete(
        offgrid.OffGrid,
        mini_grid=_cost([NAN, 9e4, 9e4, 8e4, 9e4, NAN, 14e4], "equipment_usd"),
        stand_alone=_cost([NAN, 2e5, 2e5, 2e5, 1e3, 1.2e3, 2e5], "equipment_usd"),
        plants=filled(
            offgrid.PLANT,
            IDS,
            supply="pv_battery",
            pv_kwp=[NAN, 1, 1, 25, 1, NAN, 40.0],
            hours_without_supply=[0, 0, 0, 300, 0, 0, 500.0],
            worst_month=8,
            worst_month_served_fraction=[1, 1, 1, 0.8, 1, 1, 0.7],
        ),
        kits=filled(offgrid.KITS, IDS, kits_tier_1=2.0, kits_tier_1_usd=200.0),
        remarks=offgrid.REMARKS.blank(IDS),
        backup=filled(offgrid.BACKUP, IDS, supply="battery", battery_kwh=np.arange(1.0, 8)),
        interconnected=filled(
            offgrid.INTERCONNECTED,
            IDS[:1],
            customers=1080,
            grid_hours=6.0,
            capex_usd=9e5,
            saving_usd_year=7000.0,
        ),
    )


@functools.cache
def _plan():
    return complete(
        choice.Plan,
        choice=filled(
            choice.CHOICE,
            IDS,
            technology=TECHNOLOGY,
            capex_usd=CAPEX_USD,
            npc_usd=2 * CAPEX_USD,
            lcoe=2 * CAPEX_USD / 1e5,
            grid_distance_km=EAST_KM,
            break_even_km=[NAN, np.inf, 6, 3, 0, 0, 12],
            reason="It costs least.",
            own_line_km=[NAN, NAN, NAN, 8, 10, 8, 14],
            break_even_reliable_km=[NAN, NAN, 9, 9, 0.1, 0.1, 13],
            lcoe_margin=[-0.2, 0.5, 0.05, 0.09, 0.1, 2, -0.01],
            line_capex_usd=[NAN, 5000, 7000, *[NAN] * 4],
            reinforcement_usd=[100, 200, 300, *[NAN] * 4],
            added_kw=[1, 9, 10, *[NAN] * 4],
            backup_capex_usd=[400.0, 1000, 2000, *[9000] * 4],
            backup_npc_usd=[900.0, 3000, 5000, *[20_000] * 4],
            least_cost_technology=[*[None] * 6, "grid_extension"],
        ),
        grid=_cost([2e3, 4e4, 6e4, 3e5, 3e5, NAN, 3e5], "energy_usd"),
        mv_lines=filled(
            extension.MV_LINES,
            3,
            from_node=["grid", "j1", "j1"],
            to_node=["j1", "20", "30"],
            length_km=[2.0, 2.75, 2.75],
            geometry=[None, line((2, 0), (4, 2)), line((2, 0), (4, -2))],
        ),
        taps=filled(extension.TAPS, 1, **spots([5], [-6]), kind="substation"),
        sources=filled(
            extension.SOURCES, 2, lon=[8.5, NAN], lat=[11, NAN], reinforcement_usd=500.0
        ),
        overrides_npc_usd=1400.0,
        overrides_capex_usd=-2e6,
    )


@functools.cache
def _programme():
    years = pd.array([1, 1, 2, 2, 3, None, 1], "Int64")
    winners, rows = IDS[[3, 6]], [6, 3]
    return complete(
        programme.Programme,
        business=filled(programme.BUSINESS, winners, rank=[2, 1], lot_id=1),
        community_money=filled(
            programme.COMMUNITY_MONEY,
            IDS,
            lot_id=[2, 2, 2, 1, 3, 3, 1],
            capex_usd=CAPEX_USD,
            backup_usd=BACKUP_USD,
            grant_needed_usd=0.6 * CAPEX_USD,
            planned_tariff_per_kwh=0.45,
            **payers(CAPEX_USD),
        ),
        interconnected=_off_grid().interconnected.assign(planned_usd=400.0, extra_usd=899_600.0),
        bill=filled(
            distribution.BILL,
            4,
            community_id=[40, 40, 70, 70],
            item=["PV module", "Pole"] * 2,
            cost_usd=[30000.0, 10000, 50000, 20000],
        ).astype({"item": "category"}),
        short_list=filled(
            programme.SHORT_LIST,
            2,
            rank=[1, 2],
            community_id=[70, 40],
            name=[NAMES[row] for row in rows],
            **spots(EAST_KM[rows], NORTH_KM[rows]),
        ),
        cash_flow=filled(programme.CASH_FLOW, 2, community_id=[70, 40], investment_usd=[7e4, 4e4]),
        community_years=filled(
            programme.COMMUNITY_YEARS, IDS, build_year=years, calendar_year=years + 2026
        ),
        line_years=filled(programme.BUILD_YEAR, 3, build_year=[1, 1, 2]),
        rollout=filled(
            programme.ROLLOUT,
            3,
            year=[0, 1, 2],
            calendar_year=[2026, 2027, 2028],
            new_connections=[0, 270, 217],
            mini_grid_connections=[0, 200, 120],
            capex_usd=[0, 91_000.0, 71_100],
            access_share=[0.67, 0.85, 1.0],
            connected_share=[0.67, 0.75, 0.88],
            will_connect_share=[0.67, 0.81, 0.94],
            access_with_interim_share=[0.67, 0.9, 1.0],
            interim_connections=[0, 90, 0],
            interim_usd=[0, 9000.0, 0],
        ),
        access_targets=filled(
            programme.ACCESS_TARGETS,
            2,
            calendar_year=[2027, 2028],
            target_share=[0.9, 1.0],
            access_share=[0.85, 1.0],
            missed_people=[369, 0],
            remedy=["It would take $120,000 a year.", None],
        ),
        lots=_lot(
            programme.LOTS, 1, [3, 6], box(11, 0, 17, 6), connections=350, grant_usd=52_500.0
        ),
        grid_lots=_lot(programme.GRID_LOTS, 2, [0, 1, 2], box(-1, -3, 5, 3), mv_km=7.5),
        home_system_lots=_lot(
            programme.HOME_SYSTEM_LOTS, 3, [4, 5], box(7, -5, 15, 9), kits_tier_1=4.0
        ),
        lot_bill=filled(
            programme.LOT_BILL,
            4,
            lot_id=[1, 1, 2, 3],
            item=["PV module, 450 W", "Poles", "Medium-voltage line", "Solar kit, tier 1"],
            quantity=[160, 300, 7.5, 4],
            unit=["each", "each", "km", "each"],
            unit_cost_usd=[500, 100, 6800, 275.0],
            cost_usd=[80_000.0, 30_000, 51_000, 1100],
        ),
        financing=_financing(),
        tariffs=filled(
            programme.TARIFFS,
            3,
            supply=["grid", "mini_grid", "stand_alone"],
            cost_per_kwh=[0.31, 0.72, 1.1],
            gap_at_cost_usd=0.0,
            planned_per_kwh=[0.045, 0.45, 0.6],
            is_set=[True, True, False],
            grant_needed_usd=[30_600.0, 66_000, 660],
            affordable_per_kwh=[0.25, 0.4, 0.6],
            gap_at_affordable_usd=[9000.0, 71_000, 660],
            backup_gap_usd=[4200.0, 0, 0],
            fee_gap_usd=[-300.0, -900, 0],
            fee_households=[10.0, 30, 0],
        ),
        access_by_tier=filled(
            programme.ACCESS_BY_TIER,
            4,
            supply=["grid", "mini_grid", "mini_grid", "stand_alone"],
            tier=[2, 2, 3, 1],
            new_connections=[160.0, 200, 120, 7],
        ),
    )


def _lot(table, lot_id, rows, area, **more):
    usd = CAPEX_USD[rows].sum()
    figures = {
        "lot_id": lot_id,
        "region": REGIONS[rows[0]],
        "sites": len(rows),
        "connections": np.take(NEW_CONNECTIONS, rows).sum(),
        "capex_usd": usd,
        "grant_needed_usd": 0.6 * usd,
        "radius_km": 3.0,
        "first_year": 2027,
        "last_year": 2028,
        "geometry": [shapely.MultiPolygon([area])],
        **payers(usd),
        **spots([EAST_KM[rows].mean()], [NORTH_KM[rows].mean()]),
    }
    return filled(table, 1, **figures | more)


def _financing():
    """A row for building each community, and one for 20 years of running each kind of supply."""
    year = np.array([1, 1, 2, 2, 2, 2, 1, 3, 3, 3])

    def built(amounts):
        return np.append(np.nan_to_num(amounts), np.zeros(3))

    def run(*amounts):
        return np.append(np.zeros(len(IDS)), amounts)

    return filled(
        programme.FINANCING,
        len(year),
        year=year,
        calendar_year=2026 + year,
        region=[*REGIONS, "West", "=East", "=East"],
        technology=[*TECHNOLOGY, "grid_extension", "mini_grid", "stand_alone"],
        new_connections=built(NEW_CONNECTIONS).astype(int),
        joined_households=0.8 * built(NEW_CONNECTIONS),
        investment_usd=built(CAPEX_USD),
        backup_usd=built(BACKUP_USD),
        unfunded_backup_usd=0.0,
        interim_usd=built([0, 0, 9000, 0, 0, 0, 0]),
        running_usd=run(100_000, 80_000, 2000),
        revenue_usd=run(60_000, 120_000, 4000) + 0.05 * built(CAPEX_USD),
        operating_subsidy_usd=run(40_000, 10_000, 0),
        grant_needed_usd=0.6 * built(CAPEX_USD),
        **payers(built(CAPEX_USD)),
    )


@functools.cache
def _drawing(place):
    """A trunk that differs by supply, and two service drops that do not."""
    community, east, north = IDS[place], EAST_KM[place], NORTH_KM[place]
    pole, homes = (east + 0.04, north), [(east + 0.05, north + 0.02), (east + 0.05, north - 0.02)]
    return complete(
        distribution.Drawings,
        lv_lines=filled(
            distribution.LV_LINES,
            4,
            community_id=community,
            supply=["grid", "mini_grid", "both", "both"],
            kind=["trunk", "trunk", "service", "service"],
            conductor=["thick", "thin", "drop", "drop"],
            geometry=shapely.to_wkb(
                [line((east, north), pole)] * 2 + [line(pole, h) for h in homes]
            ),
        ),
        poles=filled(
            distribution.POLES,
            2,
            community_id=community,
            supply="both",
            kind=["source", "pole"],
            **spots([east, pole[0]], north),
        ),
        homes=filled(
            distribution.HOUSEHOLDS,
            2,
            community_id=community,
            node=["h1", "h2"],
            **spots(*np.transpose(homes)),
        ),
    )
