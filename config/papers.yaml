# Every study on NASA's granules, with the dates of the publications. See docs/nasa-data.md.
# `snakemake check --cores 1 --configfile config/papers.yaml` says how much it will download.
run: papers
source: nasa

archive:
  folders: [] # your own granules, if you have some
  keep_raw: false

correction:
  granules: [2014-05-01.124]
  # Equation 2 of Pagano et al. Their grids (equations 4-10) remove almost no error poleward of 60 degrees, so the
  # run uses the line of sight, and the nonuniform study draws both. They left the pointing nominal.
  method: paper
  geometry: line-of-sight
  pointing: fit
  # They used JPL's pre-flight PSFs: if you have that file, give its path here. In its place, PSFs are learned
  # from the next day's granules, by day and by night. No figure evaluates any of those.
  psf: pooled
  learn_from: [2014-05-02.020, 2014-05-02.045, 2014-05-02.070, 2014-05-02.095,
               2014-05-02.120, 2014-05-02.145, 2014-05-02.170, 2014-05-02.195]

comparison:
  granule: 2014-05-01.124

nonuniform:
  ascending: 2014-05-01.124
  descending: 2014-05-01.148
  # The authors' own, as [scan, footprint]. Their sources disagree on the date, so each figure says how its
  # footprint's contrast ranks. Remove this line to have them chosen from the data.
  footprints: {low_contrast: [81, 19], high_contrast: [41, 69], worst_served: [3, 41]}
  training: uniform # the authors' computed spectra are not at hand

daily:
  day: "2014-04-01"
  example: nonuniform
  training: uniform

uniform:
  days: ["2002-09-06", "2004-02-18"]

boresight:
  # Elliott et al. say only "the Indian Ocean at night"; the place is our choice.
  granule: {date: "2005-01-14", latitude: -10, longitude: 75, node: night}
  days: ["2002-09-06", "2005-01-31"]

polarization: {}
