"""What the Snakefile does with the plan: loading it, briefing jobs, and ordering downloads."""
