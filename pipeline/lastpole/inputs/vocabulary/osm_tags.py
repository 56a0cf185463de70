"""Lists the tags of OpenStreetMap that are read, from an extract and by `lastpole layers`."""

POWER_LINES = ("line", "minor_line", "cable")
POWER_SITES = ("substation", "sub_station", "station", "transformer")
SCHOOLS = ("school", "college", "university", "kindergarten")
HEALTH = ("clinic", "hospital", "doctors", "health_post")  # and anything with the key `healthcare`
NOT_IN_USE = ("disused", "abandoned", "construction", "proposed")  # keys, as in disused=yes

FACILITY = f"healthcare IS NOT NULL OR amenity IN {SCHOOLS + HEALTH}"
