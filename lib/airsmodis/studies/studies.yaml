# The one list of studies, in the order of the report. Each has a folder here, and workflow/rules/<name>.smk.
- comparison
- nonuniform
- daily
- uniform
- boresight
- polarization
