"""The choice of training set, which the nonuniform and daily studies make alike."""

from airsmodis.errors import InputError
from airsmodis.studies.planning.ancillary import ancillary
from airsmodis.studies.planning.layout import Layout


def training_files(run: Layout, study: str) -> list[str]:
    """The file of computed spectra that a study trains on, in a list; empty if it trains on its granules."""
    training, given = run.settings[study]["training"], run.settings[study].get("training_spectra")
    if training == "uniform":
        return []
    if given:
        return [given]
    if run.simulated:
        return [ancillary(run, "training_spectra")]
    if training == "spectra":
        raise InputError(
            f"{study}.training: `spectra` needs a file. Set {study}.training_spectra, or use `uniform`."
        )
    return []
