"""Save a figure as PNG and PDF, with its plotted numbers and its provenance."""

import json

import pandas as pd
import xarray as xr
from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from airsmodis import __version__
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.products.netcdf import SIMULATED_NOTE
from airsmodis.workflow.provenance.job import Job
from airsmodis.workflow.provenance.ledger import sha256_of
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.provenance.records import find_outputs, write_record

BANNER_HEIGHT_IN = 0.22
BANNER_COLOUR = "#B2182B"


def _fix_layout(figure: Figure) -> None:
    """Lay the figure out once, so that the PNG and the PDF agree and the banner moves nothing."""
    if isinstance(dpi := rcParams["savefig.dpi"], float):
        figure.set_dpi(dpi)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine("none")
    for legend in figure.legends:
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), transform=figure.transFigure)


def _add_banner(figure: Figure) -> Bbox:
    """Write the mark in a strip above the figure, where it hides nothing. Returns the area to save."""
    width, height = figure.get_size_inches()
    figure.text(
        1 - 0.06 / width,
        1 + BANNER_HEIGHT_IN / 2 / height,
        "SIMULATED: not flight data",
        ha="right",
        va="center",
        color=BANNER_COLOUR,
        fontsize=8.5,
        fontweight="bold",
        in_layout=False,
    )
    return Bbox.from_bounds(0, 0, width, height + BANNER_HEIGHT_IN)


def save_figure(job: Job, name: str, figure: Figure, data: pd.DataFrame | xr.Dataset) -> None:
    """Write <name>.png, .pdf and .json, and `data` as .csv (a DataFrame) or .nc (a Dataset)."""
    about, files = find_outputs(job, "figures", name)
    suffix = "nc" if isinstance(data, xr.Dataset) else "csv"
    if suffix not in files:
        raise TypeError(f"{name}: for a {type(data).__name__}, its caption entry must say `data: {suffix}`")
    if isinstance(data, xr.Dataset):
        job.write_product(data.drop_encoding(), files[suffix])
    else:
        write_csv(data, files[suffix], job.simulated)

    described = job.describe()
    short_form = {
        **{key: about[key] for key in ("paper", "paper_number")},
        **{key: described[key] for key in ("run", "rule", "script", "commit", "clean", "simulated")},
        "data": files[suffix].name,
        "data_sha256": sha256_of(files[suffix]),
        "record": files["json"].name,
    }
    title = f"{about['title']} ({SIMULATED_NOTE})" if job.simulated else about["title"]
    software, text = f"airsmodis {__version__}", json.dumps(short_form)
    metadata = {
        "png": {"Title": title, "Software": software, "Description": text},
        "pdf": {"Title": title, "Creator": software, "Subject": text, "CreationDate": None},
    }
    _fix_layout(figure)
    area = _add_banner(figure) if job.simulated else None
    for kind in ("png", "pdf"):
        with atomic_path(files[kind]) as partial:
            figure.savefig(partial, metadata=metadata[kind], bbox_inches=area)
    write_record(job, about, files)
