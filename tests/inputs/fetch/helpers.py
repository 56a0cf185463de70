"""Runs the fetcher against a test's own server."""

from lastpole.inputs.fetch import fetch_layers
from lastpole.settings.countries import find_country
from lastpole.settings.sections.fetch import Order
from lastpole.settings.sections.inputs import InputSettings


class Listener:
    def __init__(self):
        self.said, self.transfers = [], []

    def say(self, text):
        self.said.append(text)

    def transfer(self, name, done_bytes, total_bytes):
        self.transfers.append((name, done_bytes, total_bytes))


def fetch(server, folder, *layers, refresh=False, country="NG", region=None, said=None, **more):
    """The outcomes by role, of the boundaries and the layers named, or else of all."""
    others = [name for name in Order.model_fields if layers and name not in (*layers, "boundaries")]
    settings = server.settings(**{f"order.{name}": [] for name in others} | more)
    assert all(source.url.startswith(server.url) for source in settings.fetch.sources.values())
    reading, nation = settings.only(InputSettings), find_country(country)
    options = {"refresh": refresh, "buildings": "buildings" in layers, "region": region}
    outcomes = fetch_layers(nation, folder, settings.fetch, reading, said or Listener(), **options)
    return {outcome.role: outcome for outcome in outcomes}


def layer_files(folder):
    return sorted(file.name for file in folder.iterdir() if not file.name.startswith("."))
