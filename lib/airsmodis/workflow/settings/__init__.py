"""The workflow's settings: read as users save them, completed from the schemas, and checked."""
