"""The first run compiles. Another core then compiles the later stages, ahead of the study."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from numba.core import event

from lastpole import study
from lastpole.runtime.cores import Cores
from lastpole.runtime.pools import Pool
from lastpole.runtime.progress import Progress
from lastpole.runtime.workspace import Workspace
from lastpole.screening.job import Job

# A town with supply and two villages that are worth a line. They have no mapped homes, so the
# rehearsal skips the code that the real study compiles first.
_SETTLEMENTS = """\
lon,lat,population,population_electrified,area_km2
8.50,11.00,20000,20000,5
8.53,11.01,4000,0,1
8.53,10.99,4000,0,1
"""


@contextmanager
def watching_for_compilation(pool: Pool, progress: Progress) -> Iterator[None]:
    """Says so, and has a worker rehearse, when numba first finds no code from an earlier run."""

    class Listener(event.Listener):
        has_begun = False

        def on_start(self, event: object) -> None:
            if not self.has_begun:
                self.has_begun = True
                progress.say("Compiling for this computer. This is needed only once.")
                if pool.has_local_workers:
                    pool.delegate(rehearse)

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def rehearse() -> int:
    """Runs a tiny study, which leaves compiled code in numba's cache, and counts its new lines."""
    with tempfile.TemporaryDirectory() as folder, closing(Cores(1)) as core:
        (table := Path(folder, "settlements.csv")).write_text(_SETTLEMENTS, encoding="ascii")
        job = Job.of("NG", table.parent, None, None, {"grid.availability": 1}, {})
        layers = job.read(job.settings)
        work = Workspace(Path(folder, "work"), core, Progress())
        return len(study.run(work, job.country, layers, job.settings).plan.mv_lines)
