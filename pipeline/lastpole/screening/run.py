"""One whole screening: read the files, run the study, write the result."""

from __future__ import annotations

from collections.abc import Mapping

from lastpole import publish, study
from lastpole.publish.result import Result
from lastpole.runtime.workspace import Progress, open_workspace
from lastpole.screening.job import Job, PathName
from lastpole.settings.files import Configs

WORK_FOLDER = ".lastpole-work"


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
    with (
        publish.claim(job.out, job.country.code),
        open_workspace(
            job.out / WORK_FOLDER, workers=workers, scheduler=scheduler, progress=progress
        ) as work,
    ):
        findings = study.run(work, job.country, read, job.settings, region)
        progress.stage("Publish")
        result = publish.assemble(findings)
        del findings
        publish.write(result, job.out, work.pool)
    return result
