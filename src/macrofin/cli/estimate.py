"""`macrofin estimate MODEL.py --priors FILE --data FILE --out DIR [--cores N]`."""

import argparse
import shlex
from pathlib import Path

from macrofin.cli.likelihood import add_model_arguments

_SAMPLER = {
    "draws": (int, "kept in each of the four chains; default 1500"),
    "warmup": (int, "draws before those; default 500"),
    "target_accept": (float, "raise it from 0.8 if transitions diverge"),
    "max_depth": (int, "a trajectory has at most 2^N steps; default 10"),
    "starts": (int, "of each chain's search for modes; default 12"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--priors", metavar="FILE", type=Path, required=True, help="YAML, with a line a parameter"
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="gets results/ and figures/"
    )
    parser.add_argument("--cores", metavar="N", type=_cores, help="default: all")
    parser.add_argument("--seed", metavar="N", type=int, default=1)
    parser.add_argument("--preset", choices=["full", "quick", "smoke"], default="full")
    for name, (kind, meaning) in _SAMPLER.items():
        parser.add_argument(f"--{name.replace('_', '-')}", metavar="N", type=kind, help=meaning)


def run(args: argparse.Namespace) -> None:
    from macrofin.pipeline.estimate import estimate  # --help need not wait for Numba

    print("Checking the model. A first run also compiles the solver.", flush=True)
    sampler = {name: getattr(args, name) for name in _SAMPLER if getattr(args, name) is not None}
    options = {"cores": args.cores, "seed": args.seed, "preset": args.preset, "sampler": sampler}
    posterior = estimate(args.model, args.priors, args.data, args.out, **options)

    table = posterior.diagnostics[["mean", "q05", "q95", "rhat", "ess_bulk"]].rename_axis(None)
    print(table.to_string(float_format="{:.4g}".format), end="\n\n")
    print(*posterior.verdict(), *posterior.remarks, sep="\n")
    if posterior.log_marginal_likelihood:
        value, error = posterior.log_marginal_likelihood
        print(f"Log marginal likelihood: {value:.2f} (standard error {error:.2f})")
    spec = posterior.spec
    words = ["macrofin", "reweight", spec.study, "--spec", spec.name, "--outdir", str(args.out)]
    print(f"Report: {args.out / 'results' / 'report.html'}")
    print(f"To try another prior: {shlex.join(words)} --prior 'NAME: {{...}}'")


def _cores(text: str) -> int | None:
    return None if text == "all" else int(text)
