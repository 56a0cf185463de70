"""An app on loopback, with a client that sends what its pages would."""

import shutil
import sys
import time

import pytest
import requests

import lastpole
from lastpole.app import jobs
from lastpole.app.server import serving
from tests import district

MARKUP = '<img src=x onerror="alert(1)">'

# A real run's process, which stops in its first stage until it is ended.
_HELD = """
import runpy, time, lastpole.study
def hold(work, *_, **__):
    work.progress.stage("held")
    time.sleep(600)
lastpole.study.run = hold
runpy.run_module("lastpole.app.job_process", run_name="__main__")
"""


class Client:
    def __init__(self, address):
        self.address, self.origin = address, address.rsplit("/", 2)[0]

    def ask(self, method, path, headers=None, **more):
        headers = {"Origin": self.origin, "X-Refresh": "1", **(headers or {})}
        with requests.Session() as session:
            session.trust_env = False
            return session.request(
                method, self.address + path, headers=headers, timeout=120, **more
            )

    def get(self, path, **params):
        return self.ask("GET", path, params=params)

    def post(self, path, **data):
        return self.ask("POST", path, data=data)

    def upload(self, name, content):
        return self.ask("PUT", "study/East/files/upload", params={"name": name}, data=content)

    def wait_for(self, path, text):
        for _ in range(400):
            if text in (page := self.get(path).text):
                return page
            time.sleep(0.3)
        pytest.fail(f"{path} never said {text}")


def villages():
    places = district.settlements()[:30]
    places.loc[1, "name"] = MARKUP
    return places.assign(id=[f"V{number}" for number in range(30)])


@pytest.fixture(scope="session")
def made_by_hand(tmp_path_factory):
    """A study as the command line leaves it: no study.toml and no config."""
    folder = tmp_path_factory.mktemp("app") / "East"
    layers = district.write(folder / "layers" / "NG", settlements=villages())
    lastpole.screen("NG", layers=layers, out=folder / "outputs" / "NG", workers=1)
    return folder


@pytest.fixture
def study(made_by_hand, tmp_path):
    return shutil.copytree(made_by_hand, tmp_path / "my studies é" / "East")


@pytest.fixture
def app(study):
    with serving(study.parent, port=0) as address:
        yield Client(address)


@pytest.fixture
def held_runs(monkeypatch):
    monkeypatch.setattr(jobs, "COMMAND", (sys.executable, "-c", _HELD))
