"""Opens pages in headless Chromium, over its DevTools pipe, and records what they do."""

import base64
import json
import os
import re
import select
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pytest

from tests.conftest import need

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

_FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--hide-scrollbars",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_PATIENCE_S = 120
_A4_WITHIN_MARGINS, _PHONE, _LAPTOP = (703, 1024), (390, 844), (1366, 768)
_LAYOUT = """(() => {
  const edge = document.documentElement.clientWidth + 1;
  const name = element => `${element.tagName} ${element.id || element.textContent.slice(0, 30)}`;
  const banner = document.querySelector(".modelled");
  const covered = [...document.querySelectorAll("a[href^='#']")].filter(link => {
    const target = document.querySelector(link.hash);
    target.scrollIntoView();
    return banner && target.getBoundingClientRect().top < banner.getBoundingClientRect().bottom;
  });
  scrollTo(0, 0);
  const first = [...document.querySelectorAll("#answer, #map > svg")]
    .filter(element => element.getBoundingClientRect().bottom <= innerHeight);
  document.querySelectorAll("details").forEach(folded => folded.open = true);
  const all = [...document.querySelectorAll("body *")].filter(e => e.getClientRects().length);
  const sizes = all
    .filter(e => [...e.childNodes].some(node => node.nodeType == 3 && node.data.trim()))
    .map(e => parseFloat(getComputedStyle(e).fontSize) * (e.getScreenCTM?.().a ?? 1));
  const spills = e => e.matches("td, p, .tiles b") && e.scrollWidth > e.clientWidth + 1;
  const beyond = all.filter(e => !e.ownerSVGElement)
    .filter(e => e.getBoundingClientRect().right > edge || spills(e));
  return [beyond.slice(0, 5).map(name), Math.min(...sizes), covered.map(name), first.length];
})()"""


class Layout(NamedTuple):
    """A page at one size, with all that is folded opened.

    `cut_off` names what reaches beyond the page or its own cell, and `covered` the links whose
    target lands under the banner. `on_first_screen` counts the decision and the map.
    """

    cut_off: list
    smallest_text_px: float
    covered: list
    on_first_screen: int


@dataclass
class Visit:
    """`requests` leaves out the page itself and what it carries inside."""

    errors: list
    requests: list
    text: str
    scripts: int
    printed_pages: int
    laptop: Layout
    phone: Layout
    paper: Layout

    def faults(self):
        """All that no page of a result may do, on any screen or on paper."""
        found = [*self.errors, *self.requests, *["a script"] * self.scripts]
        for where in ("laptop", "phone", "paper"):
            layout = getattr(self, where)
            found += [f"{where}: {one}" for one in (*layout.cut_off, *layout.covered)]
            if layout.smallest_text_px < 10.6:  # 8 points
                found.append(f"{where}: text of {layout.smallest_text_px:.1f} px")
        return found


class Browser:
    def __init__(self, process):
        self._process, self._unread, self._events, self._sent = process, b"", [], 0

    def visit(self, path):
        target = self._call("Target.createTarget", url="about:blank")["targetId"]
        tab = self._call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Network", "Log", "Runtime"):
            self._call(f"{domain}.enable", tab)
        self._events.clear()
        self._call("Page.navigate", tab, url=path.as_uri())
        while not self._seen("Page.loadEventFired"):
            self._events.append(self._receive())
        script = "[document.body.innerText, document.scripts.length]"
        found = self._call("Runtime.evaluate", tab, expression=script, returnByValue=True)
        pdf = self._call("Page.printToPDF", tab, preferCSSPageSize=True)["data"]
        layouts = [self._layout(tab, "screen", *size) for size in (_LAPTOP, _PHONE)]
        layouts.append(self._layout(tab, "print", *_A4_WITHIN_MARGINS))
        self._call("Target.closeTarget", targetId=target)
        errors = [
            *self._seen("Runtime.exceptionThrown"),
            *(call for call in self._seen("Runtime.consoleAPICalled") if call["type"] == "error"),
            *(log for log in self._seen("Log.entryAdded") if log["entry"]["level"] == "error"),
        ]
        asked = [sent["request"]["url"] for sent in self._seen("Network.requestWillBeSent")]
        outside = [url for url in asked if url != path.as_uri() and not url.startswith("data:")]
        pages = len(re.findall(rb"/Type\s*/Page\b", base64.b64decode(pdf)))
        return Visit(errors, outside, *found["result"]["value"], pages, *layouts)

    def close(self):
        self._call("Browser.close")
        self._process.wait(_PATIENCE_S)

    def _layout(self, tab, media, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._call("Emulation.setEmulatedMedia", tab, media=media)
        self._call("Emulation.setDeviceMetricsOverride", tab, **size)
        found = self._call("Runtime.evaluate", tab, expression=_LAYOUT, returnByValue=True)
        assert "exceptionDetails" not in found, found
        return Layout(*found["result"]["value"])

    def _seen(self, method):
        return [event["params"] for event in self._events if event.get("method") == method]

    def _call(self, method, tab=None, /, **params):
        self._sent += 1
        message = {"id": self._sent, "method": method, "params": params}
        self._process.stdin.write(
            json.dumps(message | ({"sessionId": tab} if tab else {})).encode()
        )
        self._process.stdin.write(b"\0")
        while (reply := self._receive()).get("id") != self._sent:
            self._events.append(reply)
        assert "error" not in reply, reply
        return reply["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE_S)[0], "no answer"
            more = self._process.stdout.read(1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


@pytest.fixture(scope="module", name="browser", params=["own fonts", "DejaVu alone"])
def chromium(request, tmp_path_factory):
    """With this machine's fonts, and as on a bare Linux: DejaVu Sans is wider than most."""
    if request.param == "own fonts":
        yield from _started(tmp_path_factory.mktemp("chromium"))
        return
    folder = tmp_path_factory.mktemp("fonts")
    for font in Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSans[.-]*"):
        shutil.copy(font, folder)
    config = folder / "fonts.conf"
    config.write_text(f"<fontconfig><dir>{folder}</dir><cachedir>{folder}</cachedir></fontconfig>")
    yield from _started(tmp_path_factory.mktemp("chromium"), FONTCONFIG_FILE=str(config))


def _started(profile, **environment):
    need(CHROMIUM and os.name == "posix", "Chromium with a POSIX shell")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    # Chromium reads its commands from descriptor 3, and answers on 4.
    shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    command = [*shell, CHROMIUM, *_FLAGS, *as_root, f"--user-data-dir={profile}"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as process:
        try:
            browser = Browser(process)
            yield browser
            browser.close()
        finally:
            process.kill()
