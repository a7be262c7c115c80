"""`airsmodis convolution-correction`: equation 1 of Tobin et al. (2006) for one channel set."""

import argparse

from airsmodis.formats.paths import expand_home

NAME = "convolution-correction"
HELP = "Compute what to add to AIRS, convolved to each MODIS band, for its gaps and excluded channels"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--channel-properties",
        type=expand_home,
        required=True,
        metavar="FILE",
        help="AIRS channel properties (.anc or .mat); channels with L2_ignore = 0 are retained",
    )
    parser.add_argument(
        "--modis-responses",
        type=expand_home,
        required=True,
        metavar="FOLDER",
        help="MCST's Aqua response tables",
    )
    parser.add_argument(
        "--monochromatic",
        type=expand_home,
        nargs="+",
        required=True,
        metavar="FILE",
        help="spectra in mW m-2 sr-1 (cm-1)-1: kCARTA output, netCDF, or two-column text",
    )
    parser.add_argument(
        "--airs-spectra",
        type=expand_home,
        metavar="RTP_FILE",
        help="computed AIRS spectra, over which the mean and range are then taken",
    )
    parser.add_argument(
        "--airs-responses",
        type=expand_home,
        metavar="FILE",
        help="table of AIRS spectral responses (default: Gaussians of the tabulated width)",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT.csv", help="band, correction_k, range_k"
    )


def run(arguments: argparse.Namespace) -> int:
    from airsmodis.formats.atomic import atomic_path
    from airsmodis.formats.destination import output_file
    from airsmodis.formats.products.netcdf import SIMULATED_NOTE
    from airsmodis.formats.tables.modis_responses import response_files
    from airsmodis.studies.uniform.corrections import corrections_by_band, mean_and_range
    from airsmodis.studies.uniform.spectra import read_spectra

    tables = [arguments.channel_properties, arguments.airs_spectra, arguments.airs_responses]
    responses = response_files(arguments.modis_responses)
    output = output_file(arguments.output, ".csv", [*tables, *arguments.monochromatic, *responses])
    spectra = read_spectra(
        arguments.channel_properties,
        arguments.modis_responses,
        arguments.monochromatic,
        arguments.airs_spectra,
        arguments.airs_responses,
    )
    table = mean_and_range(corrections_by_band(spectra)).reset_index()
    if spectra.simulated:
        table["data_origin"] = SIMULATED_NOTE
    with atomic_path(output) as partial:
        table.to_csv(partial, index=False, float_format="%.4f")
    return 0
