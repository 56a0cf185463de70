"""Opens the viewer of an installed lastpole on outputs/NG, and asks it for each kind of page."""

import json
import subprocess
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def serving(command: str) -> Iterator[Callable[[str], str]]:
    """Starts a command, and yields a function that gets a page from the address that it prints."""
    words = ["venv/bin/lastpole", *command.split(), "--no-browser", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            yield lambda path: direct.open(address + path, timeout=300).read().decode()
        finally:
            server.kill()


with serving("view outputs/NG/NG.gpkg") as get:
    assert "viewer.js" in get("") and get("static/viewer.js")
    assert "MapLibre GL JS" in get("static/maplibre-gl.js")
    dots = json.loads(get("api/dots?west=8.4&south=11.9&east=8.6&north=12.1&zoom=11"))
    assert "<svg" in get(f"sheet/{dots['id'][0]}")
print("The viewer answers.")
