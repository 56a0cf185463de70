"""Finds what the planner's forced and pinned choices cost."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lastpole.choice.decision import Choices, technology_names
from lastpole.choice.tables import CHOICE, Plan
from lastpole.common.notices import notice


def with_costs(plan: Plan, forced: Choices, free: Choices) -> Plan:
    """Sets a plan against the one of least cost, for the energy which that one delivers."""
    extra_usd = (forced.compared("lcoe") - free.compared("lcoe")) * free.compared("present_kwh")
    extra_usd = np.where(np.isnan(free.compared("lcoe")), forced.compared("npc_usd"), extra_usd)
    changed = forced.chosen != free.chosen
    names = technology_names(free.chosen, changed)
    table = plan.choice.assign(least_cost_technology=names, override_usd=extra_usd)
    npc_usd = float(np.nansum(extra_usd))
    capex_usd = float(np.nansum(forced.cost("capex_usd")) - np.nansum(free.cost("capex_usd")))
    cost = notice(
        "choice.overrides_cost" if capex_usd >= 0 else "choice.overrides_cost_less_at_first",
        forced.communities["new_connections"].to_numpy()[changed].sum(),
        column="forced_technology",
        file="settlements",
        communities=changed.sum(),
        npc_usd=max(npc_usd, 0),
        capex_usd=abs(capex_usd),
    )
    return replace(
        plan,
        choice=CHOICE.frame(table),
        notes=(*plan.notes, cost),
        overrides_npc_usd=npc_usd,
        overrides_capex_usd=capex_usd,
    )
