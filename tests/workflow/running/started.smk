"""The workflow, whose dry run first does what `onstart` would, but for the check that needs a server."""

from snakemake.scheduling.job_scheduler import JobScheduler


include: "../../../Snakefile"


def start_and_schedule(scheduler, schedule=JobScheduler.schedule):
    GRANULES._check = lambda requests, kept: None
    GRANULES.prepare()
    return schedule(scheduler)


JobScheduler.schedule = start_and_schedule
