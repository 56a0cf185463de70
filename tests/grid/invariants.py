"""What must hold of every plan, checked from its published tables alone."""

import numpy as np
import pandas as pd
import pytest

from lastpole.geometry import geo

LIMITS = ("reach limit", "voltage drop, current limit or losses")


def check(study):
    lines_lead_to_sources(study)
    lines_are_drawn_as_costed(study)
    shares_add_up(study)
    sources_add_up(study)
    the_cheapest_option_wins(study)
    limits_hold(study)
    reasons_are_true(study)


def paths(lines):
    """For each line, the positions of the lines from it to the source."""
    into = {node: k for k, node in enumerate(lines["to_node"])}
    found = []
    for k, start in enumerate(lines["from_node"]):
        found.append([k] + ([] if start == "grid" else found[into[start]]))
    return found


def lines_lead_to_sources(study):
    lines, choice = study.plan.mv_lines, study.plan.choice
    assert lines["to_node"].is_unique
    sites = lines[~lines["to_node"].str.startswith("J")]
    assert sorted(sites["to_node"].astype(int)) == sorted(choice.index[study.on_grid])
    assert list(choice["feeder"][sites["to_node"].astype(int)]) == list(sites["feeder"])
    assert set(lines["to_node"]) - set(sites["to_node"]) <= set(lines["from_node"])
    for path in paths(lines):
        assert lines["feeder"].iloc[path].nunique() == 1
        assert pd.notna(lines["source"].iloc[path[-1]])


def lines_are_drawn_as_costed(study):
    lines = study.plan.mv_lines.dropna(subset="geometry")
    drawn_km = geo.length_m(lines["geometry"].to_numpy()) / 1000
    assert drawn_km == pytest.approx(lines["length_km"].to_numpy(), rel=1e-3, abs=2e-3)
    ends = {str(i): (c.lon, c.lat) for i, c in study.communities.iterrows()}
    for line in lines.itertuples():
        assert line.geometry.is_valid
        for node, point in (line.to_node, -1), (line.from_node, 0):
            if node != "grid":
                lon, lat = line.geometry.coords[point]
                spot = (geo.unwrap(lon, 0).item(), lat)
                assert spot == pytest.approx(ends.setdefault(node, spot), abs=1e-7)


def shares_add_up(study):
    choice, lines, on_grid = study.plan.choice, study.plan.mv_lines, study.on_grid
    apart = choice["reinforcement_usd"] + choice["backup_capex_usd"].fillna(0)
    paid = (choice["capex_usd"] - study.networks["network_capex_usd"] - apart)[on_grid]
    assert paid.to_numpy() == pytest.approx(choice["line_capex_usd"][on_grid].to_numpy(), abs=1e-6)
    assert (paid > -1e-6).all()
    by_feeder = paid.groupby(choice["feeder"][on_grid]).sum()
    built = lines.groupby("feeder")["capex_usd"].sum()
    assert by_feeder.to_dict() == pytest.approx(built.to_dict(), rel=1e-6, abs=1e-6)


def sources_add_up(study):
    sources, choice = study.plan.sources.set_index("source_number"), study.plan.choice
    firsts = study.plan.mv_lines.dropna(subset="source").set_index("feeder")
    kw = firsts.groupby("source_number")["peak_kva"].sum() * study.settings.grid.power_factor
    fed = sources[sources["feeders"] > 0]
    assert fed["feeders_kw"].to_dict() == pytest.approx(kw.to_dict(), rel=1e-5)
    paid_usd = choice["reinforcement_usd"].sum()
    assert sources["reinforcement_usd"].sum() == pytest.approx(paid_usd, abs=1e-3)
    within = ~(sources["added_kw"] > sources["headroom_kw"])
    assert (sources["reinforcement_usd"][within] < 1e-3).all()


def the_cheapest_option_wins(study):
    choice, on_grid = study.plan.choice, study.on_grid
    grid, off_grid = study.plan.grid["lcoe"], study.off_grid.mini_grid["lcoe"]
    assert not (grid > off_grid * (1 + 1e-9))[on_grid].any()
    assert (choice["lcoe"] == grid)[on_grid].all()
    passed_over = choice["reason"][(grid < off_grid) & ~on_grid]
    assert passed_over.str.contains("|".join(LIMITS)).all()
    assert not (choice["lcoe_margin"][~study.communities["supplied"]] < -1e-9).any()
    assert choice["reason"].str.fullmatch(r"[A-Z][^\n]{20,200}\.").all()
    assert not np.isinf(choice.select_dtypes("number")).any(axis=None)


def reasons_are_true(study):
    """Each figure in a reason is the row's own, and the figures bear the sentence out."""
    choice, on_grid = study.plan.choice, study.on_grid

    def agrees(pattern, values, rounding):
        said = choice["reason"].str.extract(pattern)[0].astype(float)
        assert said.dropna().to_numpy() == pytest.approx(
            values[said.notna()].to_numpy(), abs=rounding
        )
        return said.notna()

    agrees(r"[Tt]he grid (?:costs|would cost) \$(\d+\.\d+)", study.plan.grid["lcoe"], 0.0051)
    agrees(r"shared by (\d+)", choice["feeder_communities"].astype(float), 0)
    even = agrees(r"break-even ([\d.]+) km", choice["break_even_km"], 0.051)
    paid = agrees(r"pays for ([\d.]+) km", choice["paid_line_km"], 0.051)
    own = agrees(r"with ([\d.]+) km of line", choice["own_line_km"], 0.051)
    assert (choice["paid_line_km"] <= choice["break_even_km"] + 1e-6)[paid].all()
    assert (choice["own_line_km"] >= choice["break_even_km"])[own & even].all()
    assert (choice["break_even_km"][choice["reason"].str.contains("even with no line")] == 0).all()
    assert list(choice["last_line_km"].notna()) == list(on_grid)


def limits_hold(study):
    lines, grid = study.plan.mv_lines, study.settings.grid
    reach_km = [lines["length_km"].iloc[path].sum() for path in paths(lines)]
    assert lines["reach_km"].to_numpy() == pytest.approx(reach_km)
    assert (lines["reach_km"] <= grid.max_reach_km + 1e-9).all()
    assert (lines["voltage_drop_pct"] <= grid.max_voltage_drop_pct + 1e-4).all()
