"""What only the Snakemake workflow needs: settings, the plan, provenance and the report."""
