from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.studies.common.footnotes import made_with, psf_source

CORRECTED = {"method": "paper", "geometry": "line-of-sight", "pointing": "fit", "psf": "learn"}


def test_jpls_2003_table_is_named_and_does_not_serve_2014_silently(shared, caplog):
    table = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc").attrs
    assert made_with(table, "2004-02-18") == "Channel table: v6.8.1, epoch 2003-11-19."
    assert not caplog.records
    text = made_with(table, "2014-05-01.124", CORRECTED)
    assert text.startswith(
        "Method: equation 2. Geometry: the line of sight. Pointing: fitted. PSFs: learned from the granule"
    )
    assert "epoch 2003-11-19 are used for 2014-05-01," in text
    assert "are used for 2014-05-01" in caplog.text


def test_pooled_psfs_say_whether_they_saw_the_scored_granule():
    days = [f"2014-05-02.{number:03}" for number in range(1, 6)]
    assert (
        psf_source("pooled", days, ["2014-05-01.124"])
        == "learned from 5 granules of 2014-05-02 (independent data)"
    )
    assert (
        psf_source("Pooled", days[:1], days) == "learned from 2014-05-02.001 (partly the data evaluated here)"
    )
    assert psf_source("my data/jpl.nc") == "the file jpl.nc"
