"""`macrofin estimate MODEL [--priors FILE] [--data FILE] --out DIR [--cores N]`."""

import argparse
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from macrofin.cli import model_options
from macrofin.cli.likelihood import add_model_arguments
from macrofin.cli.reading import add_reading_arguments, reading_from

if TYPE_CHECKING:
    from macrofin.inference.posterior import Posterior
    from macrofin.models.maximum_likelihood import MaximumLikelihood

_SAMPLER = {
    "chains": (int, "default 4"),
    "draws": (int, "kept in each chain; default 1500"),
    "warmup": (int, "draws before those; default 500"),
    "target_accept": (float, "raise it from 0.8 if transitions diverge"),
    "max_depth": (int, "a transition takes up to 2^N steps; default 10"),
    "starts": (int, "of each chain's search for modes; default 12"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="gets results/ and figures/"
    )
    model_options.add_model_options(
        parser, "fix a parameter; may be repeated", "YAML, with a line a parameter"
    )
    model_options.add_exhibits(parser)
    parser.add_argument("--cores", metavar="N", type=_cores, help="default: all")
    parser.add_argument("--profile", metavar="DIR", help="slurm, or another Snakemake profile")
    group = parser.add_argument_group("the sampler")
    group.add_argument("--seed", metavar="N", type=int, default=1)
    group.add_argument("--preset", choices=["full", "quick", "smoke"], default="full")
    for name, (kind, meaning) in _SAMPLER.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="N", type=kind, help=meaning)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    # --help need not wait for Numba
    from macrofin.inference.posterior import Posterior
    from macrofin.models.maximum_likelihood import MaximumLikelihood
    from macrofin.pipeline.estimate import estimate

    print("Checking the model. A first run also compiles the solver.", flush=True)
    found = estimate(
        model_options.model_file_from(args),
        args.priors,
        args.data,
        args.out,
        cores=args.cores,
        seed=args.seed,
        preset=args.preset,
        sampler={name: x for name in _SAMPLER if (x := getattr(args, name)) is not None},
        fixed=model_options.parse_changes(args.changes),
        reading=reading_from(args),
        exhibits=args.exhibits,
        profile=args.profile,
    )
    if isinstance(found, Posterior):
        _show_posterior(found)
    elif isinstance(found, MaximumLikelihood):
        _show_maximum(found)
    else:
        print("Every parameter is fixed, so the data were smoothed and forecast at those values.")
    print(f"Report: {args.out / 'results' / 'report.html'}")
    if isinstance(found, Posterior):
        study, spec = found.spec.study, found.spec.name
        words = ["macrofin", "reweight", study, "--spec", spec, "--outdir", str(args.out)]
        print(f"To try another prior: {shlex.join(words)} --prior 'NAME: {{...}}'")


def _show_posterior(posterior: "Posterior") -> None:
    table = posterior.diagnostics[["mean", "q05", "q95", "rhat", "ess_bulk"]].rename_axis(None)
    print(table.to_string(float_format="{:.5g}".format), end="\n\n")
    print(*posterior.verdict(), *posterior.remarks, sep="\n")
    if posterior.log_marginal_likelihood:
        value, error = posterior.log_marginal_likelihood
        print(f"Log marginal likelihood: {value:.2f} (standard error {error:.2f})")


def _show_maximum(found: "MaximumLikelihood") -> None:
    print("No parameter has a prior, so these are the estimates by maximum likelihood.\n")
    print(found.table.to_string(float_format="{:.5g}".format, na_rep=""), end="\n\n")
    print(found.verdict(), *found.warnings, sep="\n")


def _cores(text: str) -> int | None:
    return None if text == "all" else int(text)
