"""Asks an installed lastpole's viewer, on outputs/NG, and its app for each kind of page."""

import json
import subprocess
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def serving(command: str) -> Iterator[Callable[..., str]]:
    """Starts a command, and yields a function that gets a page from the address that it prints."""
    words = ["venv/bin/lastpole", *command.split(), "--no-browser", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            origin = {"Origin": "/".join(address.split("/")[:3])}

            def get(path: str, form: bytes | None = None) -> str:
                request = urllib.request.Request(address + path, form, origin)
                return direct.open(request, timeout=300).read().decode()

            yield get
        finally:
            server.kill()


with serving("view outputs/NG/NG.gpkg") as get:
    assert "viewer.js" in get("") and get("static/viewer.js")
    assert "MapLibre GL JS" in get("static/maplibre-gl.js")
    dots = json.loads(get("api/dots?west=8.4&south=11.9&east=8.6&north=12.1&zoom=11"))
    assert "<svg" in get(f"sheet/{dots['id'][0]}")
print("The viewer answers.")

with serving("app studies") as get:
    assert "Start a study" in get("") and get("static/app.js")
    get("starter", b"region=Kano")
    study, deadline = "study/Nigeria%20starter%20set/", time.time() + 300
    while ">Cancel<" in (page := get(study + "run")) and time.time() < deadline:
        time.sleep(1)
    assert "Up to date" in page, page
    for name in ("files", "assumptions", "map/", "corrections", "scenarios", "download"):
        assert "</nav>" in (page := get(study + name)) and "cannot be opened" not in page
print("The app runs a study.")
