"""Names the columns of the arrays that the compiled dispatch reads and fills.

Every power is in kW at the network's feed point, and every store holds the kWh that it could
deliver there.
"""

import numpy as np

from lastpole.common.schema import DAYS_IN_MONTH

# What describes a plant. `AC_TO_DC` is what a kW from an engine, a water turbine or the grid is
# worth to the battery, beside a kW from the array. An engine that is running goes on until the
# battery holds `SETPOINT`, and gives `CYCLING` (0 or 1) of the charge that the battery could take.
# The grid is on for `GRID_SHARE` of the hours, and charges the battery with what the load leaves
# of `IMPORT_LIMIT`. An hour is short if more than `NOTICED` goes unserved.
PLANT_COLUMNS = 19
(
    PV,
    WIND,
    HYDRO,
    AC_TO_DC,
    CAPACITY,
    POWER,
    ROUND_TRIP,
    ENGINE,
    ENGINE_MIN,
    ENGINE_CHARGE,
    CYCLING,
    SETPOINT,
    ELECTROLYSER,
    TANK,
    FUEL_CELL,
    HYDROGEN_TRIP,
    GRID_SHARE,
    IMPORT_LIMIT,
    NOTICED,
) = range(PLANT_COLUMNS)

# What it does in a year. `WORST_MONTH`, from 1, has the largest share of its demand unserved,
# which is `WORST_UNSERVED`; it is 0 if all is served.
TOTAL_COLUMNS = 8
(
    UNSERVED,
    DISCHARGE,
    ENGINE_KWH,
    ENGINE_HOURS,
    BOUGHT,
    SHORT_HOURS,
    WORST_UNSERVED,
    WORST_MONTH,
) = range(TOTAL_COLUMNS)

# What it does in an hour: the totals up to `SHORT_HOURS`, and these.
TRACE_COLUMNS = 12
FUEL_CELL_KWH, CHARGE, ELECTROLYSER_KWH, SPILLED, STORED, HYDROGEN = range(
    SHORT_HOURS + 1, TRACE_COLUMNS
)

# A variant of the vector code is a sum of these. It leaves out the work that it does not name.
BATTERY_ONLY, WITH_ENGINE, WITH_CYCLING, WITH_HYDROGEN, WITH_GRID = 0, 1, 2, 4, 8

# The hour at which each month starts, and the year's end.
MONTH_STARTS = 24 * np.append(0, np.cumsum(DAYS_IN_MONTH))
# An engine does not start for less than this share of its rating.
NEGLIGIBLE = 1e-4
# A backup's reserve for a month allows for the sunshine of this many hours beyond it.
FORECAST_HOURS = 72
