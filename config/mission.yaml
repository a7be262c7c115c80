# How MODIS has drifted against AIRS since 2002, from NASA's granules. See docs/mission.md.
# `snakemake check --cores 1 --configfile config/mission.yaml` says how much it will download: about 410 GB.
run: mission
source: nasa

archive:
  folders: [] # your own granules, if you have some
  keep_raw: false

uniform:
  sampling:
    first: "2002-09-06" # the first day of Tobin et al.
    last: "2026-11-30" # move it on, and only the new days are downloaded
    every_days: 48
    granules_a_day: 6
