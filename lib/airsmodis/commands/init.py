"""`airsmodis init`: lay out a copy of the workflow in a folder."""

import argparse
import shlex

from airsmodis.formats.destination import output_folder

NAME = "init"
HELP = "Lay out a self-contained copy of the workflow, ready to run the demo."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="made if absent; no file in it is replaced")


def run(arguments: argparse.Namespace) -> int:
    from airsmodis.workflow.provenance.copy import copy_workflow

    folder = output_folder(arguments.folder)
    copy_workflow(folder)
    print(f"The workflow is in {folder}. To run the demo:")
    print(f"  cd {shlex.quote(str(folder))}\n  snakemake --cores all")
    return 0
