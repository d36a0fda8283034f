from benchmarks.harness import Result, record


def test_a_ratio_above_one_means_faster_and_a_rerun_replaces_its_row(tmp_path):
    table = tmp_path / "benchmarks.csv"
    record(Result("sweep", 1.0, 1.0, "sweeps per second"), table)
    record(Result("filter", 2.0, 30.0, "milliseconds"), table)
    record(Result("sweep", 500.0, 10.0, "sweeps per second"), table)
    assert table.read_text().splitlines() == [
        "benchmark,ours,peer,unit,ratio",
        "filter,2,30,milliseconds,15",
        "sweep,500,10,sweeps per second,50",
    ]
