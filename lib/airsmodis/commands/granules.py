"""What `correct` and `collocate` share: one output for each granule, in a file or in a folder."""

import argparse
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from airsmodis.commands.startup import lasting_imports
from airsmodis.errors import InputError
from airsmodis.formats.destination import has_file_suffix, names_folder, output_folder

if TYPE_CHECKING:
    from airsmodis.archive.catalogue import Catalogue
    from airsmodis.commands.batch import Batch, Task
    from airsmodis.commands.products import Product

log = logging.getLogger(__name__)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT.nc|FOLDER/", required=True,
        help="a file, for one granule; or a folder, where outputs that are up to date are skipped",
    )  # fmt: skip
    parser.epilog = (
        "Exit status: 0 if every granule is done, 1 if some failed or could not be used, "
        "2 if all failed or the run stopped."
    )


def make_outputs(
    arguments: argparse.Namespace, product: "Product", named_file: Callable[[Path], Path]
) -> int:
    """Returns the exit status. `named_file` checks the path given, if it is for one granule's output."""
    with lasting_imports():
        from airsmodis.archive.catalogue import Catalogue
        from airsmodis.commands.batch import Batch, Task
        from airsmodis.numerics.parallel import share_one_heap

    share_one_heap()
    catalogue = Catalogue.of_paths(arguments.airs_files, arguments.modis)
    granules = catalogue.airs_files()
    to_folder = _is_for_folder(arguments, len(granules), product.action)
    outputs = _in_folder(arguments, granules, product) if to_folder else [named_file(granules[0])]
    tasks, batch = list(map(Task, granules, outputs)), Batch(catalogue, product)
    if to_folder:
        return _make_all(batch, tasks, catalogue, product.action)
    batch.make_one(tasks[0])
    return 0


def _is_for_folder(arguments: argparse.Namespace, granules: int, action: str) -> bool:
    if names_folder(arguments.output):
        return True
    if has_file_suffix(arguments.output):
        if granules > 1:
            raise InputError(
                f"{arguments.output}: this names one file, and there are {granules} granules. "
                f"Give a folder, such as -o {action}/."
            )
        return False
    if len(arguments.airs_files) > 1 or arguments.airs_files[0].is_dir():
        return True
    log.warning("%s is taken as a file's name. For a folder, end it in a slash.", arguments.output)
    return False


def _in_folder(arguments: argparse.Namespace, granules: list[Path], product: "Product") -> list[Path]:
    folder, sources = output_folder(arguments.output, may_be_finished=True), dict[str, Path]()
    names = list(map(product.name, granules))
    for name, granule in zip(names, granules, strict=True):
        if (other := sources.setdefault(name.casefold(), granule)) != granule:
            raise InputError(f"{other} and {granule} would both be written to {name}. Rename one.")
    return [folder / name for name in names]


def _make_all(batch: "Batch", tasks: list["Task"], catalogue: "Catalogue", action: str) -> int:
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
        result = batch.make_all(tasks, bar.update)
    unused = {each.path: each for each in (*catalogue.unused_airs, *catalogue.unused_modis.values())}
    earlier = superseded([task.output for task in (*result.written, *result.skipped)], action)
    lines = [
        f"Of {len(tasks)} granules: {len(result.written)} {action}, "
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
