import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from macrofin.report import shapes
from macrofin.report.figures import panels, save_figure
from macrofin.report.status import Status
from tests.report.examples import AWKWARD


@pytest.fixture
def axes():
    return panels()[1][0]


def test_periods_stand_at_their_middles():
    assert shapes.years(pd.period_range("1960Q1", periods=2, freq="Q")).tolist() == [
        1960.125,
        1960.375,
    ]
    assert shapes.years(pd.period_range("1929", periods=1, freq="Y")).tolist() == [1929.5]


def test_recession_bars_cover_whole_periods_up_to_the_ends(axes):
    shapes.recession_bars(
        axes, pd.Series([1, 0, 0.3, 0.7, 1], pd.period_range("2000Q1", "2001Q1", freq="Q"))
    )
    spans = [tuple(path.get_extents().intervalx) for path in axes.collections[0].get_paths()]
    assert spans == [(2000.0, 2000.25), (2000.75, 2001.25)]


def test_bands_and_boxes_span_the_central_draws(axes):
    draws = np.outer(np.arange(101), [1, 2])
    shapes.band(axes, [0, 1], draws)
    assert axes.lines[0].get_ydata().tolist() == [50, 100]
    assert axes.collections[0].get_paths()[0].get_extents().intervaly == pytest.approx([5, 190])
    shapes.boxes(axes, ["a", "b"], draws)
    assert axes.patches[1].get_bbox().intervaly == pytest.approx([10, 190])


def test_density_is_close_to_the_true_one(axes):
    shapes.density(axes, np.random.default_rng(0).normal(2, 0.5, 50_000))
    x, y = axes.lines[0].get_data()
    assert y == pytest.approx(norm.pdf(x, 2, 0.5), abs=0.03)


def test_a_figure_shows_its_status_and_is_the_same_each_time(tmp_path):
    for name in ("first", "second"):
        figure, _ = panels()
        save_figure(figure, tmp_path / name, Status(unconverged=(AWKWARD,)))
    assert figure.get_suptitle().startswith("NOT CONVERGED: <b>a_1")
    for suffix in (".pdf", ".png"):
        assert len({path.read_bytes() for path in tmp_path.glob("*" + suffix)}) == 1


def test_a_figure_has_its_caption_and_its_numbers_beside_it(tmp_path):
    figure, (left, right) = panels(1, 2)
    left.set_title(r"Growth, $\rho$")
    shapes.band(left, [1, 2], np.outer(np.arange(101), [1, 2]), label="=M")
    left.axhline(0)
    right.bar(["a", "b"], [3, -4], label="Data")
    save_figure(figure, tmp_path / "f", Status(draft=True), r"The path of $\rho$ in table_2.")
    assert (tmp_path / "f.txt").read_text("utf-8").startswith("The path of ρ in Table 2. [DRAFT")
    lines = (tmp_path / "f.csv").read_text("utf-8").replace(",DRAFT: shortened run", "")
    assert lines.splitlines() == [
        "panel,series,kind,x,y,low,high,name,status",
        '"1: Growth, ρ",\'=M: median,line,1,50,,,',
        '"1: Growth, ρ",\'=M: median,line,2,100,,,',
        '"1: Growth, ρ",\'=M: 90% band,band,1,,5,95,',
        '"1: Growth, ρ",\'=M: 90% band,band,2,,10,190,',
        "2,Data,bar,0,,0,3,a",
        "2,Data,bar,1,,0,-4,b",
    ]
