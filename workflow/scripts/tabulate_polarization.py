"""Write the polarization study's tables."""

import pandas as pd

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.polarization import tables
from airsmodis.studies.polarization.budget import ASSUMED
from airsmodis.studies.polarization.findings import findings
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    fits, roll, budget = (read_product(snakemake.input[name]) for name in ("fits", "roll", "budget"))
    fit = fits.sel(series="all", drop=True)
    truth = next(map(read_product, snakemake.input.truth), None)
    assumed = [
        "Assumed, not measured: the mirror's temperature to {mirror_temperature_k:g} K, the blackbody's to "
        "{blackbody_temperature_k:g} K, its emissivity to {blackbody_emissivity:g}, and the nonlinearity to "
        "{nonlinearity:g}.".format(**budget.attrs)
    ]
    roll_notes = [roll.attrs["note"]] if roll.attrs["note"] else []
    roll_table = tables.roll_table(roll) if roll.error_k.count() else pd.DataFrame({"note": roll_notes})
    contributions = tables.contribution_table(budget)
    left_out = pd.concat(
        [fits[["item", "reason"]].to_dataframe(), tables.left_out_channels(fit)], ignore_index=True
    )

    save_table(job, "modules", tables.module_table(fit.wavenumber))
    save_table(job, "coefficients", tables.coefficient_table(fit, truth))
    save_table(job, "trends", tables.trend_table(fits, truth))
    save_table(job, "roll_test", roll_table, roll_notes)
    save_table(
        job,
        "contributions",
        contributions.rename(columns={name: f"assumed_{name}" for name in ASSUMED}),
        assumed,
    )
    save_table(job, "error_by_module", tables.scaled_error_table(contributions.total.to_numpy()), assumed)
    save_table(job, "full_error_by_module", tables.full_error_table(budget), assumed)
    save_table(job, "left_out", left_out, [f"{fits.attrs['samples']} sets of space views were used."])
    save_table(job, "findings", findings(fit, roll, budget, truth))
    if truth is not None:
        save_table(job, "closure", tables.closure_table(fits, truth))
