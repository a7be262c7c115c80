"""What a run reads and makes, worked out from its settings. It imports with Snakemake alone."""
