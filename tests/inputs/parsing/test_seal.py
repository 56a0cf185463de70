"""An input that is replaced during a run never passes for the one whose checksum is recorded."""

import os

import numpy as np
import pytest

from lastpole.errors import InputError
from lastpole.inputs.layers.settlements import table
from tests.inputs.files import CSV

HOMES = "lon,lat\n8.5,12.0\n8.6,12.0\n"


def test_a_raster_that_is_replaced_is_refused_when_it_is_read(desk):
    desk.write("settlements.csv")
    path = desk.raster("irradiance.tif", np.full((3, 6), 5.0))
    raster, before = desk.read().irradiance, path.stat()
    desk.raster("irradiance.tif", np.full((3, 6), 6.0))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(InputError, match="changed or removed while"):
        raster.sample([8.5], [12.5])
    desk.raster("irradiance.tif", np.full((3, 6), 5.0))
    assert raster.sample([8.5], [12.5]).values[0, 0] == 5


@pytest.mark.parametrize("change", ["before", "meanwhile", "removed"])
def test_so_are_buildings(desk, change):
    path = desk.write("households.csv", HOMES)
    batches = desk.read().households.batches()
    if change == "meanwhile":
        next(batches)
    path.unlink() if change == "removed" else path.write_text(HOMES + "8.7,12.0\n")
    with pytest.raises(InputError, match="changed or removed while"):
        list(batches)


def test_so_is_a_table_that_changes_while_it_is_read(desk, monkeypatch):
    desk.write("settlements.csv")
    convert = table._convert

    def saving_meanwhile(*arguments):
        desk.write("settlements.csv", CSV + "New,12,8,5\n")
        return convert(*arguments)

    monkeypatch.setattr(table, "_convert", saving_meanwhile)
    assert "changed or removed while" in desk.refusal()
