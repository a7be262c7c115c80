"""What the report and the page of `airsmodis assess` share: one file, no script, no outside resource."""

import base64
import io
import re
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import jinja2
import numpy as np
from markupsafe import Markup, escape
from PIL import Image

BASE = "base.html"


class Picture(NamedTuple):
    source: str  # a data: address
    width: int
    height: int


def embed(png: Path | BinaryIO) -> Picture:
    """With 256 colours, which is a third of the size and leaves lines and text sharp."""
    with Image.open(png) as image:
        reduced = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # The quantizer averages the paper with its near whites.
    palette = np.reshape(reduced.getpalette() or [], (-1, 3))
    reduced.putpalette(np.where(palette.min(axis=1, keepdims=True) > 250, 255, palette).ravel().tolist())
    reduced.save(stream := io.BytesIO(), "PNG")
    return Picture(f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}", *reduced.size)


def units(text: str) -> str:
    return re.sub(r"\bcm-1\b", "cm⁻¹", text)


def prose(text: str) -> Markup:
    """Escaped, with `backticks` as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(units(text)))))


def render(template: str, **context: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(prose=prose, units=units)
    return environment.get_template(template).render(base=BASE, **context)
