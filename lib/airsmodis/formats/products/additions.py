"""What a Level 1B copy holds beside its granule's own fields, in either version's format."""

from typing import Any, NamedTuple

import xarray as xr

FLAG = "correction_flag"


class Additions(NamedTuple):
    flag: xr.Variable  # it joins the swath, as FLAG
    beside: dict[str, xr.Variable]  # on dimensions of their own
    attributes: dict[str, Any]  # of the file
