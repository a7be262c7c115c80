"""The estimate's parts, each against a closed form or a literal, dense solution."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from airsmodis.correction.estimation.module_equations import ModuleBasis, ModuleEquations
from airsmodis.correction.estimation.normal_equations import SHIFTS, NormalEquations
from airsmodis.correction.modes import (
    BLUR_SCAN,
    BLUR_TRACK,
    SHIFT,
    basic_modes,
    sharpened,
)
from airsmodis.correction.regression.inverses import invert, invert_large
from airsmodis.instrument.modis import PIXEL_DEG
from airsmodis.instrument.psf import OFFSETS_DEG
from airsmodis.instrument.psf_model import TERMS
from tests.correction.cases import rms

TRACK, SCAN = (axis.ravel() for axis in np.meshgrid(OFFSETS_DEG, OFFSETS_DEG, indexing="ij"))


def positive(rng, *shape):
    root = rng.standard_normal((*shape, shape[-1] + 3))
    return root @ root.swapaxes(-1, -2)


def test_the_inverses_are_numpys():
    rng = np.random.default_rng(0)
    small, large = positive(rng, 9, 21), positive(rng, 203)
    np.testing.assert_allclose(invert(small), np.linalg.inv(small), atol=1e-9)
    np.testing.assert_allclose(invert_large(large), np.linalg.inv(large), atol=1e-8)


def test_eliminating_a_modules_unknowns_is_the_dense_gaussian_posterior():
    rng, count = np.random.default_rng(1), 20
    part, normal = slice(0, count), NormalEquations.zeros()
    normal.information[part] = positive(rng, count, TERMS)
    normal.score[part], normal.coupling[part] = (rng.normal(size=(count, TERMS, *n)) for n in ((), (SHIFTS,)))
    module = ModuleBasis.of(part, positive(rng, count), rng.uniform(1, 2, count), 1)
    own, smooth, patterns = (
        rng.uniform(0.1, 1, (count, TERMS)),
        rng.uniform(0.1, 1, TERMS),
        positive(rng, TERMS),
    )
    equations = ModuleEquations(module, normal, own, smooth, patterns)

    knots = module.hats.shape[1]
    real = np.diag(own.ravel()) + np.kron(
        module.hats @ np.linalg.inv(module.knot_precision) @ module.hats.T, np.diag(smooth)
    )
    errors = np.kron(module.loadings[:, knots:] @ module.loadings[:, knots:].T, np.linalg.inv(patterns))
    noise = np.linalg.inv(block_diag(*normal.information[part]))
    gain = real @ np.linalg.inv(real + errors + noise)
    common, shift = rng.normal(size=TERMS), rng.normal(size=SHIFTS)
    seen = noise @ (normal.score[part] - normal.coupling[part] @ shift).ravel() - np.tile(common, count)

    found = np.add(*equations.substitute(np.r_[-common, -shift, 1][:, None]))
    np.testing.assert_allclose(found.ravel(), gain @ seen, atol=1e-8)
    covariance = (real - gain @ real).reshape(count, TERMS, count, TERMS)
    np.testing.assert_allclose(equations.covariance(), np.einsum("ckcl->ckl", covariance), atol=1e-8)
    share = rng.uniform(0, 1, count)
    with_mean = np.einsum("ckdl,d->ckl", covariance, share)
    np.testing.assert_allclose(equations.covariance_with_mean(share), with_mean, atol=1e-8)
    gradient = np.linalg.solve(real + errors + noise, seen).reshape(count, TERMS).sum(axis=0)
    np.testing.assert_allclose(equations.reduced[:TERMS] @ np.r_[-common, -shift, 1], gradient, atol=1e-7)


def waves(rng, shift_px=(0, 0), blurred=False):
    """(scene, 1521): plane waves 6 to 25 pixels long, seen by a band that looks `shift_px` ahead."""
    angle, phase = rng.uniform(0, 2 * np.pi, (2, 200, 1))
    along_scan, along_track = 2 * np.pi / rng.uniform(6, 25, (200, 1)) * (np.cos(angle), np.sin(angle))
    contrast = np.exp(-(BLUR_SCAN * along_scan**2 + BLUR_TRACK * along_track**2) / 2) if blurred else 1
    place = along_scan * (SCAN / PIXEL_DEG - shift_px[0]) + along_track * (TRACK / PIXEL_DEG + shift_px[1])
    return contrast * np.cos(place + phase)


@pytest.mark.parametrize("footprint", [5, 45])
def test_sharpened_modes_undo_a_gaussian_blur(footprint):
    modes = basic_modes(1)[footprint, :10]
    sharp, blurred = (waves(np.random.default_rng(0), blurred=blurred) for blurred in (False, True))
    assert rms(blurred @ sharpened(modes).T - sharp @ modes.T) < 0.2 * rms((blurred - sharp) @ modes.T)


def test_the_shift_modes_undo_most_of_a_bands_shift():
    modes, shift = basic_modes(1)[20], np.array([0.3, -0.2])
    true, shifted = (waves(np.random.default_rng(0), by) @ modes.T for by in ((0, 0), shift))
    registered = shifted[:, 0] + shifted[:, SHIFT] @ shift
    assert rms(registered - true[:, 0]) < 0.1 * rms(shifted[:, 0] - true[:, 0])
