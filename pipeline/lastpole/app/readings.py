"""How each study's files are read: what `lastpole check` says, kept until they change."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lastpole import inputs
from lastpole.app.scenarios import Scenario
from lastpole.app.studies import Study
from lastpole.viewer.open_results import READING

if TYPE_CHECKING:
    from lastpole.inputs.inspection import Inspection


@dataclass(frozen=True)
class Reading:
    """An inspection, and for each layer whose totals it changed, what they were before."""

    stamp: object
    inspection: Inspection
    before: dict[str, tuple[str, ...]] = field(default_factory=dict)


class Readings:
    """The last reading of each study."""

    def __init__(self) -> None:
        self._last: dict[Study, Reading] = {}
        self._lock = threading.Lock()

    def ready(self, study: Study) -> Reading | None:
        """Returns the reading if it needs no waiting for."""
        last = self._last.get(study)
        return last if last and last.stamp == _stamp(study) else None

    def of(self, study: Study) -> Reading:
        """Reads the files by the base case's settings, unless that has been done."""
        with self._lock:
            if ready := self.ready(study):
                return ready
            stamp, settings = _stamp(study), Scenario.base(study).settings()
            with READING:
                found = inputs.inspect(study.country, study.layers, {}, settings)
            earlier = self._last[study].inspection.files if study in self._last else ()
            totals = {file.role: file.totals for file in found.files}
            before = {f.role: f.totals for f in earlier if f.totals != totals.get(f.role)}
            self._last[study] = Reading(stamp, found, before)
            return self._last[study]


def _stamp(study: Study) -> object:
    settings = Scenario.base(study).settings()
    files = [(path, path.stat().st_mtime_ns, path.stat().st_size) for path in study.layer_files()]
    return files, settings.inputs, settings.loads, settings.routing
