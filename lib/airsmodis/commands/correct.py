"""`airsmodis correct`."""

import argparse
import logging
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from airsmodis.commands.arguments import add_choices, add_granules, add_psf, input_files, options_of
from airsmodis.commands.startup import lasting_imports
from airsmodis.errors import InputError
from airsmodis.formats.destination import (
    FORMATS,
    corrected_name,
    corrected_suffix,
    has_file_suffix,
    names_folder,
    output_file,
    output_folder,
)

if TYPE_CHECKING:
    from airsmodis.archive.catalogue import Catalogue
    from airsmodis.commands.batch import Batch, Task

NAME = "correct"
HELP = "Correct AIRS L1B granules with MODIS, and write them as netCDF or as L1B."

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_granules(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT.nc|FOLDER/", required=True,
        help="a file, for one granule; or a folder, where outputs that are up to date are skipped",
    )  # fmt: skip
    parser.add_argument(
        "--format", type=str.lower, choices=FORMATS, default="netcdf",
        help="l1b is a copy of the granule with its radiances replaced (default: %(default)s)",
    )  # fmt: skip
    parser.add_argument(
        "--compress",
        action="store_true",
        help="smaller files, losing at most a tenth of each channel's noise",
    )
    add_choices(parser, "method", "geometry", "pointing")
    add_psf(
        parser,
        "FILE|model|learn",
        "a PSF file; model, from the tabulated centroids; or learn, from the granule (default)",
    )
    parser.add_argument(
        "--psf-as-given",
        action="store_true",
        help="keep multiband from refining the file's or the model's PSFs",
    )
    parser.epilog = (
        "Exit status: 0 if every granule is done, 1 if some failed or could not be used, "
        "2 if all failed or the run stopped."
    )


def run(arguments: argparse.Namespace) -> int:
    with lasting_imports():
        from airsmodis.archive.catalogue import Catalogue
        from airsmodis.commands.batch import Batch, Task
        from airsmodis.formats.products.corrected import Storage
        from airsmodis.numerics.parallel import share_one_heap

    share_one_heap()
    options, catalogue = options_of(arguments), Catalogue.of_paths(arguments.airs_files, arguments.modis)
    granules = catalogue.airs_files()
    to_folder = _is_for_folder(arguments, len(granules))
    outputs = _in_folder(arguments, granules) if to_folder else [_named_file(arguments, granules[0])]
    tasks = list(map(Task, granules, outputs))
    batch = Batch(catalogue, options, Storage(arguments.format, arguments.compress))
    if to_folder:
        return _correct_all(batch, tasks, catalogue)
    batch.correct_one(tasks[0])
    return 0


def _is_for_folder(arguments: argparse.Namespace, granules: int) -> bool:
    if names_folder(arguments.output):
        return True
    if has_file_suffix(arguments.output):
        if granules > 1:
            raise InputError(
                f"{arguments.output}: this names one file, and there are {granules} granules. "
                "Give a folder, such as -o corrected/."
            )
        return False
    if len(arguments.airs_files) > 1 or arguments.airs_files[0].is_dir():
        return True
    log.warning("%s is taken as a file's name. For a folder, end it in a slash.", arguments.output)
    return False


def _named_file(arguments: argparse.Namespace, granule: Path) -> Path:
    suffix = corrected_suffix(granule, arguments.format)
    path = output_file(arguments.output, suffix, input_files(arguments))
    if arguments.format == "l1b" and re.match(
        r"AIRS\.(\d|AQUA)(?!.*\.corrected\b)", path.name, re.IGNORECASE
    ):
        stem = path.stem if has_file_suffix(path) else path.name
        raise InputError(f"{path}: this could be taken for NASA's granule. Name it {stem}.corrected{suffix}.")
    return path


def _in_folder(arguments: argparse.Namespace, granules: list[Path]) -> list[Path]:
    folder, sources = output_folder(arguments.output, may_be_finished=True), dict[str, Path]()
    names = [corrected_name(granule, arguments.format) for granule in granules]
    for name, granule in zip(names, granules, strict=True):
        if (other := sources.setdefault(name.casefold(), granule)) != granule:
            raise InputError(f"{other} and {granule} would both be written to {name}. Rename one.")
    return [folder / name for name in names]


def _correct_all(batch: "Batch", tasks: list["Task"], catalogue: "Catalogue") -> int:
    from tqdm import tqdm
    from tqdm.contrib.logging import logging_redirect_tqdm

    from airsmodis.commands.batch import current_file
    from airsmodis.commands.outputs import superseded

    def name_the_file(record: logging.LogRecord) -> bool:
        path, message = current_file.get(), record.getMessage()
        if path and path.stem not in message:
            record.msg, record.args = f"{path.name}: {message}", ()
        return True

    with logging_redirect_tqdm(), tqdm(total=len(tasks), unit="granule", disable=None, leave=False) as bar:
        for handler in logging.getLogger().handlers[-1:]:  # tqdm's own, which ends with the block
            handler.addFilter(name_the_file)
        result = batch.correct_all(tasks, bar.update)
    unused = {each.path: each for each in (*catalogue.unused_airs, *catalogue.unused_modis.values())}
    earlier = superseded([task.output for task in (*result.written, *result.skipped)])
    lines = [
        f"Of {len(tasks)} granules: {len(result.written)} corrected, "
        f"{len(result.skipped)} skipped as up to date, {len(result.failed)} failed"
        + f". Not used: {len(unused)} files or folders that may hold granules" * bool(unused)
        + f". Superseded: {len(earlier)} earlier outputs, to be deleted" * bool(earlier)
    ]
    for task in result.failed:
        stays = os.path.isfile(task.output)  # noqa: PTH113 (Path.is_file raises where access is denied)
        lines.append(f"  failed: {task.airs_file}" + f" (the earlier {task.output} stays, unchecked)" * stays)
    lines += [f"  not used: {path}" for path in unused]
    lines += [f"  superseded: {path}, by {later.name}" for path, later in earlier.items()]
    print(*lines, sep="\n", file=sys.stderr)
    if len(result.failed) == len(tasks):
        return 2
    return int(bool(result.failed) or any(each.likely for each in catalogue.unused_airs))
