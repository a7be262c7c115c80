"""One day's comparison, from its granules' summaries. They are read one at a time, in three passes."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.formats.products.netcdf import is_absent, open_product, read_present
from airsmodis.instrument.convolution import band_weights
from airsmodis.studies.common.footnotes import made_with
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.choices import example_of, example_rank
from airsmodis.studies.uniform.corrections import convolution_corrections
from airsmodis.studies.uniform.footprints import Comparison, band_thresholds, select_uniform
from airsmodis.studies.uniform.scene import scene_weights
from airsmodis.studies.uniform.shifts import NOMINAL, TRIAL_SHIFTS, Shift, ShiftFit, at_shift
from airsmodis.studies.uniform.spectra import BandSpectra, Spectra
from airsmodis.studies.uniform.statistics import BandStatistics, Setting, coordinates

logger = logging.getLogger(__name__)

MODIS_EDGE_DEG = 55.0  # where the setting `scan_angle_bias` applies


def reduce_day(
    day: str,
    paths: Sequence[str | Path],
    spectra: Spectra,
    threshold_k: float = 0.2,
    fire_threshold_k: float = 1.0,
    often_lacking: float = 0.01,
    correction: str = "constant",
    injected: Mapping[str, Mapping[Any, float]] | None = None,
) -> xr.Dataset:
    """Statistics by band. The settings are those of schema.yaml.

    `injected` is a simulated run's `simulation.faults`. Nothing is fitted with it: it is kept to be shown.
    """
    thresholds = band_thresholds(spectra.bands, threshold_k, fire_threshold_k)
    granules, lacking = _list_granules(paths, spectra)
    retained = spectra.recommended & (lacking <= often_lacking)

    fits = {
        number: ShiftFit(band.band, scene_weights(band, retained, TRIAL_SHIFTS))
        for number, band in spectra.bands.items()
    }
    for summary in read_present(paths):
        for number, fit in fits.items():
            fit.add(select_uniform(summary, number, thresholds[number]))

    applied = "scene" if correction == "scene" else "constant"
    statistics, settled = [], []
    for number, band in spectra.bands.items():
        given = published.corrections(day).loc[number].to_dict() if correction == "published" else {}
        comparison, values = _settle(band, retained, fits[number], fits[number].result(), given)
        statistics.append(BandStatistics(number, comparison, thresholds[number], applied))
        settled.append(values | {"threshold": ((), thresholds[number])})
    example, simulated = xr.Dataset(), spectra.simulated
    for summary in read_present(paths):
        setting = Setting.of(summary)
        for band_statistics in statistics:
            band_statistics.add(summary, setting)
        example = max(example, example_of(summary), key=example_rank)
        simulated |= bool(summary.attrs["simulated"])

    bands = [values | each.variables() for values, each in zip(settled, statistics, strict=True)]
    result = xr.Dataset(
        {
            name: (("band", *dims), np.stack([band[name][1] for band in bands]))
            for name, (dims, _) in bands[0].items()
        },
        coordinates() | {"band": list(spectra.bands), "case": spectra.cases},
    )
    result = result.assign_coords(
        channel=spectra.properties["channel"].values,
        wavenumber=("channel", spectra.properties["wavenumber"].values, {"units": "cm-1"}),
    ).assign(recommended=("channel", spectra.recommended), retained=("channel", retained))
    result = result.assign(lacking=("channel", lacking)).merge(granules).merge(example, compat="override")
    result.update(_injected(injected, result))
    for name in ("map_count", "map_mean"):
        result[name].encoding.update(zlib=True, complevel=1)
    return result.assign_attrs(
        day=day,
        correction=correction,
        applied=applied,
        origin=spectra.origin,
        epoch=spectra.properties.attrs["epoch"],
        made_with=made_with(spectra.properties.attrs, day),
        simulated=int(simulated),
    )


def _settle(
    spectra: BandSpectra, retained: np.ndarray, fit: ShiftFit, shift: Shift, given: dict[str, float]
) -> tuple[Comparison, dict[str, tuple]]:
    """A band's weights and corrections, nominal and shifted. `given` holds published ones, if they apply."""
    value = float(np.nan_to_num(shift.value))
    band, shifted = spectra.band, spectra.band.shifted(value)
    paper = np.zeros((2, retained.size))
    for weights, response in zip(paper, (band, shifted), strict=True):
        weights[spectra.channels] = band_weights(response, spectra.wavenumber, retained[spectra.channels])
    cases = convolution_corrections(spectra, retained)
    constant = given.get("correction_k", cases.mean())
    recomputed = constant + convolution_corrections(spectra, retained, value).mean() - cases.mean()
    if np.isnan(shift.value):
        recomputed = np.nan
    comparison = Comparison(
        band,
        shifted,
        band.shift_gain(value),
        np.array([paper[0], paper[0], fit.weights[NOMINAL], paper[1], at_shift(fit.weights, value)]),
        np.array([0.0, constant, 0.0, recomputed, 0.0 * recomputed]),
    )
    above_half = band.wavenumber[band.response >= band.response.max() / 2]
    scalars = {f"shift_{name}": number for name, number in asdict(shift).items()} | {
        "shift_significant": shift.significant,
        "constant": constant,
        "constant_range": given.get("range_k", np.ptp(cases)),
        "constant_shifted": recomputed,
        "channels": np.count_nonzero(paper[0] > 0),
        "centre": band.centre,
        "half_low": above_half[0],
        "half_high": above_half[-1],
    }
    values = {name: ((), number) for name, number in scalars.items()}
    return comparison, values | {"case_correction": (("case",), cases)}


def _injected(faults: Mapping[str, Mapping[Any, float]] | None, day: xr.Dataset) -> dict[str, xr.DataArray]:
    """Each band's shift, and what MODIS's scan-angle bias adds to AIRS minus MODIS. NaN without `faults`."""

    def by_band(name: str) -> xr.DataArray:
        given = {int(band): value for band, value in (faults or {}).get(name, {}).items()}
        values = [given.get(band, np.nan if faults is None else 0.0) for band in day["band"].values]
        return xr.DataArray(values, dims="band")

    return {
        "injected_shift": by_band("modis_shifts"),
        "injected_scan_bias": -by_band("scan_angle_bias") * day["scan_angle"] / MODIS_EDGE_DEG,
    }


def _list_granules(paths: Sequence[str | Path], spectra: Spectra) -> tuple[xr.Dataset, np.ndarray]:
    """The granules; and the share of their usable footprints that lack each channel.

    A summary made with other channel properties may not hold a channel at all. Its share is then infinite.
    """
    wanted = np.concatenate([band.channels for band in spectra.bands.values()])
    wanted = wanted[spectra.recommended[wanted]]
    names, reasons, usable, lacking = [], [], [], np.zeros(spectra.recommended.size)
    for path in paths:
        with open_product(path) as summary:
            names.append(summary.attrs["granule"])
            reasons.append(summary.attrs.get("missing", ""))
            if is_absent(summary):
                logger.warning(
                    "Granule %s is missing, and the day goes on without it: %s", names[-1], reasons[-1]
                )
                usable.append(0)
            else:
                usable.append(int(summary["usable"].values.sum()))
                lacking += summary["lacking"].values
                held = np.concatenate([summary[f"{kind}_channel"].values - 1 for kind in ("member", "plain")])
                lacking[np.setdiff1d(wanted, held)] = np.inf
    granules = xr.Dataset(
        {"granule_missing": ("granule", reasons), "granule_footprints": ("granule", usable)},
        {"granule": names},
    )
    return granules, lacking / max(sum(usable), 1)
