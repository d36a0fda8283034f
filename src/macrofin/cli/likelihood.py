"""`macrofin likelihood MODEL [--data FILE] [--set NAME=VALUE ...] [--json]`."""

import argparse
import json
from pathlib import Path

from macrofin.cli import model_options
from macrofin.cli.reading import add_reading_arguments, reading_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    model_options.add_model_options(
        parser, "a parameter's value; may be repeated", "YAML, for the log prior and fixed values"
    )
    model_options.add_json(parser)
    add_reading_arguments(parser)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", type=Path, help=model_options.MODEL)
    meaning = "a table with a column an observable, or a YAML file that builds one"
    parser.add_argument("--data", metavar="FILE", type=Path, help=meaning)


def run(args: argparse.Namespace) -> None:
    # --help need not wait for Numba
    from macrofin.data.spec_panels import collected_warnings
    from macrofin.inference.priors import PriorSet
    from macrofin.models.file_data import observe
    from macrofin.models.file_priors import log_prior
    from macrofin.models.likelihood import likelihood_of

    file, reading = model_options.model_file_from(args), reading_from(args)
    parameters, priors = model_options.parameters_from(args, file)
    priors = priors or PriorSet({}, {})
    with collected_warnings(silent=True) as warnings:
        model, data, _, located = observe(file, parameters, args.data, reading)
    model_options.notify([*located.notices, *warnings])
    for name in (name for name in priors.free if name not in model.fixed):
        raise model.source.error(f"{args.priors} has a prior for {name}, which has no value here.")
    found = {"log_likelihood": likelihood_of(model, data.frame)}
    if (prior := log_prior(priors, located.read, model.fixed)) is not None:
        found["log_prior"] = prior
    if args.json:
        print(json.dumps({name: model_options.finite(value) for name, value in found.items()}))
    else:
        print("\n".join(f"{name:<14}  {value:.6f}" for name, value in found.items()))
