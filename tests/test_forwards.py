"""Every forwarded import leads to the very module or function that stands at its new place."""

import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from airsmodis.forwards import FORWARDS


@pytest.mark.parametrize(("old", "new"), FORWARDS.items())
def test_it_is_the_same_object(old, new):
    package, name = old.rsplit(".", 1)
    names = {}
    exec(f"from {package} import {name}", names)
    assert names[name] is resolve_name(new)
    if ":" not in new:
        assert import_module(old) is names[name]
        assert names[name].__spec__.name == new


@pytest.mark.parametrize(
    "line", ["import airsmodis.plan.nothing", "from airsmodis.formats.airs import nothing"]
)
def test_an_unknown_name_is_still_an_error(line):
    with pytest.raises(ImportError, match="nothing"):
        exec(line)


def test_the_command_that_pip_installed_for_an_earlier_release_starts_without_numpy():
    code = "import sys; sys.modules['numpy'] = None; from airsmodis.cli import main; main(['--help'])"
    assert "correct" in subprocess.check_output([sys.executable, "-c", code], text=True)
