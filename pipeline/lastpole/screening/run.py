"""One whole screening: read the files, run the study, write the result."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lastpole.runtime.cache import work_folder
from lastpole.runtime.pools import STUDY, Pool, open_pool
from lastpole.runtime.progress import Progress

if TYPE_CHECKING:
    from lastpole.publish.result import Result
    from lastpole.screening.job import Job, PathName
    from lastpole.settings.files import Configs

_WEATHER = "lastpole.resources.solar"  # only the worker needs it, with its slow pvlib


def screen(
    country: str,
    *,
    layers: PathName | None = None,
    out: PathName | None = None,
    config: Configs = None,
    settings: Mapping[str, object] | None = None,
    region: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    keep_work: bool = False,
    progress: Progress | None = None,
    **files: PathName | None,
) -> Result:
    """Screens a country, writes `<out>/<COUNTRY>.gpkg`, and returns its layers as GeoDataFrames.

    The arguments are the flags of `lastpole screen`. `settings` stands for `--set`, as in
    `{"finance.discount_rate": 0.08}`, and `files` are single layers by role, as in
    `settlements="villages.csv"`. Raises InputError or OutputError for what the user can mend.
    """
    with open_pool(workers, scheduler) as pool:
        if STUDY not in sys.modules:
            # Importing the stages takes seconds, in which a second core can do the same.
            pool.prepare(STUDY, _WEATHER, most=1)
        from lastpole.screening.job import Job

        job = Job.of(country, layers, out, config, settings, files)
        return _run(job, region, pool, progress or Progress(), keep_work=keep_work)


def _run(
    job: Job, region: str | None, pool: Pool, progress: Progress, *, keep_work: bool
) -> Result:
    from lastpole import publish, study
    from lastpole.runtime.workspace import open_workspace
    from lastpole.screening.first_run import watching_for_compilation

    progress.stage("Inputs")
    read = job.read(job.settings)
    name, paths = job.country.code, [Path(file.path) for file in read.files]
    folder = work_folder(job.out / name)
    with (
        publish.claim(job.out, name, inputs=paths),
        open_workspace(folder, pool=pool, progress=progress, keep=keep_work) as work,
        watching_for_compilation(pool, progress),
    ):
        findings = study.run(work, job.country, read, job.settings, region)
        progress.stage("Publish")
        result = publish.assemble(findings)
        del findings
        publish.write(result, job.out, pool)
    return result
