"""Runs and downloads, one at a time, each in a process of its own."""

from __future__ import annotations

import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import lastpole
from lastpole.app.config_file import write_text
from lastpole.app.job_process import end_processes
from lastpole.app.studies import Study
from lastpole.errors import InputError, Problem

State = Literal["waiting", "running", "done", "failed", "cancelled", "interrupted"]
FETCH = ".fetch"  # the name of a study's download, which no scenario can have

COMMAND = (sys.executable, "-m", "lastpole.app.job_process")

_RECORDS = ".app"
_PATIENCE_S = 5


@dataclass
class Job:
    """A run of the scenario `name`, or the FETCH.

    `share` is how much of its last step is done, `doing` explains the wait, and `said` is what it
    logged for the planner.
    """

    study: Study
    name: str
    request: dict[str, object] = field(default_factory=dict)
    state: State = "waiting"
    steps: list[str] = field(default_factory=list)
    share: float | None = None
    doing: str = ""
    said: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    time: float = field(default_factory=time.time)
    process: subprocess.Popen[str] | None = None

    @property
    def is_active(self) -> bool:
        """Whether it is waiting or running."""
        return self.state in ("waiting", "running")

    def file(self, ending: str) -> Path:
        """Returns the path of its record or its log."""
        return self.study.path(_RECORDS, f"{self.name}{ending}")


class Jobs:
    """The queue. `news` rises whenever a job has something new to show."""

    def __init__(self) -> None:
        self.news = 0
        self._jobs: dict[tuple[Study, str], Job] = {}
        self._queue = ThreadPoolExecutor(max_workers=1)
        self._lock = threading.Lock()

    def start(self, study: Study, name: str, request: dict[str, object]) -> None:
        """Queues a job, unless it is in the queue already."""
        if not any(job.name == name for job in self.active(study)):
            job = Job(study, name, request)
            _record(job)
            self._jobs[study, name] = job
            self._queue.submit(self._do, job)

    def last(self, study: Study, name: str) -> Job | None:
        """Returns the latest job of a name, also one from before the app was last started.

        It is a copy, so that a page does not see it end while the page is being written.
        """
        job = self._jobs.get((study, name))
        return replace(job) if job else _recorded(Job(study, name))

    def active(self, study: Study) -> list[Job]:
        """Lists a study's jobs that are waiting or running."""
        return [job for job in list(self._jobs.values()) if job.study == study and job.is_active]

    def refuse_if_active(self, study: Study) -> None:
        """Stops a change to files that a job may be reading."""
        if self.active(study):
            remedy = "Wait for it to end, or cancel it"
            raise InputError(Problem(study.name, "a run or download is using its files", remedy))

    def forget(self, study: Study, name: str | None = None) -> None:
        """Forgets the jobs of a scenario that has been removed, or of a whole study."""
        self._jobs = {
            key: job
            for key, job in self._jobs.items()
            if job.study != study or name not in (None, job.name)
        }
        if name:
            Job(study, name).file(".json").unlink(missing_ok=True)

    def cancel(self, job: Job, state: State = "cancelled") -> None:
        """Ends a job, and returns once its process has gone."""
        with self._lock:
            if not job.is_active:
                return
            if job.process and job.process.poll() is None:
                end_processes(job.process.pid)
                with suppress(subprocess.TimeoutExpired):
                    job.process.wait(_PATIENCE_S)
                end_processes(job.process.pid, at_once=True)
            self._end(job, "done" if job.process and job.process.wait() == 0 else state)

    def close(self) -> None:
        """Ends every job."""
        for job in reversed(list(self._jobs.values())):
            self.cancel(job, "interrupted")
        self._queue.shutdown()

    def _do(self, job: Job) -> None:
        try:
            self._follow(job)
        except (OSError, ValueError) as error:
            job.problems = [Problem("The run", f"it could not go on ({error})", "Try again")]
        with self._lock:
            if not job.is_active:
                return
            succeeded = job.process is not None and job.process.wait() == 0
            if not succeeded and not job.problems:
                remedy = "If the memory ran out, close other programs or plan one region at a time"
                cause = f"it stopped unexpectedly; the details are in {job.file('.log')}"
                job.problems = [Problem("The run", cause, remedy)]
            self._end(job, "done" if succeeded else "failed")

    def _follow(self, job: Job) -> None:
        with self._lock:
            if not job.is_active:
                return
            job.file(".log").unlink(missing_ok=True)
            with job.file(".log").open("xb") as log:
                # Python imports from its working folder, so that must never be a study's.
                job.process = subprocess.Popen(
                    [*COMMAND, json.dumps(job.request)],
                    cwd=Path(lastpole.__file__).parents[1],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    encoding="utf-8",
                    start_new_session=True,
                )
            job.state, job.steps = "running", ["Fetching" if job.name == FETCH else "Starting"]
            self.news += 1
        assert job.process.stdout is not None
        with job.process.stdout as lines:
            for line in filter(str.strip, lines):
                _take(job, json.loads(line))
                self.news += 1

    def _end(self, job: Job, state: State) -> None:
        job.state, job.time = state, time.time()
        self.news += 1
        with suppress(OSError, InputError):
            _record(job)


def _take(job: Job, event: dict[str, Any]) -> None:
    job.share = event.get("share")
    job.doing = event.get("doing", job.doing)
    job.steps += event.get("steps", [])
    job.said += event.get("said", [])
    job.problems += [Problem(*problem) for problem in event.get("problems", [])]


def _record(job: Job) -> None:
    """A job is recorded as interrupted until it ends, since a power cut would write nothing."""
    problems = [[str(p.source), p.cause, p.remedy, p.setting] for p in job.problems]
    state = "interrupted" if job.is_active else job.state
    facts = {"state": state, "time": job.time, "said": job.said, "problems": problems}
    write_text(job.file(".json"), json.dumps(facts))


def _recorded(job: Job) -> Job | None:
    try:
        facts = json.loads(job.file(".json").read_bytes())
        job.state, job.time = facts["state"], float(facts["time"])
        job.said = list(map(str, facts["said"]))
        job.problems = [Problem(*(text and str(text) for text in p)) for p in facts["problems"]]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return None if job.is_active else job
