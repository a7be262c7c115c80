"""The estimate's parts, each against a closed form or a literal, dense solution."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from airsmodis.correction.estimation.evidence import SHIFTS, Evidence
from airsmodis.correction.estimation.module_equations import Equations, Module
from airsmodis.correction.modes import (
    BLUR_SCAN,
    BLUR_TRACK,
    basic_modes,
    move_bands,
    sharpened,
    shift_operators,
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
    part, evidence = slice(0, count), Evidence.none()
    evidence.information[part] = positive(rng, count, TERMS)
    evidence.score[part], evidence.coupling[part] = (
        rng.normal(size=(count, TERMS, *n)) for n in ((), (SHIFTS,))
    )
    module = Module.of(part, positive(rng, count), rng.uniform(1, 2, count))
    own, smooth, patterns = (
        rng.uniform(0.1, 1, (count, TERMS)),
        rng.uniform(0.1, 1, TERMS),
        positive(rng, TERMS),
    )
    equations = Equations(module, evidence, own, smooth, patterns)

    knots = module.hats.shape[1]
    real = np.diag(own.ravel()) + np.kron(
        module.hats @ np.linalg.inv(module.knot_precision) @ module.hats.T, np.diag(smooth)
    )
    errors = np.kron(module.weights[:, knots:] @ module.weights[:, knots:].T, np.linalg.inv(patterns))
    noise = np.linalg.inv(block_diag(*evidence.information[part]))
    gain = real @ np.linalg.inv(real + errors + noise)
    common, shift = rng.normal(size=TERMS), rng.normal(size=SHIFTS)
    seen = noise @ (evidence.score[part] - evidence.coupling[part] @ shift).ravel() - np.tile(common, count)

    found = np.add(*equations.substitute(np.r_[-common, -shift, 1][:, None]))
    np.testing.assert_allclose(found.ravel(), gain @ seen, atol=1e-8)
    covariance = (real - gain @ real).reshape(count, TERMS, count, TERMS)
    np.testing.assert_allclose(equations.covariance(), np.einsum("ckcl->ckl", covariance), atol=1e-8)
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


def test_moving_a_band_undoes_most_of_its_shift():
    modes, shift = basic_modes(1), np.array([[0.3], [-0.2]])
    true, shifted = (
        np.einsum("np,fmp->nfm", waves(np.random.default_rng(0), by), modes, optimize=True)[..., None]
        for by in ((0, 0), shift.ravel())
    )
    moved = move_bands(shifted, shift_operators(modes), shift)
    left = rms((moved - true)[:, :, :10], (0, 1, 3)) / rms((shifted - true)[:, :, :10], (0, 1, 3))
    assert left[0] < 0.05  # the aperture's slope is a mode of its own; the others' are only approached
    assert left[1:3].max() < 0.25
    assert left.max() < 0.6
