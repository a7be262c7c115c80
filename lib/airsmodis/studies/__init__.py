"""One folder for each study in studies.yaml, and what they share."""
