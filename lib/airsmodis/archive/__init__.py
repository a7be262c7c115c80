"""Getting a granule's files.

`local` knows the user's folders, and `nasa` the network. `survey` and `selection` decide which files a
granule needs of each. `gather` (for the workflow) and `download` (for the command) then bring them.
"""
