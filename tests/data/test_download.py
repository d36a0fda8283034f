"""Downloads, against a loopback server only."""

import hashlib
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pooch
import pytest

from macrofin.core.errors import DataError
from macrofin.data.download import download
from macrofin.data.sources import read_sources
from tests.data.invented import ERROR_PAGE, put

BILL = "fred/TB3MS.csv"


@pytest.fixture
def source(server):
    """The catalogue's entry for a file, with an address on the loopback server."""
    return lambda file, **changes: replace(
        read_sources()[file], address=f"{server.address}/{file}", **changes
    )


def test_a_download_is_kept_with_its_hash_and_vintage(source, invented_folder, tmp_path):
    content = download(source(BILL), tmp_path).read_bytes()
    record = json.loads((tmp_path / f"{BILL}.json").read_text())
    assert content == (invented_folder / BILL).read_bytes()
    assert record["sha256"] == hashlib.sha256(content).hexdigest()
    assert record["vintage"] == "observations to 2019-12"


def test_passing_faults_are_waited_out(source, server, invented_folder, tmp_path):
    server.faults += [
        (429, {"Retry-After": 7}, b""),
        (503, {}, b""),
        (200, {}, ERROR_PAGE),
        (200, {"Content-Length": 9999}, b"observation_date,TB3MS\n"),
    ]
    waits = []
    path = download(source(BILL), tmp_path, sleep=waits.append)
    assert waits == [7, 4, 8, 16]
    assert path.read_bytes() == (invented_folder / BILL).read_bytes()


@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        ((429, {"Retry-After": 10**6}, b""), "status 429", 5),
        ((200, {}, ERROR_PAGE), "web page", 5),
        ((200, {"Content-Length": 9999}, b"observation_date"), "transfer was cut off", 5),
        ((404, {}, b""), "status 404", 1),
    ],
)
def test_a_lasting_fault_keeps_the_old_copy(source, server, tmp_path, fault, cause, attempts):
    old = put(tmp_path, BILL, "the old copy")
    server.faults += [fault] * 5
    waits = []
    with pytest.raises(DataError, match=rf"TB3MS\.csv: .*{cause}.* by hand from http://127"):
        download(source(BILL), tmp_path, sleep=waits.append)
    assert len(server.requests) == attempts and sum(waits) <= 480
    assert old.read_text() == "the old copy"
    assert [p for p in tmp_path.rglob("*") if p.is_file() and p.suffix != ".lock"] == [old]


def test_a_pinned_hash_is_enforced(source, tmp_path):
    with pytest.raises(DataError, match="does not match the known hash"):
        download(source(BILL, sha256="0" * 64), tmp_path)
    assert not (tmp_path / BILL).exists()


def test_a_mirror_may_hold_frenchs_files_unpacked(source, server, tmp_path):
    file = "french/10_Industry_Portfolios_Wout_Div_CSV.zip"
    path = download(source(file), tmp_path, mirror=f"{server.address}/")
    assert path == tmp_path / file and server.requests[-1].endswith("Wout_Div.CSV")


def test_parallel_downloads_take_turns(source, tmp_path, monkeypatch):
    retrieve, busy, overlaps = pooch.retrieve, threading.Lock(), []

    def watched(*arguments, **options):
        overlaps.append(busy.locked())
        with busy:
            time.sleep(0.05)
            return retrieve(*arguments, **options)

    monkeypatch.setattr(pooch, "retrieve", watched)
    sources = [source(f"fred/DFII{years}.csv") for years in (5, 10, 20)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda each: download(each, tmp_path), sources))
    assert overlaps == [False] * 3
