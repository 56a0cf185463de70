"""The process of one run or download. It reports to the app in lines of JSON."""

from __future__ import annotations

import gc
import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from lastpole.errors import InputError, LastpoleError, Problem
from lastpole.runtime.process import set_up_for_a_run
from lastpole.runtime.progress import Progress


class Reporter(Progress, logging.Handler):
    """Passes on a run's progress, a download's, and what either logs for the planner."""

    def __init__(self) -> None:
        logging.Handler.__init__(self, logging.WARNING)
        self._pipe = os.dup(1)
        self._turn = threading.Lock()
        self._percent = -1
        os.dup2(2, 1)  # so that nothing which a library prints is taken for a report

    def send(self, **event: object) -> None:
        """Writes a line. If the app has gone, nobody can cancel this process, so it ends."""
        line = (json.dumps(event) if event else "").encode() + b"\n"
        try:
            with self._turn:
                while line:
                    line = line[os.write(self._pipe, line) :]
        except OSError:
            end_processes(os.getpid(), at_once=True)

    def watch_the_app(self) -> None:
        """Notices within a second that the app was killed."""
        while True:
            time.sleep(1)
            self.send()

    def stage(self, name: str) -> None:
        self.send(steps=[name])

    def advance(self, done: int, total: int) -> None:
        if (percent := 100 * done // max(total, 1)) != self._percent:
            self._percent = percent
            self.send(share=percent / 100)

    def say(self, text: str) -> None:
        self.send(doing=text)

    def transfer(self, name: str, done_bytes: int, total_bytes: int | None) -> None:
        """Reports how far a download has come."""
        if total_bytes:
            self.advance(done_bytes, total_bytes)

    def emit(self, record: logging.LogRecord) -> None:
        self.send(said=[record.getMessage()])


def end_processes(leader: int, *, at_once: bool = False) -> None:
    """Ends a job's process together with its workers."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL if at_once else signal.SIGTERM)


def _screen(reporter: Reporter, **arguments: Any) -> None:
    from lastpole.screening.run import screen

    screen(**arguments, progress=reporter, keep_work=True)


def _fetch(reporter: Reporter, country: str, layers: str, config: str | None, **more: Any) -> None:
    from lastpole.inputs.fetch import fetch_layers
    from lastpole.settings.countries import find_country
    from lastpole.settings.load import load_settings
    from lastpole.settings.sections.inputs import InputSettings

    # A study that was passed on must not choose a folder outside itself.
    settings = load_settings(
        country, config, {"fetch.cache_folder": str(Path(layers, ".downloads"))}
    )
    reading = settings.only(InputSettings)
    found = fetch_layers(
        find_country(country), Path(layers), settings.fetch, reading, reporter, **more
    )
    remedy = "Check the internet connection and try again, or drop in your own file"
    lacking = [
        Problem(one.role, f"it could not be fetched whole ({'; '.join(one.failures)})", remedy)
        for one in found
        if one.state == "missing" or (one.record or {}).get("incomplete")
    ]
    if lacking:
        raise InputError(*lacking)


def main(request: dict[str, Any]) -> int:
    """Does what is asked, and returns the exit code."""
    set_up_for_a_run()
    reporter = Reporter()
    logging.getLogger("lastpole").addHandler(reporter)
    threading.Thread(target=reporter.watch_the_app, daemon=True).start()
    try:
        if request.pop("command") == "fetch":
            _fetch(reporter, **request)
        else:
            _screen(reporter, **request)
    except LastpoleError as error:
        reporter.send(
            problems=[[str(p.source), p.cause, p.remedy, p.setting] for p in error.problems]
        )
        return 2
    finally:
        gc.freeze()
    return 0


if __name__ == "__main__":
    sys.exit(main(json.loads(sys.argv[1])))
