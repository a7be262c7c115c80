"""Switch off each device of the multiband method, and halve and double each of its constants.

Each row gives the worst change over the scenes: in the RMS error, in the share of errors within two stated
standard deviations, and in the largest rise of a channel's error. A device must change an error by 5%, keep a
channel from harm, or keep that share up. The rich and flawed cases are used if ../shared is there.
"""

import logging
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from harness import benchmark_parser, simulated

sys.path.insert(0, str(ROOT := Path(__file__).resolve().parents[1]))

from airsmodis.collocation.grids import pointing_deg
from airsmodis.correction import constants, stages
from airsmodis.correction.estimation.prior import Prior, load_prior
from airsmodis.correction.options import Options
from airsmodis.numerics.parallel import thread_count
from tests.correction.cases import Case, coverage, rms

SHARED = ROOT.parent / "shared"
SCANS, OFF = 30, 1e9
SAME_POINTING_DEG = 0.0002  # a smaller change of the pointing is not followed through
OWN_SCENES: dict[str, tuple[int, dict[str, Any]]] = {
    "day": (124, {}),
    "night": (148, {}),
    "glint": (125, {"scene": {"glint": 30}}),
    "nearly uniform": (124, {"scene": {"contrast": 0.01, "cloud_amount": 0}}),
}
DEVICES: dict[str, dict[str, Any]] = {
    "extra modes": {"MAX_EXTRA_MODES": 0},
    "sharpened modes": {"modes.BLUR_SCAN": 0, "modes.BLUR_TRACK": 0},
    "pointing along the scan": {"POINTING_SIGMAS": OFF},
    "shrinkage of the pointing": {"POINTING_SIGMAS": 0},
    "exclusion of wrong scans": {"MISMATCH_SIGMAS": OFF},
    "exclusion of spikes": {"OUTLIER_SIGMAS": OFF},
    "small tiles": {"TILE_SCANS": 15, "TILE_FOOTPRINTS": 30},
    "groups by illumination": {"MIN_GROUP": OFF},
    "ridge penalty": {"NOISE_RIDGE": 0},
    "roughness as noise": {"MAX_ROUGHNESS": OFF},
    "less weight for noisy scenes": {"HALF_WEIGHT_NOISE_SHARE": OFF},
    "patterns of correlated error": {"ERROR_PATTERNS": 0},
    "systematic part of that error": {"SYSTEMATIC_FREEDOM": OFF},
    "design effect on the shifts": {"MODULE_CORRELATION": 0},
    "Student's t": {"STUDENT_T_FREEDOM": OFF},
    "wider prior for unusual PSFs": {"UNUSUAL_TILT": OFF},
    "limit on the weight": {"HARM_TOLERANCE_K": OFF},
    "error from resolution": {"RESOLUTION_SHARE": 0},
    "error floor": {"ERROR_FLOOR_K": 0},
    "more error in fine detail": {"DETAIL_EXPONENT": 0},
}


class Scene(NamedTuple):
    name: str
    folder: Path
    ancillary: dict[str, Path] | None  # None for a case of ../shared
    psf: str = "learn"
    wrong_scans: bool = False


def variations() -> dict[str, dict[str, Any]]:
    """By name, the values to put in place of the constants."""
    found = {f"without {name}": values for name, values in DEVICES.items()}
    for name, value in vars(constants).items():
        if name.isupper() and isinstance(value, int | float):
            found |= {f"{name} x {factor}": {name: type(value)(value * factor)} for factor in (0.5, 2)}
    return found


class _Recording(ModuleType):
    """Notes which constants are read, so that a step is repeated only if one of its own has changed."""

    names: set[str]

    def __getattribute__(self, name: str) -> Any:
        _Recording.names.add(name.upper())  # `shape_spread` reads SHAPE_SPREAD
        return super().__getattribute__(name)


class Steps:
    """Keeps the first result of each step of one scene, and reuses it while nothing before it has changed."""

    def __init__(self) -> None:
        self.first: dict[Callable[..., Any], tuple[Any, set[str]]] = {}
        self.changed: set[str] = set()
        self.diverged = False

    def reusing(self, step: Callable[..., Any], same: Callable[[Any, Any], bool]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            if step not in self.first:
                _Recording.names = set()
                self.first[step] = step(*arguments), _Recording.names.copy()
            elif self.diverged or self.changed & self.first[step][1]:
                result = step(*arguments)
                self.diverged = self.diverged or not same(result, self.first[step][0])
                if self.diverged:
                    return result
            return self.first[step][0]

        return run


def identical(one: Any, other: Any) -> bool:
    return pickle.dumps(one) == pickle.dumps(other)


def same_alignment(one: Any, other: Any) -> bool:
    near = np.abs(pointing_deg(one) - pointing_deg(other)).max() < SAME_POINTING_DEG
    return near and one.psf_orientation == other.psf_orientation


def scores_of(scene: Scene, chosen: dict[str, dict[str, Any]]) -> np.ndarray:
    """(1 + variation, 3): the RMS error, the share within two sigma and the harm; unvaried at first."""
    logging.disable(logging.WARNING)
    case = Case.read(scene.folder, scene.ancillary) if scene.ancillary else Case.shared(scene.folder, SHARED)
    if scene.wrong_scans:
        case.modis.radiance.values[:, 200:230] *= 0.7
    options = Options("multiband", psf=case.ancillary.get(scene.psf, scene.psf),
                      channel_properties=case.ancillary["channel_properties"])  # fmt: skip
    prior = load_prior(options)

    def resample(grids: Any) -> tuple[Any, Prior]:
        fresh = replace(prior, _decomposed={})
        return stages.resample(grids, case.modis, fresh, options), fresh

    _Recording.names, constants.__class__, steps = set(), _Recording, Steps()
    align = steps.reusing(lambda: stages.align(case.airs, case.modis, prior, options), same_alignment)
    resampled_on = steps.reusing(
        resample, lambda one, other: identical(one[0].projection, other[0].projection)
    )
    for name in ("select_footprints", "sum_groups", "estimate"):
        setattr(stages, name, steps.reusing(getattr(stages, name), identical))
    stages.METHODS["multiband"] = steps.reusing(stages.METHODS["multiband"], lambda *_: False)

    rows: list[list[float]] = []
    for values in [{}, *chosen.values()]:
        steps.changed, steps.diverged = set(values), any("." in name for name in values)
        with ExitStack() as patches:
            for name, value in values.items():
                target = name if "." in name else f"constants.{name}"
                patches.enter_context(patch(f"airsmodis.correction.{target}", value))
            grids = align()
            resampled, fresh = resampled_on(grids)
            corrected = stages.correct_radiances(case.airs.copy(deep=True), grids, resampled, fresh, options)
        if rows and not steps.diverged:
            rows.append(rows[0])
        else:
            before, after, sigmas = case.errors(corrected)
            rows.append([rms(after), coverage(sigmas)[1], np.nanmax(rms(after, 0) - rms(before, 0))])
    return np.array(rows)


def shared_scenes(scratch: Path) -> Iterator[Scene]:
    rich, flawed = SHARED / "cases" / "rich", scratch / "flawed"
    if rich.is_dir():
        subprocess.run([sys.executable, "-B", SHARED / "tools" / "add_flaws.py", rich, flawed], check=True)
        yield from (Scene("rich", rich, None), Scene("rich, true PSFs", rich, None, "tophats"))
        yield from (Scene("flawed", flawed, None), Scene("flawed, true PSFs", flawed, None, "tophats"))


def main() -> int:
    parser = benchmark_parser(__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN", help="only the rows whose names match")
    parser.add_argument("--scenes", default="", metavar="PATTERN", help="only the scenes whose names match")
    arguments = parser.parse_args()
    chosen = {name: values for name, values in variations().items() if re.search(arguments.only, name)}
    with ExitStack() as stack:
        scenes = []
        for name, (number, section) in OWN_SCENES.items():
            made = simulated(arguments, [f"2014-05-01.{number}"], SCANS, **section)
            scratch, ancillary, (folder,) = stack.enter_context(made)
            scenes.append(Scene(name, folder, ancillary))
        day = scenes.pop(0)
        scenes.append(day._replace(name="day, wrong scans", wrong_scans=True))
        scenes.append(day._replace(name="day, pre-flight PSFs", psf="preflight_tophats"))
        scenes.append(scenes[0]._replace(name="night, true PSFs", psf="tophats"))
        scenes += shared_scenes(scratch)
        scenes = [scene for scene in scenes if re.search(arguments.scenes, scene.name)]
        workers = thread_count()
        with (
            patch.dict("os.environ", OMP_NUM_THREADS="1"),
            ProcessPoolExecutor(workers, get_context("spawn"), max_tasks_per_child=1) as pool,
        ):
            scores = np.array(list(pool.map(scores_of, scenes, [chosen] * len(scenes))))

    for scene, (error, within, harm) in zip(scenes, scores[:, 0], strict=True):
        print(
            f"SIMULATED {scene.name:22}{error:.4f} K, {within:.1%} within 2 sigma, harm {1000 * harm:.1f} mK"
        )
    for name, varied in zip(chosen, scores.swapaxes(0, 1)[1:], strict=True):
        error, within = varied[:, 0] / scores[:, 0, 0] - 1, varied[:, 1] - scores[:, 0, 1]
        worst = np.abs(error).argmax()
        points, harm_mk = 100 * within[np.abs(within).argmax()], 1000 * varied[:, 2].max()
        print(
            f"{name:40} error {error[worst]:+7.1%} ({scenes[worst].name + ')':22} "
            f"within 2 sigma {points:+5.1f} points; harm {harm_mk:.1f} mK"
        )
    return 0


if __name__ == "__main__":
    sys.exit(main())
