"""What each layer is called in the app, with the commonest first."""

from lastpole.inputs.folder import ROLES

_ABOUT = {
    "settlements": ("Settlements", "villages and towns with their people, or a population raster"),
    "households": ("Buildings", "a point or outline for each home"),
    "grid": ("Existing grid", "power lines and substations"),
    "boundaries": ("Regions", "the outlines of states or districts"),
    "facilities": ("Schools, clinics and other loads", "a point for each"),
    "mini_grids": ("Existing mini-grids", "running or committed"),
    "roads": ("Roads", "lines"),
    "irradiance": ("Sunshine", "a raster of irradiance"),
    "planned_grid": ("Planned grid", "lines that are not built yet"),
    "substations": ("Substations", "if they are not in the grid's file"),
    "population": ("Fine population raster", "shows how a settlement's homes lie"),
    "outlines": ("Outlines of settlements", "to join to their table"),
    "totals": ("Official totals", "people and access by region"),
    "corrections": ("Corrections", "your changes to single places"),
    "exclusions": ("Areas to avoid", "parks and water"),
    "elevation": ("Elevation", "a raster"),
    "wind": ("Wind", "a raster of speeds"),
    "biomass": ("Biomass", "a raster"),
    "hydro": ("Hydro sites", "a point for each"),
    "weather": ("Hourly weather", "one year"),
    "load_profile": ("Load profile", "hourly demand"),
    "night_lights": ("Night lights", "a raster"),
}

LABELS = {role: _ABOUT[role][0] for role in _ABOUT if role in ROLES}
LABELS |= {role: role.replace("_", " ").capitalize() for role in ROLES if role not in LABELS}
HINTS = {role: hint for role, (_, hint) in _ABOUT.items()}
