"""Each mistake is refused with its file, its key and, for a name, the nearest valid one."""

import pytest

from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.config.overrides import retype
from macrofin.config.places import Place
from macrofin.config.values import check_like
from macrofin.config.yaml_files import parse_yaml
from macrofin.core.errors import ConfigError
from macrofin.pipeline.checks import check_project


def load(tmp_path, text):
    path = tmp_path / "mine.yaml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    project = load_project(packaged_root(), [path], {"only": ["long_run_risks"]})
    check_project(project)
    return project


def refusal(tmp_path, text):
    with pytest.raises(ConfigError) as caught:
        load(tmp_path, text)
    assert "mine.yaml: " in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sead: 1", "unknown key 'sead'; the nearest valid one is 'seed'"),
        ("seed: -1", "seed: -1 is less than the minimum of 0"),
        ("seed: 1.0", "seed: expected a whole number, found 1.0"),
        ("preset: quik", "preset: unknown value 'quik'; the nearest valid one is 'quick'"),
        ("only: [long_run_risk]", "only: unknown study 'long_run_risk'; the nearest valid one"),
        ("studies: {lrr: {}}", "studies: unknown study 'lrr'"),
        ("studies: {long_run_risks: {prior: {}}}", "the nearest valid one is 'priors'"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' repeats that on line 1"),
        ("seed: [1\ndata: x", "line 2: "),
        ("- seed", "expected a mapping"),
        ("studies:\n\tx: 1", "line 2: found character that cannot start any token. Indent with"),
        (b"data: \xe9t\xe9", "not YAML text in UTF-8"),
    ],
)
def test_top_level(tmp_path, text, expected):
    assert expected in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("extends: generalised", "extends: unknown spec 'generalised'; the nearest valid one is"),
        ("extends: mine", "a circle: mine extends mine"),
        ("priors: {pis: {fixed: 1}}", "priors: unknown parameter 'pis'; the nearest valid one"),
        ("priors: {psi: 1.5}", "priors.psi: expected a mapping"),
        ("priors: {psi: {dist: gamma, q05: 3, q95: 1}}", "psi: q05 (3) must be below q95 (1)"),
        ("priors: {psi: {dist: gamma, q05: -1, q95: 1}}", "psi: q05 (-1) must lie strictly"),
        ("priors: {psi: {dist: gama, mean: 1, sd: 1}}", "did you mean gamma?"),
        ("priors: {psi: {fixed: 1e-3}}", "psi.fixed: YAML reads '1e-3' as text"),
        ("priors: {psi: {fixed: 1}, psi: {fixed: 2}}", "the key 'psi' repeats"),
        ("extends: cash_flows, priors: {psi: {fixed: 1}}", "has no parameter 'psi'"),
        ("model: {varient: benchmark}", "unknown switch 'varient'; the nearest valid one is"),
        ("model: {variant: benchmarks}", "variant: unknown value 'benchmarks'; the nearest"),
        ("sampler: {draw: 10}", "unknown key 'draw'; the nearest valid one is 'draws'"),
        ("sampler: {draws: 1e4}", "draws: YAML reads '1e4' as text, not as a number; write 10000"),
        ("sampler: {draws: 0}", "draws: 0 is less than the minimum of 1"),
        ("sampler: {method: nut}", "unknown method 'nut'; the nearest valid one is 'nuts'"),
        ("sampler: {method: nuts, particles: 9}", "unknown option of nuts 'particles'"),
        ("sampler: {target_accept: 9e-1}", "target_accept: YAML reads '9e-1' as text"),
        ("sampler: {target_accept: .nan}", "NaN is not a usable number"),
        ("sampler: {target_accept: 80}", "target_accept: 80 is greater than or equal to the"),
        ("sample: {start: 1900-01}", "sample.start: 1900-01 is outside the data"),
        ("sample: {end: 2999-01}", "sample.end: 2999-01 is outside the data"),
        ("sample: {start: 1959Q1}", "expected a month, such as 1959-01, found '1959Q1'"),
        ("sample: {start: 1959-01-31}", "expected a month"),
        ("sample: {start: 1990-01, end: 1980-01}", "1990-01, is not before 1980-01"),
        ("series: {real_rates: {file: a.csv}}", "unknown series 'real_rates'; the nearest"),
        ("series: {real_rate: {column: r}}", "it needs a source: `file`"),
        ("published: generalised", "the nearest valid one is 'generalized'"),
    ],
)
def test_spec(tmp_path, spec, expected):
    spec = spec if "extends" in spec else f"extends: generalized, {spec}"
    text = f"studies: {{long_run_risks: {{specs: {{mine: {{{spec}}}}}}}}}"
    assert expected in refusal(tmp_path, text)


@pytest.mark.parametrize("name", ["../up", "a b", "a<b", "a.b", "a\\n"])
def test_a_spec_name_must_be_a_plain_file_name(tmp_path, name):
    text = f'studies: {{long_run_risks: {{specs: {{"{name}": {{extends: cash_flows}}}}}}}}'
    assert "becomes a file name" in refusal(tmp_path, text)


def test_a_misspelt_spec_is_not_taken_for_a_new_one(tmp_path):
    text = "studies: {long_run_risks: {specs: {generalised: {sampler: {draws: 10}}}}}"
    assert "the nearest valid one is 'generalized'" in refusal(tmp_path, text)


def test_settings_follow_the_keys_and_types_of_their_defaults():
    default = {"simulation": {"samples": 100, "step": 0.5}}
    check_like({"simulation": {"step": 1}}, default, Place("file"))
    for bad, expected in [
        ({"sample": 1}, "file: simulation: unknown key 'sample'; the nearest valid one is 'samp"),
        ({"samples": 1.5}, "simulation.samples: expected a whole number"),
        ({"samples": -1}, "simulation.samples: expected a count"),
        ({"samples": True}, "simulation.samples: expected a whole number"),
    ]:
        with pytest.raises(ConfigError, match=expected):
            check_like({"simulation": bad}, default, Place("file"))


@pytest.mark.parametrize("text", ["1e-3", "1e-7", "2.5e8", "1E+30", "-3e-12"])
def test_the_spelling_offered_for_an_exponent_is_read_as_that_number(text):
    with pytest.raises(ConfigError) as caught:
        check_like(parse_yaml(text, "file"), 0.5, Place("file"))
    offered = str(caught.value).split("write ")[1].split()[0]
    assert parse_yaml(offered, "file") == float(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(tmp_path, encoding):
    assert load(tmp_path, "# é\r\nseed: 7\r\n".encode(encoding)).seed == 7


def test_the_command_line_gives_the_same_values_as_a_file():
    from snakemake.cli import parse_config

    overlay = "{a: {draws: 10, sd: 1.0e-3, mean: -0.5, start: 1959-01, x: true, file: 'a: b.csv'}}"
    given = retype(parse_config([f"studies={overlay}", "outdir=2024"]))
    assert given == {"studies": parse_yaml(overlay, "file"), "outdir": "2024"}
