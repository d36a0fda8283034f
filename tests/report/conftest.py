"""One report on a toy paper, beside a model that an earlier run left."""

import pytest

from macrofin.report import figures
from macrofin.report.claims import Claim, Region
from macrofin.report.exhibits import Exhibits
from macrofin.report.findings import Finding
from macrofin.report.markup import literal
from macrofin.report.page.build import write_report
from macrofin.report.posterior_tables import write_posterior_tables
from macrofin.report.published import Published
from macrofin.report.record import read_records
from macrofin.report.scorecard import Score, Turn, as_csv, score
from macrofin.report.summary import Tally
from tests.report.examples import AWKWARD, SCRIPT, awkward_table, files, posterior, reference, run

PUBLISHED = [
    Published("toy", "table_1", "panel/rho", "data", "data", "share", "0.52"),
    Published("toy", "table_1", "other/se", "data", "data", "other", "7.77"),
    Published("toy", "text", SCRIPT, "value", "data", "other", "3"),
    Published("toy", "text", "mean", "value", "data", "other", "3"),
    *(Published("toy", "text", f"{i}", "t", "data", "other", "1.0") for i in range(120)),
]


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("report")


@pytest.fixture(scope="package")
def posteriors(folder):
    return [posterior(folder / "good.nc", "good", 4), posterior(folder / "stuck.nc", "<i>&%_", 2)]


@pytest.fixture(scope="package")
def page(folder, posteriors):
    paths, good = files(folder, ["table_1", "further"], ["figure_1"]), posteriors[:1]
    with Exhibits(paths, run()) as out:
        out.table("table_1", awkward_table(), good)
        out.table("further", awkward_table())
        out.figure("figure_1", figures.panels()[0])
        out.numbers("text", {("mean", "value"): 9.0} | {(f"{i}", "t"): 2.0 for i in range(120)})
        out.state(Claim("Growth is persistent", True, r"$\rho$ is 0.5", gist="growth persists"))
        out.state(Claim("Growth is smooth", False, "It is not.", gist="growth is smooth"), good)
        out.state(Claim(SCRIPT, False, "It is not.", gist=literal(AWKWARD)), posteriors[1:])
        region = Region("sensitivity", "rho", low=0.9)
        out.state(Claim("Rho is high", True, "It is.", gist="rho is high", region=region))
        cells = {("other/se", "data"): 7.7, ("panel/rho", "data"): 0.123456}
        out.trial("table_1", cells, SCRIPT, "a rule", cause=AWKWARD)
    chains = [folder / "good.nc", folder / "stuck.nc"]
    generic = files(folder, [f"posterior_{p.spec.name}" for p in posteriors], job="generic")
    write_posterior_tables(chains, {"mu": r"$\mu$"}, generic, run())
    with Exhibits([folder / "mine.json"], run() | {"study": "mine"}) as out:
        out.summary("My model fits.")
    card = score(PUBLISHED, read_records(paths[-1:]))
    tables = {
        "scorecard": as_csv(Score, card.scores),
        "findings": as_csv(Finding, card.findings),
        "trials": as_csv(Turn, card.turns),
        "summary": as_csv(Tally, card.summary),
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    (folder / "config.yaml").write_text(f"label: {SCRIPT}")
    write_report(
        studies={
            "toy": {"label": "Toy", "title": "Toys", "citation": "A paper (2000)"},
            "mine": {"label": "Earlier", "is_paper": False},
        },
        records=[paths[-1], generic[-1], folder / "mine.json"],
        figures=[paths[2]],
        posteriors=chains,
        **{name: folder / f"{name}.csv" for name in tables},
        reference=reference(folder / "reference"),
        unchecked=["mine"],
        configuration=folder / "config.yaml",
        graphs={"toy": [["sample_chain", "combine_chains"]]},
        seed=12345,
        draft=False,
        destination=folder / "report.html",
    )
    return (folder / "report.html").read_text(encoding="utf-8")
