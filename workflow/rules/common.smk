# The names that rules share: where files go, and each rule's own slice of the configuration.
import re
import sys
from pathlib import Path

from macrofin.config import locations
from macrofin.config.places import unknown
from macrofin.pipeline.params import function_param, spec_param, stream_param
from macrofin.pipeline.paths import plain

ROOT = PROJECT.root
PACKAGE = Path(plain(locations.PACKAGE))
OUT = Path(PROJECT.outdir)
PAPERS, MODELS = PROJECT.studies, PROJECT.models
STUDIES = {**PAPERS, **MODELS}
DRAFT = PROJECT.draft


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    spec="[A-Za-z0-9][A-Za-z0-9_-]*",
    chain="[0-9]+",


# Files. Any argument may hold a wildcard, such as "{spec}". Panels are in data_helpers.smk.


def work_file(*parts):
    """An intermediate file, under work/."""
    return str(OUT.joinpath("work", *parts))


def result_file(*parts):
    return str(OUT.joinpath("results", *parts))


def log_file(*parts):
    return f"{OUT.joinpath('logs', *parts)}.log"


def chain_file(study, spec, chain):
    return work_file(study, "chains", spec, f"{chain}.nc")


def posterior_file(study, spec):
    return result_file(study, "posterior", f"{spec}.nc")


def solution_file(study):
    return result_file(study, "solution.md")


def common_files(study):
    """A study's results in the units of the comparison, as named outputs."""
    return {name: work_file(study, f"common_{name}.csv") for name in ("moments", "response")}


def table_files(study, *names):
    """The CSV, Markdown and LaTeX files of these tables, or of all that the study declares."""
    names = names or STUDIES[study].definition.tables
    suffixes = ("csv", "md", "tex")
    return [result_file(study, "tables", f"{n}.{s}") for n in names for s in suffixes]


def figure_files(study, *names):
    """The PDF and PNG files of these figures, or of all that the study declares."""
    names = names or STUDIES[study].definition.figures
    return [str(OUT / "figures" / study / f"{n}.{s}") for n in names for s in ("pdf", "png")]


def study_files(study):
    """All that a study delivers: its exhibits and the posterior of every spec with a sampler."""
    posteriors = [posterior_file(study, spec) for spec in sampled_specs(study)]
    return [*table_files(study), *figure_files(study), *change_files(study), *posteriors]


def published_folder(study):
    return PACKAGE / locations.published_folder(study).relative_to(locations.PACKAGE)


def own_rules():
    """The rules loaded so far, by their names here: a workflow that imports them may rename them."""
    proxies = vars(rules).get("_rules")
    if proxies is None:
        return {rule.name: rule for rule in workflow.rules}
    return {name: proxy.rule for name, proxy in proxies.items()}


def inputs_of(*names):
    """The inputs of those of these rules that are loaded."""
    loaded = own_rules()
    return [item for name in names if name in loaded for item in loaded[name].input]


def stage_files(*verbs):
    """The files that the workflow needs of the rules whose names start with these verbs."""
    makers = [rule for name, rule in own_rules().items() if name.split("_")[0] in verbs]
    needed = [item for rule in own_rules().values() for item in rule.input if not callable(item)]
    files = {str(item) for item in needed if not item.contains_wildcard()}
    files -= {posterior_file(name, spec) for name in STUDIES for spec in STUDIES[name].on_request}
    return sorted(path for path in files if any(rule.is_producer(path) for rule in makers))


# Params. A changed param reruns its job, so each holds only what the job uses.


def task(name):
    """The function `package.module:function`. An edit in any code that it imports reruns it."""
    return lambda wildcards: function_param(name.format(**wildcards))


def spec_of(study, spec):
    """A spec, which arrives as a `Spec`."""
    return lambda wildcards: spec_param(find_spec(wildcards, study, spec))


def specs_of(study, *specs):
    """These specs, or all of the study's by name, which arrive as a mapping of name to `Spec`."""
    known = STUDIES[study].specs
    return {name: spec_param(known[name]) for name in specs or sorted(known)}


def settings_of(study, key):
    """One entry of the study's `settings`."""
    return STUDIES[study].settings[key]


def rng_of(*names):
    """The random stream of this name, which arrives as a `numpy.random.Generator`."""
    return lambda wildcards: stream_param(
        PROJECT.seed, *(name.format(**wildcards) for name in names)
    )


# Questions about the configuration.


def find_spec(wildcards, study="{study}", spec="{spec}"):
    """The `Spec` that a job's wildcards name."""
    study, spec = study.format(**wildcards), spec.format(**wildcards)
    try:
        return STUDIES[study].specs[spec]
    except KeyError:
        sys.exit(f"In a target of {study}: {unknown(spec, STUDIES[study].specs, 'spec')}")


def sampled_specs(study):
    """The names of the specs that the default run samples."""
    specs, left_out = STUDIES[study].specs, STUDIES[study].on_request
    return sorted(name for name, spec in specs.items() if spec.sampler and name not in left_out)


def on_paper_data(study, *specs):
    """Whether these specs, or all of the study's, keep the paper's sample and series."""
    known = STUDIES[study].specs
    return all(known[name].paper_data for name in specs or known)


# Chains.


def chain_sampler(wildcards):
    package = "models" if wildcards.study in MODELS else f"studies.{wildcards.study}"
    return function_param(f"macrofin.{package}.estimate:sample_chain")


def chain_files(wildcards):
    count = find_spec(wildcards).sampler.chains
    return [chain_file(wildcards.study, wildcards.spec, chain) for chain in range(count)]


def chain_needs(wildcards):
    return STUDIES[wildcards.study].resources[wildcards.spec]


def chain_priority(wildcards):
    """The longest chains bound the run's time, so they start first.

    One chain of each study leads them all. It compiles the study's kernels, and a second chain
    beside it would hold a core only to wait for them.
    """
    needs = STUDIES[wildcards.study].resources
    specs = sampled_specs(wildcards.study) or [wildcards.spec]
    longest = max(specs, key=lambda spec: needs[spec].minutes)
    leads = wildcards.spec == longest and wildcards.chain == "0"
    return round(needs[wildcards.spec].minutes) + 500 * leads


def chain_time_limit(wildcards, attempt):
    """Minutes after which a cluster may kill a chain: well above what it is expected to take."""
    return attempt * round(10 + 4 * chain_needs(wildcards).minutes)
