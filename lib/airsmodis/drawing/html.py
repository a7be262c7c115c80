"""What the report and the page of `airsmodis assess` share: one file, no script, no outside resource."""

import base64
import io
import re
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import jinja2
from markupsafe import Markup, escape
from PIL import Image

BASE = "base.html"


class Picture(NamedTuple):
    source: str  # a data: address
    width: int
    height: int


def embed(png: Path | BinaryIO) -> Picture:
    """With 256 colours, which is half the size. The quicker quantizers merge pale shades, or band greys."""
    with Image.open(png) as image:
        reduced = image.convert("RGB").quantize(method=Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    reduced.save(stream := io.BytesIO(), "PNG")
    return Picture(f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}", *reduced.size)


def units(text: str) -> str:
    return re.sub(r"\bcm-1\b", "cm⁻¹", text)


def prose(text: str) -> Markup:
    """Escaped, with `backticks` as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(units(text)))))


def render(package: str, template: str, **context: Any) -> str:
    """Fill a template that lies in the folder of `package`."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name, ".") for name in (package, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(prose=prose, units=units)
    return environment.get_template(template).render(base=BASE, **context)
