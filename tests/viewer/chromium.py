"""Drives the machine's own Chromium, which can reach loopback and nothing else."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
LAPTOP = {"width": 1366, "height": 700}

_FLAGS = [
    *("--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"),
    *("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def watched(browser, address, expected=(), **options):
    """A browser's window. It fails on any console error, dialog or request to another address."""
    context, faults, asked = browser.new_context(**{"viewport": LAPTOP, **options}), [], []
    context.set_default_timeout(120_000)
    context.on("console", lambda said: said.type == "error" and faults.append(said.text))
    context.on("weberror", lambda raised: faults.append(str(raised.error)))
    context.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    context.on("request", lambda request: asked.append(request.url))
    try:
        yield context
    finally:
        context.close()
    unexpected = [fault for fault in faults if not any(text in fault for text in expected)]
    assert not unexpected, unexpected
    assert [url for url in asked if not url.startswith((address, "blob:", "data:"))] == []


def settle(page):
    """Waits until the page has drawn all that it was asked for."""
    page.wait_for_selector("body[aria-busy=false]", timeout=120_000)
