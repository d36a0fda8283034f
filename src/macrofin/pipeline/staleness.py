"""Which of a run's results are out of date, by the records that they carry.

Snakemake decides this from the files' dates and from `.snakemake/`, and a copy or an unzip keeps
neither. So each job's files are checked against their `provenance` before Snakemake plans.
"""

import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from macrofin.pipeline.provenance import Input, paths, plain_params, read_input, read_record, recipe
from macrofin.pipeline.reasons import Reason, changed_inputs, changed_params, summary

#: Files of draws and states. Nobody edits one, so another content means another run's file. An
#: edited table, by contrast, is the user's work, and stays until something else changes.
_NEVER_EDITED = ".nc"
#: In nanoseconds, the coarsest clock of any file system.
_TICK = 2 * 10**9

logger = logging.getLogger("snakemake.logging")


def check_results(dag: Any, *, rerun: bool) -> None:
    """Have Snakemake's `dag` rerun what is out of date, and nothing else; say why in words.

    Without `rerun`, the reasons are only a warning.
    """
    jobs = [job for level in dag.toposorted() for job in level]
    check = _Check(jobs, dag.workflow.persistence.has_metadata)
    stale = {job: reasons for job in filter(_is_ours, jobs) if (reasons := check.reasons(job))}
    downstream: set[Any] = set()
    for job in jobs:
        if any(maker in stale or maker in downstream for maker in check.makers(job)):
            downstream.add(job)
    lines = summary(reason for job in stale if job not in downstream for reason in stale[job])
    if rerun:
        dag.forcefiles.update(file for job in stale for file in job.output)
    if lines and rerun:
        logger.info("\n".join(["Out of date:", *lines]))
    elif lines:
        logger.warning("\n".join(["OUT OF DATE, which --rerun-triggers hides:", *lines]))
    for job in filter(_is_ours, jobs):
        _leave_the_future(job)
        if job not in stale:
            check.restore_dates(job)


def _leave_the_future(job: Any) -> None:
    """Snakemake fails a job that reads a file from the future, as a zip from the east holds."""
    now = time.time_ns()
    for path in filter(Path.exists, [_script(job), *paths(job.input), *paths(job.output)]):
        if path.stat().st_mtime_ns > now + _TICK:
            _set_date(path, now - _TICK)


def _set_date(path: Path, date: int) -> None:
    with suppress(OSError):  # another user's file, which Snakemake then judges by its own date
        os.utime(path, ns=(date, date))


def _script(job: Any) -> Path:
    return Path(str(job.rule.basedir), job.rule.script)


def _is_ours(job: Any) -> bool:
    """Whether `job.run_job` runs it, and so leaves records."""
    call = job.params.get("call") if job.output and job.rule.script else None
    return isinstance(call, dict) and "code" in call


class _Check:
    """The files of one plan, each read once. `known` says if Snakemake has a record of a job."""

    def __init__(self, jobs: list[Any], known: Callable[[Any], bool]) -> None:
        self._maker = {path: job for job in jobs for path in paths(job.output)}
        self._known = known
        self._input = cache(self._read)
        self._params = cache(lambda job: plain_params(job.params))

    def makers(self, job: Any) -> set[Any]:
        return {self._maker[path] for path in paths(job.input) if path in self._maker}

    def reasons(self, job: Any) -> list[Reason]:
        """Why the job's files that exist are not what it would write now."""
        subject = _subject(job)
        for path in filter(Path.exists, paths(job.output)):
            if (record := read_record(path)) is None:
                if not self._known(job):
                    return [Reason("no record says what made the results", subject)]
                continue
            inputs = [self._input(source) for source in paths(job.input)]
            found = changed_params(record.params, self._params(job), subject)
            found = found or changed_inputs(record.inputs, inputs, subject)
            if found:
                return found
            if path.suffix == _NEVER_EDITED and self._input(path).sha256 != record.sha256:
                return [Reason("a file was replaced or damaged", str(path))]
        return []

    def restore_dates(self, job: Any) -> None:
        """Date the files of a job that is up to date after all that it read, as they first were."""
        written = self._date(_script(job))
        newest = max((self._date(path) for path in paths(job.input)), default=0)
        date = max(time.time_ns(), newest, written + 10**6)
        for path in filter(Path.exists, paths(job.output)):
            own = path.stat().st_mtime_ns
            if (own < newest or own <= written) and read_record(path):
                _set_date(path, date)

    def _date(self, path: Path) -> int:
        """For a file that was deleted, Snakemake looks to those behind it."""
        if path.exists():
            return path.stat().st_mtime_ns
        sources = paths(self._maker[path].input) if path in self._maker else []
        return max(map(self._date, sources), default=0)

    def _read(self, path: Path) -> Input:
        maker = self._maker.get(path)
        if path.exists() or maker is None or not _is_ours(maker):
            return read_input(path)
        inputs = map(self._input, paths(maker.input))
        return Input(path.name, None, recipe(self._params(maker), inputs))


def _subject(job: Any) -> str:
    names = [job.wildcards.get(name) for name in ("study", "spec")]
    return "/".join(names) if all(names) else job.rule.name
