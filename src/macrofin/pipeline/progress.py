"""Progress as a share of the expected work.

Snakemake counts jobs, and a chain takes a hundred times as long as a table.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # every Snakemake run beside this package imports the logger plugin, and so this
    from macrofin.config.studies import StudyConfig

#: The seconds of a job that reads, draws and writes; and those that a stage adds in a full run.
_OVERHEAD = 2.0
_STAGES = {"estimate": 30.0, "simulate": 10.0, "filter": 20.0, "plot": 5.0, "write": 5.0}
#: A draft's share of that time, and of its chains' `minutes`.
_LENGTH = {"full": 1.0, "quick": 0.15, "smoke": 0.03}
#: The machine counts as having run this many seconds of jobs at the expected speed.
_PRIOR_SECONDS = 30.0

# A Snakefile of format 2 imports these names, and is then told to upgrade. It never calls them.
show_outcome = show_progress = None


@dataclass
class Progress:
    """`expected` holds each job's seconds. `slots` jobs run at a time."""

    expected: Mapping[int, float]
    slots: int
    started: dict[int, float] = field(default_factory=dict)
    took: dict[int, float] = field(default_factory=dict)

    def end(self, job: int, now: float) -> None:
        self.took[job] = now - self.started.pop(job, now)

    def line(self, now: float) -> str:
        """The time left follows the speed of the jobs that have finished."""
        done = sum(self.expected.get(job, 0.0) for job in self.took)
        slowness = (sum(self.took.values()) + _PRIOR_SECONDS) / (done + _PRIOR_SECONDS)
        left = [
            max(seconds - (now - self.started.get(job, now)) / slowness, seconds / 10)
            for job, seconds in self.expected.items()
            if job not in self.took
        ]
        if not any(left):
            return "100% of the work"
        percent = min(round(100 - 100 * sum(left) / sum(self.expected.values())), 99)
        minutes = round(slowness * max(sum(left) / self.slots, *left) / 60)
        remaining = f"about {minutes} min" if minutes else "under a minute"
        return f"{percent}% of the work, {remaining} left"


def expected_seconds(job: Any, studies: "Mapping[str, StudyConfig]", preset: str) -> float:
    if not job.output:
        return 0.0
    work = _STAGES.get(job.rule.name.split("_")[0], 0.0)
    if job.rule.name == "sample_chain":
        work = 60 * studies[job.wildcards.study].resources[job.wildcards.spec].minutes
    return _OVERHEAD + work * _LENGTH[preset]


def plan_progress(workflow: Any, studies: "Mapping[str, StudyConfig]", preset: str) -> Progress:
    """Of the jobs that must run. `studies` are the rules' own, with the specs that they derive."""
    jobs = workflow.dag.needrun_jobs()
    expected = {job.jobid: expected_seconds(job, studies, preset) for job in jobs}
    return Progress(expected, workflow.cores if workflow.local_exec else workflow.nodes)
