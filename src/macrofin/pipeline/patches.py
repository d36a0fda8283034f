"""Our changes to Snakemake's own behaviour.

They reach into attributes that Snakemake does not promise to keep, so pyproject.toml admits only
the versions that were tested. Where a function is missing or takes other arguments, its change is
left out and plain Snakemake does the work. The exception is `before_planning`: without it a stale
result could pass for a current one, so the run is refused.
"""

import atexit
import inspect
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

from macrofin.config.places import Place, short_name
from macrofin.config.values import wrong_type
from macrofin.config.yaml_files import read_yaml
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.pipeline.machine import memory_for_jobs
from macrofin.pipeline.workers import Workers

#: A worker takes as long to start as a few jobs do.
_FEWEST_JOBS_FOR_WORKERS = 8
_WRAPPERS = ("conda_env", "container_img", "env_modules", "shadow_dir", "bench_record")

_reported: set[str] = set()


@contextmanager
def optional(feature: str) -> Iterator[None]:
    """Leave a block, and say so once, if it needs something that this Snakemake lacks."""
    try:
        yield
    except (ImportError, AttributeError, KeyError) as error:
        if feature not in _reported:
            _reported.add(feature)
            print(f"With this Snakemake, macrofin runs without {feature}: {error}", file=sys.stderr)


def _known(owner: Any, name: str, *arguments: str) -> Any:
    """A function of Snakemake's that we replace, if its first arguments are still these."""
    function = getattr(owner, name)
    if tuple(inspect.signature(function).parameters)[: len(arguments)] != arguments:
        raise AttributeError(f"{name} takes other arguments")
    return function


def before_planning(workflow: Any, act: Callable[[Any], None]) -> None:
    """Call `act` once with the graph of all jobs, before Snakemake decides which to run."""
    try:
        graphs = import_module("snakemake.dag").DAG
        decide = _known(graphs, "update_needrun", "self")
    except (ImportError, AttributeError) as error:
        raise ConfigError(
            f"With this Snakemake, macrofin cannot check that results are up to date ({error}). "
            "Install macrofin again, which brings a version that it supports."
        ) from None
    pending = [act]

    async def act_and_decide(dag: Any, *arguments: Any, **options: Any) -> Any:
        if dag.workflow is workflow and pending:
            pending.pop()(dag)
        return await decide(dag, *arguments, **options)

    graphs.update_needrun = act_and_decide


@optional("its early check of configuration files")
def check_configfiles_first() -> None:
    """Read configuration files with our limits and messages. The default profile calls this.

    Snakemake parses them before the Snakefile, with no limits, and names no file or line.
    """
    modules: list[Any] = [
        import_module(f"snakemake.{name}") for name in ("settings.types", "common.configfile")
    ]
    load_plainly = _known(modules[0], "load_configfile", "configpath")

    def load_configfile(path: str | Path) -> Any:
        source = short_name(Path(path))
        try:
            values = read_yaml(Path(path), source)
            if not isinstance(values, dict):
                raise Place(source).error(wrong_type(values, "object"))
        except MacrofinError as error:
            sys.exit(f"Configuration error. {error}")
        return load_plainly(path) if "__use_yte__" in values else values

    for module in modules:
        module.load_configfile = load_configfile


@optional("its limits on cores and memory")
def fit_to_machine(workflow: Any) -> None:
    """Start no more jobs than there are cores and memory for.

    With more jobs than cores, the longest chains would share theirs and end later.
    """
    if not {"mem", "mem_mb", "mem_mib"} & set(workflow.global_resources):
        workflow.register_resource("mem_mb", memory_for_jobs())
    cores = import_module("snakemake.utils").available_cpu_count()
    # `workflow.cores` raises without --cores, which --unlock and --summary do not need.
    if (workflow.global_resources["_cores"].value or 0) > cores:
        workflow.register_resource("_cores", cores)


@optional("workers")
def use_workers(workflow: Any) -> None:
    """Fork our jobs from warm interpreters, unless Snakemake must wrap or measure their command."""
    scripts = import_module("snakemake.script").PythonScript
    workers, execute = Workers(), _known(scripts, "execute_script", "self", "fname")
    atexit.register(workers.close)

    def forked(script: Any, fname: str, *arguments: Any, **options: Any) -> None:
        needs = None
        with optional("workers"):
            ours = "macrofin.pipeline.job" in script.source
            wrapped = any(getattr(script, name) is not None for name in _WRAPPERS)
            if ours and not wrapped and len(workflow.dag) >= _FEWEST_JOBS_FOR_WORKERS:
                needs = script.threads, script.resources.get("tmpdir")
        if needs:
            workers.run(fname, *needs)
        else:
            execute(script, fname, *arguments, **options)

    scripts.execute_script = forked


@optional("quotes around Python's path")
def quote_interpreter() -> None:
    """Snakemake 9.27 hands Python's path to the shell unquoted, so a space in it fails each job."""
    scripts = import_module("snakemake.script").PythonScript
    execute = _known(scripts, "_execute_cmd", "self", "cmd")

    def quoted(script: Any, command: str, **values: Any) -> Any:
        return execute(script, command.replace("{py_exec} ", "{py_exec:q} "), **values)

    scripts._execute_cmd = quoted


@optional("a stop at the second SIGTERM")
def stop_at_second_sigterm() -> None:
    """Snakemake answers every SIGTERM by waiting for the running jobs, which may take hours."""
    schedulers = import_module("snakemake.scheduling.job_scheduler").JobScheduler
    wait_for_jobs = _known(schedulers, "exit_gracefully", "self")

    def first(scheduler: Any, *arguments: Any) -> None:
        signal.signal(signal.SIGTERM, _stop)
        wait_for_jobs(scheduler, *arguments)

    schedulers.exit_gracefully = first


def _stop(*_: Any) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.terminate()
    raise KeyboardInterrupt  # as at Ctrl-C: Snakemake cancels a cluster's jobs, and unlocks
