"""Run one Snakemake job: call the rule's function with its files and params as keywords."""

import errno
import gc
import inspect
import logging
import os
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from macrofin.core.errors import MacrofinError
from macrofin.pipeline.machine import thread_limits
from macrofin.pipeline.params import decode
from macrofin.pipeline.provenance import recorded

logger = logging.getLogger("macrofin")


def run_job(job: Any) -> None:
    """Run `job`, the `snakemake` object of a script, and record what made its files.

    All messages go to its log file, and warnings and errors to the console too.
    """
    os.environ.update(thread_limits(job.threads))  # Snakemake leaves out Numba's
    os.environ["MPLBACKEND"] = "agg"
    # At the default of 700 objects, collecting takes a tenth of a job that compiles or draws.
    gc.set_threshold(50_000)
    label = " ".join([job.rule, *job.wildcards])
    try:
        _start_logging(label, job.log)
        with recorded(job):
            _call(job)
    except MacrofinError as error:
        logger.error("%s", error)
        sys.exit(1)
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            logger.error("the disk is full. Free some space and run again; finished jobs are kept.")
        elif isinstance(error, MemoryError):
            logger.error("out of memory. Lower this job's sizes, or --cores. %s", error)
        else:
            logger.exception("failed")
        sys.exit(1)
    logger.info("done in %.1f s of CPU time", time.process_time())


def _call(job: Any) -> None:
    params = {name: decode(value) for name, value in job.params.items()}
    function = params.pop("call")
    files = {name: _paths(value) for name, value in [*job.input.items(), *job.output.items()]}
    wanted = inspect.signature(function).parameters
    offered = {**dict(job.wildcards.items()), "threads": job.threads}
    on_request = {name: value for name, value in offered.items() if name in wanted}
    function(**(on_request | files | params))


def _paths(value: str | list[str]) -> Path | list[Path]:
    return Path(str(value)) if isinstance(value, str) else [Path(str(item)) for item in value]


def _start_logging(label: str, files: list[str]) -> None:
    console = logging.StreamHandler()
    console.setLevel(logging.WARNING)
    console.setFormatter(logging.Formatter(f"[{label.replace('%', '%%')}] %(message)s"))
    handlers: list[logging.Handler] = [console]
    handlers += [logging.FileHandler(path, mode="w", encoding="utf-8") for path in files]
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=handlers)
    logging.captureWarnings(True)
    warnings.formatwarning = lambda message, *_, **__: str(message)  # without its line of code
    logging.raiseExceptions = False  # a full disk must not bury the cause under tracebacks
    logger.setLevel(logging.INFO)
