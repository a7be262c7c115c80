"""What the studies' plans are built from. It imports with Snakemake alone."""
