"""Getting a granule's files.

`catalogue` holds the files on disk, for the commands, the Python API and the workflow. It lists them with
`listing`, opens them through `contents`, chooses among them with `copies`, and pairs them with `pairing`.
`unused` keeps whatever else may hold a granule.

`nasa` knows the network. `search` and `selection` decide which files a granule needs from there. `gather`
(for the workflow) and `download` (for the command) then bring them.
"""
