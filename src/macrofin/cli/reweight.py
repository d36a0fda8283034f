"""`macrofin reweight STUDY --spec S --prior 'NAME: {...}' [--outdir DIR] [--json]`."""

import argparse
import json
import math
import shlex
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from macrofin.config.load import load_project, study_names
from macrofin.config.locations import default_root
from macrofin.config.places import Place, unknown
from macrofin.config.yaml_files import parse_yaml
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.reweighting import NeedsRerun, Reweighting, reweight

_EXAMPLE = "psi: {dist: gamma, q05: 1, q95: 2}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY")
    parser.add_argument("--spec", metavar="S", required=True, help="the spec whose draws to use")
    parser.add_argument(
        "--prior",
        metavar="LINE",
        action="append",
        required=True,
        help=f"a prior line, such as '{_EXAMPLE}'; may be repeated",
    )
    parser.add_argument(
        "--configfile",
        metavar="FILE",
        action="append",
        default=[],
        help="a configuration file that the run was given; may be repeated",
    )
    parser.add_argument("--outdir", metavar="DIR", help="the run's outdir, if not the configured")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> None:
    lines, root = parse_lines(args.prior), default_root()
    if args.study not in study_names(root):
        return _of_own_model(args, lines, root)
    project = load_project(root, args.configfile, {"only": [args.study]})
    outdir = Path(args.outdir or project.outdir)
    target = outdir / "results" / args.study / "posterior" / f"{args.spec}.nc"
    # The workflow reads the configured outdir from its own folder, which may be above this one.
    above = args.outdir is None and Path.cwd().is_relative_to(root)
    path = root / target if above else target
    specs = project.studies[args.study].specs
    if not path.exists():
        Place("--spec").require_known(args.spec, specs, "spec")
        if specs[args.spec].sampler is None:
            raise Place("--spec").error(f"{args.spec} has no sampler, and so no draws to reweight.")

    posterior = read_posterior(path)
    advice = f"Rerun the spec with the new prior:\n  {rerun_command(args, lines, target)}"
    if posterior.spec != specs.get(args.spec):
        advice += (
            "\nThe stored draws come from other settings than the configuration now gives: "
            "add any options that their run had."
        )
    _show(posterior, lines, target, advice, args.json)


def _of_own_model(args: argparse.Namespace, lines: dict[str, Any], root: Path) -> None:
    """A user's model is known by its results alone."""
    outdir = args.outdir or load_project(root, args.configfile).outdir
    stored = list(Path(outdir).glob("results/*/posterior/*.nc"))
    known = sorted({*study_names(root), *(path.parts[-3] for path in stored)})
    if args.study not in known:
        hint = "For a model of your own, give the folder of its results with --outdir."
        raise Place("").error(f"{unknown(args.study, known, 'study')} {hint}")
    paths = {path.stem: path for path in stored if path.parts[-3] == args.study}
    Place("--spec").require_known(args.spec, paths, "spec")
    advice = "Change the line in the model's priors, and estimate it again."
    _show(read_posterior(paths[args.spec]), lines, paths[args.spec], advice, args.json)


def _show(
    posterior: Posterior, lines: dict[str, Any], target: Path, advice: str, as_json: bool
) -> None:
    try:
        result = reweight(posterior, lines)
    except NeedsRerun as error:
        raise NeedsRerun(f"{error}. {advice}") from None

    spec, factor = posterior.spec, result.log_bayes_factor
    if as_json:
        print(json.dumps(_json_values(posterior, result), indent=2, allow_nan=False))
    else:
        print(f"{spec.study}, {spec.name}: {len(result.weights)} draws from {target}\n")
        print(comparison(result, list(lines)), end="\n\n")
        change = f"{factor.value:+.2f} (Monte Carlo error {factor.standard_error:.2f})"
        print(f"The log marginal likelihood changes by {change}.")
        k_hat = "none (equal weights)" if result.k_hat == -math.inf else f"{result.k_hat:.2f}"
        print(f"k-hat {k_hat}; {result.effective_draws:.0f} effective draws")
    if not result.reliable:
        doubts = [f"  - {doubt}" for doubt in result.doubts]
        stream = sys.stderr if as_json else sys.stdout
        print("This answer is unreliable:", *doubts, advice, sep="\n", file=stream)


def _json_values(posterior: Posterior, result: Reweighting) -> dict[str, Any]:
    """JSON has no NaN or infinity, so those become null."""

    def finite(values: Any) -> dict[str, float | None]:
        return {key: float(x) if math.isfinite(x) else None for key, x in values.items()}

    parts = {"old": result.old, "new": result.new, "monte_carlo_error": result.errors}
    return {
        "study": posterior.spec.study,
        "spec": posterior.spec.name,
        "reliable": result.reliable,
        "doubts": list(result.doubts),
        "draws": len(result.weights),
        **finite({"effective_draws": result.effective_draws, "k_hat": result.k_hat}),
        "log_bayes_factor": finite(result.log_bayes_factor._asdict()),
        "parameters": {
            name: {key: finite(table.loc[name]) for key, table in parts.items()}
            for name in result.new.index
        },
    }


def parse_lines(texts: list[str]) -> dict[str, Any]:
    """The priors in YAML texts of the form `name: {...}`."""
    lines: dict[str, Any] = {}
    for text in texts:
        parsed = parse_yaml(text, "--prior")
        if not isinstance(parsed, dict) or not parsed:
            raise Place("--prior").error(
                f"expected a line such as '{_EXAMPLE}', with a space after each colon; "
                f"found '{text}'."
            )
        if repeated := [str(name) for name in parsed if name in lines]:
            raise Place("--prior").error(f"{repeated[0]} is given twice.")
        lines |= parsed
    return lines


def rerun_command(args: argparse.Namespace, lines: dict[str, Any], target: Path) -> str:
    """The shell command that samples the spec again under the new priors."""
    overlay = {args.study: {"specs": {args.spec: {"priors": lines}}}}
    # Forced, since Snakemake misses a changed prior where it has no record of the earlier run.
    words = ["snakemake", "--cores", "all", "--forcerun", "sample_chain"]
    words += ["--configfile", *args.configfile] if args.configfile else []
    text = yaml.safe_dump(overlay, default_flow_style=True, sort_keys=False, width=math.inf)
    words += ["--config", f"studies={text.strip()}"]
    words += [f"outdir={args.outdir}"] if args.outdir else []
    return shlex.join([*words, "--", str(target)])


def comparison(result: Reweighting, changed: list[str]) -> str:
    """Old and new summaries side by side, with the changed parameters first."""
    shown = ["mean", "q05", "median", "q95"]
    table = pd.concat({"old": result.old[shown], "new": result.new[shown]}, axis="columns")
    text = table.map("{:.5g}".format)
    for column in shown:
        text["Monte Carlo error of new", column] = result.errors[column].map("{:.2g}".format)
    shift = (result.new["mean"] - result.old["mean"]) / result.old["sd"]
    text["shift", "in old sd"] = shift.fillna(0).map("{:+.2f}".format)
    return text.loc[[*changed, *text.index.difference(changed, sort=False)]].to_string()
