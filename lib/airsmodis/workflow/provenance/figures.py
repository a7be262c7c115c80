"""Save a figure as PNG and PDF, with its plotted numbers and its provenance."""

import json
from dataclasses import asdict

import pandas as pd
import xarray as xr
from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from airsmodis import __version__
from airsmodis.drawing.remarks import remarks_of
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.products.netcdf import SIMULATED_NOTE
from airsmodis.workflow.provenance.job import Job
from airsmodis.workflow.provenance.ledger import sha256_of
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.provenance.records import find_outputs, write_record

BANNER_HEIGHT_IN = 0.22
BANNER_COLOUR = "#B2182B"
FOOT_HEIGHT_IN = 0.17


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


def _add_banner(figure: Figure) -> None:
    """Write the mark in a strip above the figure, where it hides nothing."""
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


def _add_foot(figure: Figure, text: str) -> None:
    """Write one line in a strip below the figure."""
    width, height = figure.get_size_inches()
    figure.text(
        0.08 / width, -FOOT_HEIGHT_IN / 2 / height, text, va="center", color="#444444", fontsize=7.5,
        in_layout=False, parse_math=False,
    )  # fmt: skip


def save_figure(job: Job, name: str, figure: Figure, data: pd.DataFrame | xr.Dataset) -> None:
    """Write <name>.png, .pdf and .json, and `data` as .csv (a DataFrame) or .nc (a Dataset).

    The figure's remarks, from `drawing.remarks`, go into the record and so into the report's caption.
    """
    about, files = find_outputs(job, "figures", name)
    about |= asdict(remarks_of(figure))
    suffix = "nc" if isinstance(data, xr.Dataset) else "csv"
    if suffix not in files:
        raise TypeError(f"{name}: for a {type(data).__name__}, its caption entry must say `data: {suffix}`")
    if isinstance(data, xr.Dataset):
        job.write_product(data.drop_encoding(), files[suffix])
    else:
        write_csv(data, files[suffix], job.simulated)

    described = job.describe()
    short_form = {
        **{key: about[key] for key in ("paper", "paper_number", "shows", "notes")},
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
    if job.simulated:
        _add_banner(figure)
    if about["notes"]:
        _add_foot(figure, f"The caption, in {files['json'].name}, gives the method.")
    width, height = figure.get_size_inches()
    area = Bbox(
        [[0, -FOOT_HEIGHT_IN * bool(about["notes"])], [width, height + BANNER_HEIGHT_IN * job.simulated]]
    )
    for kind in ("png", "pdf"):
        with atomic_path(files[kind]) as partial:
            figure.savefig(partial, metadata=metadata[kind], bbox_inches=area)
    write_record(job, about, files)
