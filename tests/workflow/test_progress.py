"""The share of the work, the time left, and the closing lines."""

from macrofin.pipeline.announcements import outcome
from macrofin.pipeline.progress import Progress


def test_one_long_job_outweighs_many_short_ones():
    progress = Progress({0: 900.0, **dict.fromkeys(range(1, 11), 10.0)}, slots=1)
    progress.started[0] = 0.0
    progress.end(0, 900.0)
    assert progress.line(900.0) == "90% of the work, about 2 min left"


def test_the_time_left_follows_the_machines_speed_and_its_cores():
    progress = Progress(dict.fromkeys(range(10), 3000.0), slots=2)
    progress.started |= {0: 0.0, 1: 0.0}
    for job in (0, 1):
        progress.end(job, 6000.0)
    assert progress.line(6000.0) == "20% of the work, about 399 min left"


def test_no_number_of_cores_shortens_the_longest_job():
    progress = Progress({0: 600.0, 1: 6.0}, slots=64, started={0: 0.0})
    assert progress.line(120.0) == "20% of the work, about 8 min left"


def test_the_run_ends_with_what_has_not_converged_and_the_report(tmp_path):
    table, report = tmp_path / "results" / "diagnostics.csv", tmp_path / "results" / "report.html"
    table.parent.mkdir()
    table.write_text("study,spec,converged\ntoy,good,True\ntoy,bad,False\n")
    assert outcome([report, table], draft=False) == [
        "NOT CONVERGED: toy/bad. Their exhibits say so.",
        f"The report: {report.resolve()}",
    ]
    assert "draft" in outcome([table], draft=True)[0]
    assert outcome([], draft=False) == []
