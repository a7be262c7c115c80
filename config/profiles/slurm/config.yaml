# snakemake --profile config/profiles/slurm --configfile config/papers.yaml
# Each rule states its own memory, time and threads. See docs/clusters.md.
executor: slurm
jobs: 64
resources:
  downloads: 4 # they run where Snakemake does, this many at once
cores: 1 # of one Slurm job, so a group's members run in turn
latency-wait: 60
rerun-incomplete: true
# The short jobs of eight consecutive granules make one Slurm job.
groups:
  build_psf_grids: granules
  resample_modis: granules
  correct_radiances: granules
  correct_for_study: granules
  store_corrected: granules
  find_worst_footprint: granules
  summarise_daily: granules
  summarise_uniform: granules
  summarise_boresight_pair: granules
  extract_space_views: granules
group-components:
  granules: 8
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
