# Which changes this run shows, and what the rules of changes.smk need of each study.
from macrofin.changes.plan import changed_specs, has_results, headline_module, swept_specs
from macrofin.core.errors import MacrofinError

CHANGED = {name: changed_specs(study) for name, study in STUDIES.items()}
try:
    SWEPT = {name: {s: swept_specs(study, s) for s in study.sweeps} for name, study in STUDIES.items()}
except MacrofinError as error:
    sys.exit(f"Configuration error. {error}")


def as_in_paper(study, *specs):
    """Whether these specs keep the shipped priors and equations.

    If not, an experiment that asks why their numbers differ from print is skipped.
    """
    return all(STUDIES[study].specs[spec].paper_assumptions for spec in specs)


def by_default(study, *specs):
    """Whether the default run has these specs."""
    return not set(specs) & set(STUDIES[study].on_request)


def change_files(study):
    """The exhibits of a study's changed specs and sweeps that the default run makes."""
    names = [f"changes_{s}" for s, parent in CHANGED[study].items() if by_default(study, s, parent)]
    names += [f"sweep_{name}" for name in SWEPT[study]]
    return [path for name in names for path in table_files(study, name) + figure_files(study, name)]


def is_told(study, spec):
    """Whether the run's last lines give this spec's changes.

    An edited prior reaches many specs. If it reaches a headline spec, the others are only named.
    """
    edited = {name for name, parent in CHANGED[study].items() if parent is None}
    headline = edited & set(HEADLINES.get(study, []))
    return spec not in edited or spec in headline or not headline


def sampled_among(study, specs):
    return [spec for spec in specs if spec and STUDIES[study].specs[spec].sampler]


def headline_inputs(study, *specs):
    """The named inputs of `changes.outcome.Sources` for these specs."""
    sampled, needs = sampled_among(study, specs), []
    if study == "habit_bonds":
        needs = [work_file(study, name) for name in ("recovery.json", "simulations.json")]
    return {
        "posteriors": [posterior_file(study, spec) for spec in sampled],
        "panels": [spec_panel_file(study, spec) for spec in sampled],
        "needs": needs,
    }


def headlines_of(study):
    """The function that gives a study's headline quantities, and its settings."""
    source, settings = headline_module(study, study in MODELS), {}
    if study == "habit_bonds":
        grid, simulation = settings_of(study, "grids")["paper"], settings_of(study, "simulation")
        settings = {"grid": grid, "simulation": simulation, "seed": PROJECT.seed}
    elif study in MODELS:
        settings = {"exhibits": settings_of(study, "exhibits")}
    return {"quantities": source and function_param(f"{source}:quantities"), "settings": settings}


def specs_with(study, spec):
    """The study's headline specs, with `spec` in place of the one that it descends from."""
    origin, known = STUDIES[study].origins.get(spec), STUDIES[study].specs
    return {name: known[spec if name == origin else name] for name in HEADLINES.get(study, [])}


def claims_on(study, *specs):
    """The records of the headline claims under each of these specs, if those claims apply."""
    known, origin = STUDIES[study].specs, STUDIES[study].origins.get(specs[0])
    applies = origin in HEADLINES.get(study, []) and all(
        known[spec].sampler and known[spec].priors.keys() >= known[origin].priors.keys()
        for spec in specs
    )
    return [work_file(study, "claims", f"{spec}.json") for spec in specs] * applies


def reference_stamp():
    """The reference run's run.json, in a list that is empty where there is no such run."""
    path = locations.reference_folder(ROOT) / "run.json"
    return [str(Path(plain(path.parent), path.name))] * path.is_file()


def swept_spec(wildcards):
    return SWEPT[wildcards.study][wildcards.sweep][wildcards.value]


def sweep_of(wildcards):
    return STUDIES[wildcards.study].sweeps[wildcards.sweep]


def sweep_needs(wildcards):
    return STUDIES[wildcards.study].resources[sweep_of(wildcards).spec]


def sweep_time_limit(wildcards, attempt):
    """As for a chain, but a value's chains run one after another."""
    chains = swept_spec(wildcards).sampler.chains
    return attempt * round(10 + 4 * chains * sweep_needs(wildcards).minutes)
