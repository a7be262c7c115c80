"""Settings as users save and mistype them."""

import json
import re
from datetime import date
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from airsmodis.errors import InputError
from airsmodis.workflow.settings.load import config_files, load_config
from airsmodis.workflow.settings.reading import read_yaml
from airsmodis.workflow.settings.schema import conform, read_schema, schema_keys

ROOT = Path(__file__).resolve().parents[3]
SHIPPED = sorted((ROOT / "config").glob("*.yaml"))
SCHEMA = read_schema(ROOT)


@pytest.fixture
def load(tmp_path):
    def load(text, name="mine.yaml", **overrides):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_config(ROOT, [path], overrides)

    return load


def places(value):
    """Each (container, key) in nested settings."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from places(item)


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
class TestShipped:
    def test_loads_as_json_and_again_unchanged(self, path, load):
        settings = load_config(ROOT, [path], {})
        assert load(json.dumps(settings, allow_nan=False)) == settings

    @pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
    def test_as_windows_saves_it(self, path, load, encoding):
        saved = path.read_text().replace("\n", "\r\n").encode(encoding)
        assert load(saved, path.name) == load_config(ROOT, [path], {})

    def test_every_mistyped_key_gets_the_right_suggestion(self, path):
        settings = read_yaml(path)
        for mapping, key in list(places(settings)):
            if isinstance(key, str) and not key.isdigit():
                typo = key + key[-1]
                mapping[typo] = mapping.pop(key)
                with pytest.raises(InputError, match=f"{typo}: unknown key. Did you mean '{key}'"):
                    conform(settings, SCHEMA)
                mapping[key] = mapping.pop(typo)

    def test_dates_are_quoted_so_that_a_typo_gets_past_snakemakes_own_parser(self, path):
        values = (container[key] for container, key in places(yaml.safe_load(path.read_text())))
        assert [value for value in values if isinstance(value, date)] == []

    def test_every_mistyped_date_names_its_key(self, path):
        settings = read_yaml(path)
        dated = [(c, key) for c, key in places(settings) if re.match(r"\d{4}-\d\d-\d\d", str(c[key]))]
        assert dated
        for container, key in dated:
            good = container[key]
            container[key] = f"{good[:8]}32{good[10:]}"
            with pytest.raises(
                InputError, match=rf"^\w+\.[\w.\[\]]+: '{good[:8]}32' is not a date.*mean {good[:8]}"
            ):
                conform(settings, SCHEMA)
            container[key] = good


def test_shipped_configs_write_to_different_folders():
    assert len({load_config(ROOT, [path], {})["run"] for path in SHIPPED}) == len(SHIPPED)


def test_every_key_is_described():
    assert [key for key, node in schema_keys(SCHEMA) if not node.get("description")] == []


def test_defaults_are_filled_and_studies_stay_out(load):
    settings = load("nonuniform:\n")
    assert settings["correction"]["method"] == "paper"
    assert settings["nonuniform"]["channel"] == 776
    assert "uniform" not in settings


@pytest.mark.parametrize(
    ("name", "run"), [("config.yaml", "config"), ("Demo.yml", "custom"), ("a b.yaml", "a-b")]
)
def test_a_config_without_a_run_spares_the_demo(load, name, run):
    assert load("source: simulated", name)["run"] == run


def test_the_demo_is_read_only_when_no_file_is_named(tmp_path):
    assert config_files(ROOT, [], {"run": "x"}) == [ROOT / "config/config.yaml"]
    assert config_files(ROOT, [tmp_path / "a"], {"configfile": tmp_path / "b"}) == [
        tmp_path / "a",
        tmp_path / "b",
    ]


def test_overrides_merge_and_take_their_types(load):
    # Snakemake hands nested --config values over as text.
    settings = load(
        "simulation: {seed: 3}", run=2014, simulation={"short_scans": "5", "identical_tophats": "yes"}
    )
    simulation = settings["simulation"]
    assert (settings["run"], simulation["seed"], simulation["short_scans"]) == ("2014", 3, 5)
    assert simulation["identical_tophats"] is True


@pytest.mark.parametrize(
    "typed",
    [
        "2014-05-01.020",
        "2014-05-01.20",
        "2014.05.01.020",
        "20140501.020",
        "2014/5/1 20",
        "1 May 2014 G20",
        "AIRS.2014.05.01.020.L1B.AIRS_Rad.v5.0.22.0.G14122101010.hdf",
        "{date: 2014-05-01, granule: 020}",
    ],
)
def test_granule_spellings(load, typed):
    assert load(f"comparison:\n  granule: {typed}")["comparison"]["granule"] == "2014-05-01.020"


def test_granule_by_place(load):
    place = "{date: 14 Jan 2005, latitude: -10.2, longitude: 285, node: Descending}"
    assert load(f"comparison: {{granule: {place}}}")["comparison"]["granule"] == "2005-01-14.10S075W-night"


def test_days_and_numbers_that_look_octal(load):
    days = load("uniform: {days: [20020906, {date: 2004-02-18, granules: [010, 089, 3-4, 10]}]}")["uniform"][
        "days"
    ]
    assert (days[0]["date"], len(days[0]["granules"])) == ("2002-09-06", 240)
    assert days[1]["granules"] == [f"2004-02-18.{number}" for number in ("003", "004", "010", "089")]
    assert load("nonuniform: {channel: 0776}")["nonuniform"]["channel"] == 776
    assert load("uniform: {threshold_k: 2e-1}")["uniform"]["threshold_k"] == 0.2


def test_tabs_and_pasted_spaces(load):
    assert load("daily:\n\ttraining:\N{NO-BREAK SPACE}uniform") == load("daily: {training: uniform}")


def test_letter_case_and_a_lone_value_for_a_list(load):
    typed = load(
        "Source: Local\nARCHIVE: {Folders: ~/my data, keep-raw: No}\ncorrection: {geometry: Line_of_Sight}"
    )
    assert typed == load(f"source: local\narchive: {{folders: ['{Path.home()}/my data']}}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source: nassa", "source: 'nassa' is not valid. Did you mean 'nasa'?"),
        ("method: paper", "method: unknown key. Did you mean 'correction.method'?"),
        ("run: ../up", "run: '../up' is not valid."),
        ("uniform: {threshold_k: 9}", "uniform.threshold_k: 9.0 is not valid. Give at most 0.5."),
        ("uniform: {threshold_k: nan}", "uniform.threshold_k: 'nan' is not valid. Give a number."),
        ("uniform: {days: [01/02/2014]}", "uniform.days[0]: '01/02/2014' reads two ways."),
        ("uniform: {days: [2004-18-02]}", "Did you mean 2004-02-18?"),
        ("uniform: {days: [2004-02-30]}", "Did you mean 2004-02-29?"),
        ("uniform: {days: [1902-09-06]}", "uniform.days[0]: 1902-09-06 is before Aqua's launch"),
        (
            "daily: {day: {date: 2014-04-01, granules: [241]}}",
            "daily.day.granules: '241' is not a granule number",
        ),
        ("comparison: {granule: 2014-05-01}", "comparison.granule: '2014-05-01' is not a granule."),
        ("correction: {granules: [2014-05-01.300]}", "correction.granules[0]: '300' is not a granule number"),
        ("boresight: {}", "boresight.granule: missing."),
        ("uniform: yes", "uniform: 'yes' is not valid. Give indented"),
        ("run: a\nrun: b", "line 2: the key 'run' is given twice"),
        ("daily:\n\tday: 1\n  training: auto", "mine.yaml, line 2"),
        ("run: !!python/name:os.system", "mine.yaml, line 1"),
        ("# nothing", "holds no settings"),
        ("a: &a [*a]", "expands to more than"),
    ],
)
def test_mistakes_are_named(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(text)


SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=12)
NAMES = st.sampled_from(["date", "granules", "granule", "node", "latitude", "35", "first"])
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner), max_leaves=5
)


@given(VALUES)
def test_any_value_of_any_key_is_taken_or_refused_plainly(value):
    for key, node in schema_keys(SCHEMA):
        try:
            settings = conform({"key": value}, {"type": "object", "properties": {"key": node}})
        except InputError as error:
            assert str(error).startswith("key"), key
        else:
            assert json.loads(json.dumps(settings, allow_nan=False)) == settings, key
