"""One whole screening: read the files, run the study, write the result."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from lastpole import publish, study
from lastpole.publish.result import Result
from lastpole.runtime.cache import work_folder
from lastpole.runtime.progress import Progress
from lastpole.runtime.workspace import open_workspace
from lastpole.screening.job import Job, PathName
from lastpole.settings.files import Configs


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
    job, progress = Job.of(country, layers, out, config, settings, files), progress or Progress()
    progress.stage("Inputs")
    read = job.read(job.settings)
    name, paths = job.country.code, [Path(file.path) for file in read.files]
    with (
        publish.claim(job.out, name, inputs=paths),
        open_workspace(
            work_folder(job.out / name),
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            keep=keep_work,
        ) as work,
    ):
        findings = study.run(work, job.country, read, job.settings, region)
        progress.stage("Publish")
        result = publish.assemble(findings)
        del findings
        publish.write(result, job.out, work.pool)
    return result
