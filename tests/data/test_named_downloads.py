"""Series by name, through pandas-datareader, against a loopback server only."""

import hashlib
import json
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest

from macrofin.core.errors import DataError
from macrofin.data import named_download, transfer
from macrofin.data.model_data import read_model_data, refresh
from tests.data.invented import ERROR_PAGE, fred_csv, put, zipped
from tests.data.test_recipes import MARKET, factors

MONTHS = pd.period_range("1950-01", periods=6, freq="M")
RATES = fred_csv("RATE", MONTHS, [1, 2, 3, 4, 5, 6]).encode()
STORED = "data/raw/fred/RATE.csv"


@pytest.fixture(autouse=True)
def provider(server, monkeypatch):
    """The server, which gets every request. It notes the addresses meant, and the waits."""

    def redirected(address):
        server.meant.append(address)
        return transfer.fetch(server.address + urlsplit(address).path)

    server.meant, server.waits = [], []
    monkeypatch.delenv("MACROFIN_DATA_MIRROR", raising=False)
    monkeypatch.setattr(named_download, "fetch", redirected)
    monkeypatch.setattr(named_download, "sleep", server.waits.append)
    return server


@pytest.fixture
def recipe(tmp_path):
    return put(tmp_path, "data.yaml", "series: {x: {fred: RATE}}")


def values(recipe):
    return read_model_data(recipe, ["x"]).frame["x"].tolist()


def test_a_download_is_whole_and_is_kept_until_new_data_are_asked_for(recipe, provider, tmp_path):
    provider.faults += [(200, {}, RATES), (200, {}, RATES + b"1950-07-01,7\n")]
    assert values(recipe) == values(recipe) == [1, 2, 3, 4, 5, 6]
    assert provider.meant == ["https://fred.stlouisfed.org/graph/fredgraph.csv?id=RATE"]
    record = json.loads((tmp_path / f"{STORED}.json").read_text())
    assert record["sha256"] == hashlib.sha256(RATES).hexdigest()
    assert abs(pd.Timestamp(record["retrieved"]) - pd.Timestamp.now("UTC")) < pd.Timedelta(hours=1)
    refresh(recipe)
    assert values(recipe)[-1] == 7


def test_frenchs_library_is_asked_over_https(provider, tmp_path):
    provider.faults += [(200, {}, zipped(factors())[:-30]), (200, {}, zipped(factors()))]
    recipe = put(tmp_path, "data.yaml", "series: {x: {french: Factors, column: Mkt-RF}}")
    np.testing.assert_array_equal(values(recipe), MARKET)
    library = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp"
    assert provider.meant == [f"{library}/Factors_CSV.zip"] * 2


def test_passing_faults_are_waited_out(recipe, provider):
    provider.faults += [(429, {"Retry-After": 7}, b""), (503, {}, b""), (200, {}, b"")]
    provider.faults += [(200, {"Content-Length": 999}, RATES[:40]), (200, {}, RATES)]
    assert values(recipe) == [1, 2, 3, 4, 5, 6] and provider.waits == [7, 4, 8, 16]


@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        ((404, {}, b""), "status 404", 1),
        ((403, {}, ERROR_PAGE), "status 403", 1),
        ((500, {}, b""), "status 500", 5),
        ((200, {}, b""), "empty", 5),
        ((200, {}, ERROR_PAGE), "web page", 5),
        ((200, {}, b"observation_date,RATE\n"), "no observations", 5),
        ((200, {}, RATES[:-1]), "cut off", 5),
        ((200, {}, RATES.replace(b"RATE", b"GDP")), "it holds 'GDP', and not RATE", 5),
    ],
)
def test_a_failure_says_where_to_put_the_file(recipe, provider, tmp_path, fault, cause, attempts):
    provider.faults += [fault] * 5
    with pytest.raises(DataError, match=rf"RATE\.csv: .*{cause}.* by hand from https://fred"):
        values(recipe)
    assert len(provider.requests) == attempts and not (tmp_path / STORED).exists()


def test_a_failed_refresh_keeps_the_old_copy(recipe, provider):
    provider.faults += [(200, {}, RATES), (404, {}, b"")]
    before = values(recipe)
    with pytest.raises(DataError, match="status 404"):
        refresh(recipe)
    assert values(recipe) == before


def test_a_file_placed_by_hand_is_never_replaced(recipe, provider, tmp_path, caplog):
    put(tmp_path, STORED.lower().replace("rate", "Rate"), "DATE;RATE\n1950-01;0,5\n1950-02;1,5\n")
    refresh(recipe)
    assert values(recipe) == [0.5, 1.5] and not provider.requests
    assert "placed by hand" in caplog.text
