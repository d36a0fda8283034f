"""Snakemake's messages as a user wants them: progress, warnings and the outcome.

This is the logger plugin that profiles/default names. Snakemake's own log, under `.snakemake/log/`,
still gets every message.
"""

import logging
import sys
import time
from dataclasses import dataclass, field
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

from macrofin.pipeline.progress import Progress

#: The beginnings of Snakemake's remarks on its own workings. Any other message is shown.
_ROUTINE = (
    *("Assuming unrestricted", "Building DAG", "Config file ", "Using shell", "Select jobs"),
    *("Conda environments: ignored", "Complete log", "Elapsed time", "Reasons:", "    "),
    *("Some jobs were triggered by provenance", "Rules with provenance", "Job rate limit"),
)
_DETAILS = {
    *(LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.JOB_INFO, LogEvent.GROUP_INFO),
    *(LogEvent.JOB_STARTED, LogEvent.JOB_FINISHED),
}
_SECONDS_BETWEEN_LINES = 30.0


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    jobs: bool = field(
        default=False,
        metadata={"help": "Print each job, and all else that plain Snakemake prints."},
    )


class LogHandler(LogHandlerBase):
    """Snakemake gives it its own filter and formatter, so --quiet and the like still hold."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        common = self.common_settings
        self._everything = common.verbose or getattr(self.settings, "jobs", False)
        self._stream = sys.stdout if common.stdout else sys.stderr
        self._progress: Progress | None = None
        self._last_progress = time.monotonic()
        self._counted = False

    def emit(self, record: logging.LogRecord) -> None:
        try:
            if text := self._text(record):
                print(text, file=self._stream, flush=True)
        except Exception:  # as logging asks: a message that fails must not end the run
            self.handleError(record)

    def _text(self, record: Any) -> str | None:
        event = getattr(record, "event", None)
        self._follow(event, record)
        if event == LogEvent.PROGRESS:
            return self._progress_line(record)
        if self._everything or record.levelno > logging.INFO:
            return self.format(record)
        if event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            return self._job_counts(record)
        if event in _DETAILS or _is_routine(str(record.msg)):
            return None
        return self.format(record)

    def _follow(self, event: LogEvent | None, record: Any) -> None:
        self._progress = getattr(record, "progress", self._progress)
        if self._progress is None:
            return
        if event == LogEvent.JOB_STARTED:
            self._progress.started |= dict.fromkeys(record.jobs, time.monotonic())
        elif event == LogEvent.JOB_FINISHED:
            self._progress.end(record.job_id, time.monotonic())
        elif event == LogEvent.JOB_ERROR:
            self._progress.end(record.jobid, time.monotonic())

    def _progress_line(self, record: Any) -> str | None:
        now = time.monotonic()
        due = now - self._last_progress >= _SECONDS_BETWEEN_LINES or record.done == record.total
        if not (due or self._everything):
            return None
        self._last_progress = now
        if self._progress is None:
            return self.format(record)
        return f"{self._progress.line(now)} ({record.done} of {record.total} steps)"

    def _job_counts(self, record: Any) -> str | None:
        """A dry run gets Snakemake's table of jobs, but once; a real run has its progress."""
        first, self._counted = not self._counted, True
        return self.format(record) if first and self.common_settings.dryrun else None


def _is_routine(message: str) -> bool:
    return message.startswith(_ROUTINE) or "provenance/metadata" in message
