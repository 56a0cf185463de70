"""Sizes, prices and draws the lines between neighbours that share a plant."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.demand.tables import Load
from lastpole.distribution.rules import DesignRules
from lastpole.distribution.tables import BOTH, HOUSEHOLDS, LV_LINES, POLES, Drawings, Networks
from lastpole.electrical.coincidence import coincidence
from lastpole.electrical.wiring import current_a
from lastpole.geometry import wkb
from lastpole.settings.sections.distribution import DistributionSettings

LINK, MV = "link", "mv"
_SHARE_OF_DROP = 0.5  # of the limit; the rest is left for the neighbour's own lines


def add(
    networks: Networks, links: pd.DataFrame, load: Load, settings: DistributionSettings
) -> tuple[Networks, list[Drawings]]:
    """Adds some LINKS to their communities' networks, and draws them.

    A DC network cannot reach so far, so a community with a link has none.
    """
    if links.empty:
        return networks, []
    rules = DesignRules(settings)
    sites = load.sites.loc[links["community_id"]]
    customers = np.maximum(sites["customers"].to_numpy() * links["share"].to_numpy(), 1)
    together = coincidence(customers, load.coincidence_floor)
    peak_kw = customers * sites["customer_peak_kw"].to_numpy() * together
    length_m = links["length_m"].to_numpy()
    usd, conductor = _cheapest_line(length_m, peak_kw, rules)
    totals = pd.DataFrame({"km": length_m / 1000, "usd": usd}).groupby(sites.index).sum()
    ends = links[["from_lon", "from_lat", "to_lon", "to_lat"]].to_numpy().reshape(-1, 2, 2)
    drawn = {
        "community_id": links["community_id"],
        "supply": BOTH,
        "kind": LINK,
        "from_node": "village",
        "to_node": "neighbour",
        "length_m": length_m,
        "conductor": conductor,
        "phases": None,
        "peak_kw": peak_kw,
        "geometry": wkb.straight_lines(ends),
    }
    linked = replace(
        networks,
        mini_grid=_with_links(networks.mini_grid, totals, rules),
        grid=_with_links(networks.grid, totals, rules),
    )
    return linked, [Drawings(LV_LINES.frame(drawn), POLES.blank(), HOUSEHOLDS.blank())]


def _cheapest_line(
    length_m: Floats, peak_kw: Floats, rules: DesignRules
) -> tuple[Floats, np.ndarray]:
    """Prices each link, and names its conductor: LV within the limits, or else MV if cheaper.

    An MV link has a transformer at each end.
    """
    prices, transformers = rules.settings.prices, rules.settings.transformers
    kva = np.maximum(peak_kw / rules.settings.power_factor, min(transformers.ratings_kva))
    least_usd = length_m / 1000 * prices.zone_mv_usd_per_km
    least_usd += 2 * (transformers.fixed_usd + transformers.usd_per_kva * kva)
    conductor = np.full(len(length_m), MV, dtype=object)
    for construction in rules.constructions:
        route_usd = construction.spans(length_m) * construction.pole_usd
        route_usd = route_usd + length_m * construction.laying_usd_per_m
        for system in (system for system in construction.systems if system.ac):
            wiring, wires, volts = system.wiring, system.catalogue, system.spec.voltage_v
            amps = current_a(peak_kw, volts, system.power_factor)
            for wire in np.flatnonzero(wires.usable[0]):
                drop_v = wiring.drop_v(amps, abs(wires.impedance_ohm_km[wire]) * length_m / 1000)
                fits = drop_v <= _SHARE_OF_DROP * system.max_drop * volts
                fits &= amps * wiring.wire_shares.max() <= wires.ampacity_a[wire]
                usd = route_usd + length_m * wiring.wires * wires.usd_per_m[wire]
                better = fits & (peak_kw <= system.max_kw) & (usd < least_usd)
                least_usd[better], conductor[better] = usd[better], wires.names[wire]
    return least_usd, conductor


def _with_links(networks: pd.DataFrame, totals: pd.DataFrame, rules: DesignRules) -> pd.DataFrame:
    """Adds the `km` and `usd` of some communities' links to a NETWORK table."""
    km, usd = (totals[name].reindex(networks.index) for name in ("km", "usd"))
    built = networks["network_capex_usd"].notna()
    linked = networks.assign(
        link_km=km.where(built),
        link_usd=usd.where(built),
        network_capex_usd=networks["network_capex_usd"] + usd.fillna(0),
        network_npc_usd=networks["network_npc_usd"] + usd.fillna(0) * rules.line_factor,
    )
    too_far = km.notna() & networks["current"].isin(["dc"])
    return linked.mask(too_far, axis=0) if too_far.any() else linked
