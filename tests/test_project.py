"""Rules that the source tree keeps: the direction of imports, the pins and the generated pages."""

import ast
import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from airsmodis.workflow.provenance.code import CodeIndex, imported_names
from airsmodis.workflow.settings.reading import read_yaml
from airsmodis.workflow.study_files import study_names
from tests.workflow.runs import ROOT

LIBRARY = ROOT / "lib"
MODULES = sorted(LIBRARY.rglob("*.py"))
SCRIPTS = sorted((ROOT / "workflow/scripts").glob("*.py"))
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
DEPENDENCIES = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
PIN_LINES = (ROOT / "envs/requirements.txt").read_text().splitlines()
PLATFORMS = {
    "Linux": {"sys_platform": "linux", "platform_machine": "x86_64"},
    "Mac": {"sys_platform": "darwin", "platform_machine": "arm64"},
}


def imports(path):
    package = path.parent.relative_to(LIBRARY).parts if path.is_relative_to(LIBRARY) else ()
    return {name for node in ast.walk(ast.parse(path.read_bytes())) for name in imported_names(node, package)}


def test_every_study_is_listed_and_run_by_the_tests():
    names = study_names(ROOT)
    assert sorted(names) == sorted(path.parent.name for path in LIBRARY.glob("airsmodis/studies/*/plan.py"))
    assert set(names) <= read_yaml(ROOT / "config/tiny.yaml").keys()


def test_only_the_simulators_scripts_reach_it():
    index = CodeIndex(ROOT)
    reaching = [
        path.stem for path in SCRIPTS if "lib/airsmodis/simulation/__init__.py" in index.closure(path)
    ]
    assert reaching
    assert [name for name in reaching if not name.startswith(("simulate_", "survey_"))] == []


def test_every_package_imported_is_declared():
    tops = {name.split(".")[0] for path in MODULES + SCRIPTS for name in imports(path)}
    providers = packages_distributions()
    declared = DEPENDENCIES | {"cycler"}  # matplotlib's own
    foreign = tops - set(sys.stdlib_module_names) - {"airsmodis"}
    assert {top for top in foreign if not declared & set(map(canonicalize_name, providers[top]))} == set()


def required_on(platform, lines):
    requirements = map(Requirement, lines)
    return [each for each in requirements if not each.marker or each.marker.evaluate(PLATFORMS[platform])]


def pins_on(platform, lines):
    return {each.name: str(each.specifier).removeprefix("==") for each in required_on(platform, lines)}


@pytest.mark.parametrize("platform", PLATFORMS)
def test_pins_are_exact_and_meet_the_declared_ranges(platform):
    assert [line for line in PIN_LINES if not re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; [^/]+)?", line)] == []
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    pins = pins_on(platform, PIN_LINES)
    for requirement in required_on(platform, PROJECT["dependencies"] + extras):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, requirement


@pytest.mark.parametrize("platform", PLATFORMS)
def test_conda_environment_is_held_to_the_pins(platform):
    environment = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    assert environment["channels"] == ["conda-forge"]  # behind a mirror, conda takes nodefaults for a channel
    *conda, pip = environment["dependencies"]
    assert conda == [f"python={PROJECT['requires-python'].removeprefix('>=')}", "pip"]
    versions = pins_on(platform, pip["pip"])
    assert versions.items() <= pins_on(platform, PIN_LINES).items()
    assert versions.keys() >= DEPENDENCIES


@pytest.mark.parametrize("page", ["configuration.md", pytest.param("figures.md", marks=pytest.mark.slow)])
def test_generated_page_is_current(page):
    render = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"][page]
    assert (ROOT / "docs" / page).read_text(encoding="utf-8") == render(), "run `make docs`"


def test_links_in_the_manual_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "results/README.md", *ROOT.glob("docs/*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    ]
    assert links
    assert [f"{page.name}: {link}" for page, link in links if not (page.parent / link).exists()] == []
