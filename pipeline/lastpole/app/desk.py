"""What the app holds while it runs. All that must last is in the studies' folders."""

from __future__ import annotations

import threading
from collections import defaultdict
from pathlib import Path

from lastpole.app.jobs import Jobs
from lastpole.app.readings import Readings
from lastpole.app.scenarios import scenarios_of
from lastpole.app.studies import Studies, Study
from lastpole.viewer.open_results import OpenResults, Source


class Desk:
    """The studies, their runs, and what has been read of them. `writing` orders all changes."""

    def __init__(self, folder: Path) -> None:
        self.studies = Studies(folder)
        self.jobs = Jobs()
        self.readings = Readings()
        self.writing = threading.Lock()
        self._results: defaultdict[Study, OpenResults] = defaultdict(OpenResults)

    def results(self, study: Study) -> OpenResults:
        """Returns the results that a study's scenarios have, by their names."""
        done = (one for one in scenarios_of(study) if one.result_path.is_file())
        results = self._results[study]
        results.offer([Source(one.name, one.label, one.result_path) for one in done])
        return results

    def close(self) -> None:
        """Ends the run that is under way."""
        self.jobs.close()
