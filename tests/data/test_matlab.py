"""MATLAB's files, and scripts of plain assignments, which are parsed and never run."""

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from macrofin.core.errors import DataError
from macrofin.data.model_data import read_model_data
from macrofin.data.panels import label
from tests.data.invented import put

Y, Z = np.array([0.3, np.nan, -1.1]), np.array([1703.0, 1704.0, 1705.0])
SCRIPT = "data = [\n0.3 1703\nNaN 1704\n-1.1 1705\n];\ny = data(:,1);\nz = data(:, 2);\n"


def check(path):
    frame = read_model_data(path, ["y", "z"]).frame
    np.testing.assert_array_equal(frame.to_numpy().T, [Y, Z])
    return frame


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"y": Y, "z": Z}, {"format": "4"}),
        ({"y": Y, "z": Z}, {"oned_as": "column", "do_compression": True}),
        ({"longer": np.ones(9), "title": "US", "y": Y, "z": Z.astype("int16"), "beta": 0.99}, {}),
        ({"data": {"y": Y, "z": Z}}, {}),
    ],
)
def test_a_binary_file(tmp_path, variables, options):
    savemat(tmp_path / "data.mat", variables, **options)
    check(tmp_path / "data.mat")


def test_version_7_3(tmp_path):
    with h5py.File(path := tmp_path / "data.mat", "w", userblock_size=512) as file:
        file["y"], file["z"] = Y[None], Z[:, None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    check(path)


@pytest.mark.parametrize(
    ("start", "first"), [("1984Q2", "1984Q2"), ("1984Y", "1984"), ("1Y", "0001")]
)
def test_dynares_dated_series(tmp_path, start, first):
    names = np.array(["z", "y"], dtype=object)
    savemat(tmp_path / "data.mat", {"DATA__": np.c_[Z, Y], "NAMES__": names, "INIT__": start})
    assert label(check(tmp_path / "data.mat").index[0]) == first


@pytest.mark.parametrize(
    "text",
    [
        SCRIPT,
        "\ufeffclear all; close all\r\n" + SCRIPT.replace("\n", " % it's a note; y = 1\r\n"),
        SCRIPT + "%{\ny = [1 2 3];\n%}\nmean_y = mean(y);\nplot(y)\n",
        "y = [3e-1, nan, ...\n -1.1D0]'; z = [1703; 1704; 1705]",
        "all = [9 .3 NaN -1.1]; y = all(2:end); z = [1703 1704 1705].';",
        "# name: y\n# type: matrix\n# rows: 3\n# columns: 1\n 0.3\n NaN\n -1.1\n\n\n"
        "# name: z\n# type: matrix\n# rows: 1\n# columns: 3\n 1703 1704 1705\n",
    ],
)
def test_a_script(tmp_path, text):
    check(put(tmp_path, "data.m", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SCRIPT + "y = 100 * y;", "line 8: y is computed"),
        (SCRIPT + "y(2) = 0;", "line 8: y is computed"),
        (SCRIPT + "y += 1;", "line 8: 'y .= 1' is no plain assignment"),
        (SCRIPT.replace("y =", "data = log(data);\ny ="), "line 6: data is computed"),
        (SCRIPT + "if 0\ny = [1 2 3];\nend", "line 8: 'if 0' is no plain assignment"),
        ("load other.mat\n" + SCRIPT, "line 1: .* scripts are not run"),
        ("y = [1 - 2, 3]; z = [1 2];", "'-' is not a plain number"),
        (SCRIPT.replace("NaN ", ""), "row 2 has 1 numbers"),
        (SCRIPT[:20], "line 1: a bracket is not closed"),
        ("y = [1 2 3]; z = [1 2];", "y has 3 values and z has 2"),
        ("y = [1 2 3]; x = y;", "data.m: there is no column 'z'"),
    ],
)
def test_what_cannot_be_known_without_running_it_is_refused(tmp_path, text, message):
    with pytest.raises(DataError, match=message):
        check(put(tmp_path, "data.m", text))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("kept", [20, 130, 150, -5])
def test_a_binary_file_that_is_cut_off(tmp_path, kept, compressed):
    savemat(path := tmp_path / "data.mat", {"y": Y, "z": Z}, do_compression=compressed)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(DataError, match=r"data\.mat"):
        check(path)
