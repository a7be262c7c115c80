"""What a study's jobs must know of the PSFs, to say where they come from."""

from typing import Any

from airsmodis.correction.options import LEARN
from airsmodis.studies.planning import correction
from airsmodis.studies.planning.layout import Layout


def psf_settings(run: Layout, tophat_file: bool) -> dict[str, Any]:
    """`psf` and `learn_from`. The second is empty where it changes nothing, so that it reruns nothing.

    With `psf: learn` each granule has its own PSFs, and only the run's `tophat_file` is pooled.
    """
    plan = correction.plan(run)
    psf = plan.psf
    pooled = psf.lower() == correction.POOLED or (tophat_file and psf.lower() == LEARN)
    return {"psf": psf, "learn_from": plan.learn_from if pooled else []}
