"""Two results of one made-up district, and a viewer that serves them on loopback."""

import hashlib
import json
import sqlite3
from contextlib import closing

import pytest
import requests

import lastpole
from lastpole import viewer
from lastpole.viewer.open_results import sources_of
from tests import district

HOOKED = "Ɗanbatta"
NAMESAKE = "Sabon Gari"
MARKUP = '<img src=x onerror="alert(1)"> & Sons'
FORMULA = '=HYPERLINK("x")'


def serving(*paths):
    return viewer.serving(paths, port=0)


def get(address, path, headers=None, method="GET", **query):
    with requests.Session() as session:
        session.trust_env = False
        return session.request(method, address + path, params=query, headers=headers, timeout=120)


def key_of(path):
    return sources_of([path])[0].key


def edited(source, path, *statements):
    """A copy of a result that is changed in place, as QGIS would change it."""
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(source.read_bytes())
    with closing(sqlite3.connect(path)) as database, database:
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            database.execute(f'DROP TRIGGER "{name}"')  # they call functions that only GDAL has
        for statement in statements:
            database.execute(statement)
    return path


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """In the second, the grid is out of everyone's reach."""
    desk = tmp_path_factory.mktemp("viewer") / "my studies é"
    places = district.settlements()
    places.loc[1:3, "name"] = [HOOKED, MARKUP, FORMULA]
    places.loc[4:, "name"] = NAMESAKE
    places.loc[0, "name"] = NAMESAKE
    layers = district.write(desk / "layers", settlements=places, households=district.homes(2, 250))
    sha256 = hashlib.sha256((layers / "grid.geojson").read_bytes()).hexdigest()
    source = {"source": "OpenStreetMap contributors", "licence": "ODbL 1.0", "sha256": sha256}
    (layers / "sources.json").write_text(json.dumps({"files": {"grid.geojson": source}}))
    always_on = {"grid.availability": 1.0}
    return [
        lastpole.screen("NG", layers=layers, out=desk / name, settings=settings, workers=1)
        for name, settings in {
            "base": always_on,
            "dear": {**always_on, "grid.mv_cost_per_km": 2_000_000},
        }.items()
    ]


@pytest.fixture(scope="session")
def address(results):
    with serving(*(result.path for result in results)) as address:
        yield address
