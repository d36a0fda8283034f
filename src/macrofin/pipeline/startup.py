"""What the Snakefile does before it plans any job."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from macrofin.config.formats import check_rules, check_study_file
from macrofin.config.load import Project, load_project
from macrofin.config.locations import packaged_root
from macrofin.config.overrides import retype
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.pipeline import patches
from macrofin.pipeline.arguments import refuse_repeats
from macrofin.pipeline.checks import check_memory, check_project
from macrofin.pipeline.machine import memory_for_jobs
from macrofin.pipeline.paths import plain
from macrofin.pipeline.resume import recover
from macrofin.pipeline.settle import is_dry_run
from macrofin.pipeline.staleness import check_results
from macrofin.pipeline.workers import workers_wanted


def start(workflow: Any) -> Project:
    """The checked configuration of a Snakemake `workflow`; exit with one message if it is bad."""
    try:
        project = _load_as_module(workflow) if _is_module(workflow) else _load(workflow)
        for study in project.studies:
            check_study_file(project.root, study)
        if project.model_layers:
            from macrofin.pipeline.own_models import with_models  # most runs are spared pandas

            project = with_models(project, announce=workflow.is_main_process)
        if workflow.is_main_process:
            check_project(project)
            _take_charge(workflow, project)
    except MacrofinError as error:
        sys.exit(f"Configuration error. {error}")
    patches.quote_interpreter()
    if (outdir := plain(project.outdir)) != project.outdir:
        Path(project.outdir).mkdir(parents=True, exist_ok=True)
    data = plain(project.data) if Path(project.data).is_dir() else project.data
    return replace(project, outdir=outdir, data=data)


@patches.optional("a record of environment.yml")
def finish(workflow: Any) -> None:
    """Declare environment.yml, which Snakemake records with each job, once for all rules.

    As a module, the rules declare none: they run beside Snakemake, whatever the others do.
    Nor do they in a folder with braces in its path, which Snakemake would read as wildcards.
    """
    environment = _root(Path(str(workflow.basedir))) / "environment.yml"
    if (
        environment.is_file()
        and not set("{}<>") & set(str(environment))
        and not _is_module(workflow)
    ):
        for rule in workflow.rules:
            if rule.script and not rule.conda_env:
                rule.conda_env = str(environment)


def _load(workflow: Any) -> Project:
    """The files are read again: Snakemake's merged copy has lost their names and repeated keys,
    and has mixed the keys of one prior line with those of the line that it replaces."""
    root = _root(Path(str(workflow.basedir)))
    check_rules(root)
    with patches.optional("its check of --sdm"):
        if "CONDA" in {method.name for method in workflow.deployment_settings.deployment_method}:
            raise ConfigError(
                "All rules run in Snakemake's own environment, so leave out --sdm conda and "
                "activate the one that `conda env create -f environment.yml` makes."
            )
    settings = workflow.config_settings
    if settings.configfiles or settings.config:
        refuse_repeats(sys.argv[1:])
    overrides = _as_typed(settings.config, settings)
    return load_project(root, settings.configfiles, overrides)


def _load_as_module(workflow: Any) -> Project:
    """The module's `config` on our defaults, with the importer's copy of config/ if it has one."""
    with patches.optional("its check of a module's prefix"):
        if workflow.modifier.path_modifier.replace_prefix("results/x") != "results/x":
            raise ConfigError("Set `outdir` in the module's config, and leave out its `prefix`.")
    source = _root(Path(workflow.current_basedir.get_path_or_uri(secret_free=True)))
    if not _has_studies(source):  # the rules come from a server, and the rest from the package
        source = packaged_root()
    check_rules(source)
    project = load_project(
        Path.cwd() if _has_studies(Path.cwd()) else source,
        overrides=_as_typed(workflow.config, workflow.config_settings),
        defaults=source / "config" / "config.yaml",
        origin="the module's config",
    )
    return project if (project.root / "data" / "panels").is_dir() else replace(project, root=source)


def _as_typed(values: Mapping[str, Any], settings: Any) -> dict[str, Any]:
    """`values`, of which those that came from --config are read again from its words."""
    given = {key for key, value in settings.config.items() if values.get(key) == value}
    words = getattr(settings, "config_args", None) or ()
    return retype(values, [word for word in words if word.partition("=")[0] in given])


def _take_charge(workflow: Any, project: Project) -> None:
    def plan(dag: Any) -> None:
        # Only now is the executor known. A dry run's is local, even if the real one is not.
        if workflow.nodes is not None and workflow.local_exec and not is_dry_run(workflow):
            _run_locally(workflow, project)
        check_results(dag, rerun="PARAMS" in {kind.name for kind in workflow.rerun_triggers})

    if workflow.nodes is None:  # a cluster needs --jobs
        _run_locally(workflow, project)
    patches.before_planning(workflow, plan)
    patches.stop_at_second_sigterm()
    recover(Path(".snakemake"), Path(project.outdir))


def _run_locally(workflow: Any, project: Project) -> None:
    try:
        check_memory(project, memory_for_jobs())
        patches.fit_to_machine(workflow)
        if workers_wanted():
            patches.use_workers(workflow)
    except MacrofinError as error:
        sys.exit(f"Configuration error. {error}")


def _is_module(workflow: Any) -> bool:
    return getattr(getattr(workflow, "modifier", None), "base_snakefile", None) is not None


def _root(folder: Path) -> Path:
    """The project's folder, from that of its Snakefile."""
    return folder.parent if folder.name == "workflow" and not _has_studies(folder) else folder


def _has_studies(folder: Path) -> bool:
    return (folder / "config" / "studies").is_dir()
