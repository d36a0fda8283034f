"""`macrofin forecast RUN [--data FILE] [--given FILE] [--horizon N] --out DIR`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from macrofin.cli.reading import add_reading_arguments, reading_from
from macrofin.core.errors import ConfigError

if TYPE_CHECKING:
    from macrofin.analysis.runs import Run

_SHOWN_DATES, _SHOWN_VARIABLES = 8, 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("stored", metavar="RUN", type=Path, help="the --out of `macrofin estimate`, or an outdir")
    add("--out", metavar="DIR", type=Path, required=True, help="gets forecast.csv and a report")
    add("--data", metavar="FILE", type=Path, help="new or revised data; default: the run's own")
    add("--given", metavar="FILE", type=Path, help="a data file of future values to condition on")
    add("--by", metavar="SHOCK", nargs="+", help="the shocks that meet them; default: all")
    add("--horizon", metavar="N", type=int, default=20, help="periods after the data; default 20")
    add("--since", metavar="DIR", type=Path, help="an earlier --out to compare with; default: RUN")
    add("--exhibits", metavar="FILE", type=Path, help="YAML: variables, labels, units and groups")
    add("--draws", metavar="N", type=int, default=1000, help="of the posterior; default 1000")
    add("--study", metavar="NAME", help="if RUN holds several")
    add("--spec", metavar="S", help="if RUN holds several; default: baseline")
    add("--model", metavar="FILE", type=Path, help="the model's file, if it has been moved")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    # --help need not wait for Numba.
    from macrofin.analysis.dates import check_horizon
    from macrofin.analysis.forecasts import forecast_table
    from macrofin.analysis.new_data import earlier_round, with_data
    from macrofin.analysis.reports import data_of_round, write_forecast
    from macrofin.analysis.stored import read_run

    check_horizon(args.horizon)
    if (reading := reading_from(args)) and args.data is None:
        raise ConfigError("The options for reading the data need --data.")
    if args.by and args.given is None:
        raise ConfigError("--by names the shocks that meet the conditions, so it needs --given.")
    written = (args.out / "forecast.csv").resolve()
    for file in filter(None, (args.data, args.given)):
        if file.resolve() == written:
            raise ConfigError(f"The forecast would overwrite {file}. Name another --out.")
    stored = read_run(args.stored, args.study, args.spec, draws=args.draws, model=args.model)
    previous = earlier_round(stored, data_of_round(args.since)) if args.since else stored
    today = with_data(stored, args.data, reading) if args.data else stored
    options = {"given": args.given, "by": args.by, "previous": previous, "exhibits": args.exhibits}
    found = write_forecast(today, args.out, args.horizon, **options)

    if args.data or args.since:
        print(_news(previous, today))
    medians = forecast_table(found)["q50"].unstack(sort=False).rename_axis(index=None, columns=None)
    shown = medians.reindex(columns=today.observed.columns[:_SHOWN_VARIABLES]).dropna(how="all")
    print("Median forecasts, in the data's units:")
    print(shown[:_SHOWN_DATES].to_string(float_format="{:.5g}".format, na_rep=""), end="\n\n")
    if stored.posterior and not stored.posterior.converged:
        print(f"NOT CONVERGED: {'; '.join(stored.posterior.shortfalls)}.")
    print(f"Forecasts: {args.out / 'forecast.csv'}\nReport: {args.out / 'report.html'}")


def _news(previous: "Run", today: "Run") -> str:
    old, new = previous.observed.align(today.observed)
    counts = {
        "new": old.isna() & new.notna(),
        "revised": old.notna() & new.notna() & (old != new),
        "withdrawn": old.notna() & new.isna(),
    }
    parts = [f"{n} {what}" for what, cells in counts.items() if (n := cells.sum().sum())]
    changes = (
        f"Values since the previous forecast: {', '.join(parts)}." if parts else "None is new."
    )
    return f"The data run to {today.dates[-1]}. {changes}\n"
