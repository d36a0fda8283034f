"""Choose the subcommand, run it, and report a user's mistake without a traceback."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from macrofin.core.errors import MacrofinError

COMMANDS = {
    "init": "write a runnable copy of the workflow into a folder",
    "solve": "solve a model at the published parameters, or changed ones",
    "likelihood": "evaluate the log likelihood of a model of your own",
    "estimate": "estimate a model of your own, with its exhibits and report",
    "forecast": "forecast from a stored estimate, on new data and without chains",
    "reweight": "show the effect of a changed prior by reweighting stored draws",
    "compare": "say what differs between your run and the reference run",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run `macrofin` with these arguments, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="macrofin",
        description="Four macro-finance papers rebuilt from public data.",
        epilog="The estimations themselves run with `snakemake --cores all`.",
    )
    parser.add_argument("--version", action="version", version=f"macrofin {version('macrofin')}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        if words[:1] == [name]:  # the other subcommands' imports would cost seconds
            module = import_module(f"macrofin.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    try:
        status = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (MacrofinError, OSError) as error:
        print(f"macrofin: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status or 0
