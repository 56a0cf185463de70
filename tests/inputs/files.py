"""Small input files, and a folder to read them from."""

import re
import tomllib
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

from lastpole import inputs, messages
from lastpole.errors import InputError
from lastpole.inputs.checks.cautions import PEOPLE_PER_HOUSEHOLD
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.sections.inputs import InputSettings

CASES = Path(__file__).parents[1] / "cases"
VILLAGES = pd.DataFrame(
    {
        "name": ["Gidan Maï", "Sabon Gari, East", "Dan'Amar"],
        "lat": [11.9875, 13.0625, 12.125],
        "lon": [8.5125, 5.2375, 8.8],
        "population": [1250, 12400, 95],
    }
)
CSV = VILLAGES.to_csv(index=False, lineterminator="\n")


@cache
def _defaults():
    return load_settings()


class Desk:
    """A layers folder. Keywords are settings under `inputs`, with __ for each dot."""

    def __init__(self, root):
        self.folder = root / "mine"
        self.folder.mkdir()

    def write(self, name, content=CSV, encoding="utf-8"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    def map(self, name, geometry, /, crs=4326, layer=None, **columns):
        path, table = self.folder / name, gpd.GeoDataFrame(columns, geometry=geometry, crs=crs)
        if name.endswith(".parquet"):
            table.to_parquet(path)
        else:
            table.to_file(path, layer=layer, driver="KML" if name.endswith(".kml") else None)
        return path

    def villages(self, name, crs=4326, **options):
        points = gpd.GeoSeries.from_xy(VILLAGES.lon, VILLAGES.lat, crs=4326).to_crs(crs)
        columns = {"name": VILLAGES.name, "population": VILLAGES.population}
        return self.map(name, points, crs, **columns, **options)

    def raster(self, name, cells, west=4.0, north=14.0, size=1.0, crs=4326, **more):
        cells = np.asarray(cells)
        cells = cells.reshape(-1, *cells.shape[-2:])
        later = {key: more.pop(key) for key in ("scales", "offsets", "units") if key in more}
        shape = dict(zip(("count", "height", "width"), cells.shape, strict=True))
        place = {"crs": crs, "transform": rasterio.Affine(size, 0, west, 0, -size, north)}
        path = self.folder / name
        with rasterio.open(path, "w", "GTiff", dtype=cells.dtype, **shape, **place, **more) as out:
            out.write(cells)
            for key, value in later.items():
                setattr(out, key, (value,) * len(cells))
        return path

    def zip(self, name, pattern, inside=""):
        """Moves the files that match into a zip file."""
        paths = list(self.folder.glob(pattern))
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in paths:
                archive.write(path, inside + path.name)
                path.unlink()

    def read(self, country="NG", **changes):
        return read(country, self.folder, **changes)

    def following(self, message, country="NG", **changes):
        """Reads again with the first `inputs.key = value` that a message spells out."""
        found = re.search(
            r'inputs\.([\w.]+) = (\{.*?\}|\[.*?\]|"[^"]*"|true|false|\d+(?:\.\d+)?)', message
        )
        value = tomllib.loads(f"value = {found[2]}")["value"]
        return self.read(country, **{found[1]: value}, **changes)

    def refusal(self, country="NG", **changes):
        with pytest.raises(InputError) as caught:
            self.read(country, **changes)
        return str(caught.value)

    def buildings(self, country="NG", **changes):
        batches = list(self.read(country, **changes).households.batches())
        return pd.concat([b.buildings for b in batches]), pd.concat([b.rejected for b in batches])


def read(country, folder=None, files=None, **changes):
    dotted = {f"inputs.{key.replace('__', '.')}": value for key, value in changes.items()}
    settings = with_changes(_defaults(), dotted) if dotted else _defaults()
    layers = inputs.read(find_country(country), folder, files or {}, settings.only(InputSettings))
    return replace(layers, notes=tuple(map(Worded, messages.ranked(layers.notes, 0))))


class Worded(str):
    """A notice as the analyst reads it, which proves that its wording fills in."""

    def __new__(cls, notice):
        text = super().__new__(cls, messages.for_analyst(notice))
        text.code, text.figures = notice.code.removeprefix("inputs."), notice.figures
        text.people = round(notice.connections * PEOPLE_PER_HOUSEHOLD, 6)
        text.is_warning = notice.is_warning
        return text


def codes(layers):
    return [note.code for note in layers.notes]


def assert_villages(layers, tolerance=1e-9):
    found = layers.settlements.sort_values("population", ignore_index=True)
    expected = VILLAGES.sort_values("population", ignore_index=True)
    assert list(found["name"]) == list(expected["name"])
    columns = ["lon", "lat", "population"]
    np.testing.assert_allclose(found[columns], expected[columns], rtol=0, atol=tolerance)


def case(name, country="ZM", **changes):
    return read(country, CASES / name, **changes)


def warning(layers, words):
    """Returns the one note that has this code, or these words."""
    (found,) = [note for note in layers.notes if words == note.code or words in note]
    return found


def kml(*folders, name="District"):
    """Writes KML. A folder is (name, *contents); a feature is (name, "lon,lat lon,lat ...")."""

    def written(label, *contents):
        if contents and isinstance(contents[0], str):
            shape = "LineString" if " " in contents[0] else "Point"
            about = "".join(f"<description><![CDATA[{x}]]></description>" for x in contents[1:])
            place = f"<{shape}><coordinates>{contents[0]}</coordinates></{shape}>"
            return f"<Placemark><name>{label}</name>{about}{place}</Placemark>"
        return f"<Folder><name>{label}</name>{''.join(written(*c) for c in contents)}</Folder>"

    body = f"<Document><name>{name}</name>{''.join(written(*f) for f in folders)}</Document>"
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'
