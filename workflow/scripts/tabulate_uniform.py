"""Write Table 1 of the uniform-scene comparison, and the tables that go with it."""

import pandas as pd

from airsmodis.studies.uniform.findings import findings
from airsmodis.studies.uniform.tables import TABLES, read_days
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    days = read_days(snakemake.input.days)
    for name, make in TABLES.items():
        save_table(job, name, *make(days))
    corrections = next(map(pd.read_csv, snakemake.input.corrections), None)
    save_table(job, "findings", findings(days, corrections))
