title: AIRS against MODIS in uniform scenes
authors: Tobin et al. 2006
source: Tobin, Revercomb, Moeller and Pagano (2006), J. Geophys. Res. 111, D09S05, doi:10.1029/2005JD006095
headline_figure: fig12_band35_shift
claimed: >-
  In uniform scenes, AIRS and MODIS agree to about 1 K in all of 14 bands, and to 0.1 K in seven on 6 September 2002.
  Shifting the spectral responses of five MODIS bands, by 0.8 cm-1 in band 35, nearly removes their differences. The
  comparison needs a small convolution correction, which allows for the gaps in AIRS's spectrum.
real_data: >-
  One result needs no granule, and reproduces a published one. Worked from the real channel tables, MODIS responses and
  computed spectra, the convolution corrections match the paper's Table 1 to 0.027 and 0.039 K RMS on its two days, but
  with the opposite sign. Those figures are from the manual (`docs/uniform.md`). To regenerate them, run `snakemake
  --cores 1 --configfile config/papers.yaml --until compare_corrections`, which downloads only those tables.
if_simulated: >-
  Where the settings have a `survey`, nearly all of a day's footprints come from single scans that are simulated all
  over the globe. They pass through no granule file, so "How it was made" lists them as the rule `survey_uniform`.
if_flight: >-
  Both instruments have been reprocessed since the paper, so a difference from it need not be an error in either
  analysis.
terms:
  Uniform scene: A footprint in which the standard deviation of the MODIS pixels is under a threshold, 0.2 K by default.
  Response: >-
    A MODIS band's spectral response function. It is nominal as measured before launch, or shifted in wavenumber.
  Retained channel: A recommended AIRS channel that has a value in nearly all of the day's footprints.
  Convolution correction: >-
    What is added to AIRS, once it is convolved with a MODIS response, for the channels that it lacks (the paper's
    equation 1). It is one constant a band, as in the paper, or is estimated for each scene.
figures:
  fig01_spectrum_and_responses:
    paper_number: Figure 1
    title: An AIRS spectrum and the MODIS responses
    caption: >-
      The black line is a warm, uniform footprint near the scene of Figure 3, in the day's retained channels. The
      shaded, numbered curves are the detector-mean responses of the MODIS bands.
    finding: AIRS covers 14 of MODIS's 16 thermal bands. It has large gaps in bands 20 and 29, which are not compared.
  fig02_convolution_corrections:
    paper_number: Figure 2
    title: Convolution corrections
    caption: Each mark is what equation 1 adds to AIRS in one band, for one atmosphere and with that day's channel set.
    finding: >-
      The corrections stay under 1 K and are largest in bands 25, 27, 28, 30 and 34. Band 34's changes by 0.38 K
      between the two days' channel sets.
    if_simulated: >-
      Simulated spectra have invented absorption lines, so their corrections differ from the real ones even in sign. The
      published values are therefore not drawn.
    if_flight: >-
      The published values are negated, since equation 1 gives them so when worked from the real tables. The published
      range is drawn about the published mean.
  fig02_corrections_from_tables:
    paper_number: Figure 2
    title: Convolution corrections from the instruments' own tables
    caption: >-
      These are the corrections for the paper's two days, from the channel table, MODIS's responses and computed spectra
      alone. No granule enters them.
    finding: The published means and ranges (grey) are those of Table 1.
    departures: >-
      The published values are negated. The paper's channel files are not at hand; others of the same epochs stand in.
  fig03_circular_footprints:
    paper_number: Figure 3
    title: Circular AIRS footprints on a MODIS image
    caption: The image is MODIS band 31, with the oversized circles (magenta) over which MODIS is averaged.
    finding: Circles of 14.85 km at nadir and 36.3 km at the edge hold about 170 to over 320 MODIS pixels.
    departures: >-
      Between those ends the diameter follows the footprint's length across track; the paper gives no law. If no granule
      covers Florida, the scene is chosen for its contrast.
    data: nc
  fig04_band34:
    paper_number: Figure 4
    title: The comparison in band 34
    caption: >-
      The panels show MODIS in all footprints (a), and AIRS minus MODIS in uniform ones (b, d-f). Panel d gives the mean
      ± standard deviation; the bars of e and f are the uncertainty of each mean. White areas have no data.
    finding: >-
      MODIS is 0.34 K warmer than AIRS: by nothing in scenes of 200 K, and by 0.6 K at 270 K. It is warmer still between
      −30° and −50° of scan.
    departures: >-
      Panels e and f add a correction for each scene. The paper's constant one suits clear sky, and in cold scenes can
      hide a trend or make one.
    data: nc
  fig05_maps_bands_36_30:
    paper_number: Figure 5
    title: Maps of bands 36 to 30
    caption: >-
      The maps show MODIS in all footprints (left), and AIRS minus MODIS in uniform ones (right). White areas have no
      data, and grey means no difference.
    finding: >-
      Uniform scenes occur over sea, land, ice and cloud, and most often in bands that sense high up. The differences of
      bands 34-36 follow the scene's temperature.
    departures: Footprints are averaged in cells, which are larger for a sample of a day.
    data: nc
  fig06_maps_bands_28_21:
    paper_number: Figure 6
    title: Maps of bands 28 to 21
    caption: This is drawn as Figure 5, for the water-vapour and shortwave bands.
    finding: AIRS is warmer than MODIS in bands 27 and 28, by 1.05 and 0.48 K. Bands 21-25 agree to about 0.2 K.
    departures: They are those of Figure 5.
    data: nc
  fig07_histograms:
    paper_number: Figure 7
    title: Histograms of the differences
    caption: >-
      The histograms are of AIRS minus MODIS in uniform scenes, in bins of 0.02 K. Each band is scaled to its own peak.
    finding: >-
      Bands whose difference depends on the scene have two peaks. Band 34 agrees between the days once corrected, though
      its two corrections differ.
    data: nc
  fig08_scene_temperature:
    paper_number: Figure 8
    title: Differences by scene temperature
    caption: >-
      The curves are AIRS minus MODIS in 5 K bins, with the band's mean subtracted. Each band's grid line is its zero.
      Bars are the uncertainty of the mean; bins of under five footprints are left out.
    finding: Bands 27, 28, 34, 35 and 36 depend clearly on the scene, band 35 by over 1 K between 200 and 260 K.
    departures: A second curve corrects each scene from its own spectrum.
    if_simulated: In the simulator, a trend that only the constant correction shows is an artefact of that correction.
    if_flight: >-
      That correction rests on few line-by-line spectra, by default one, and has not been checked in flight. Where the
      two curves differ, either may be wrong.
  fig09_scan_angle:
    paper_number: Figure 9
    title: Differences by scan angle
    caption: >-
      This is drawn as Figure 8, at the 90 scan angles, with the difference at nadir subtracted. Crosses are the rough
      values and ranges of the paper's text, each tied to its band's zero. The responses are nominal, so a misplaced one
      bends its band's curve alike at both ends, where scenes are cooler.
    finding: >-
      Bands 30 and 33-36 fall by 0.1-0.35 K toward −49.5°, and band 36 rises by 0.25 K toward +49.5°. The authors
      attribute this to MODIS in bands 34-36. Bands 24 and 25 fall by 0.35 K at both ends and band 23 rises about as
      much, which they leave unexplained.
    departures: The second curve of Figure 8 is added.
    if_simulated: >-
      In the simulator, a fall that only the constant correction shows is an artefact of that correction, which is
      computed at nadir.
    if_flight: >-
      The constant correction is computed at nadir, and the one for each scene has not been checked in flight. Where the
      two curves differ, either may be wrong.
  fig10_solar_zenith:
    paper_number: Figure 10
    title: Differences by solar zenith angle
    caption: >-
      This is drawn as Figure 8, in 5° bins, with the difference at 90° (or in the nearest bins with data) subtracted.
      Shortwave bands can be too noisy to be uniform in cold polar scenes, and then have a gap.
    finding: Angles of 60-120° are the cold polar scenes, so the dependence on scene temperature explains these curves.
    departures: The second curve of Figure 8 is added.
  fig11_mean_differences:
    paper_number: Figure 11
    title: Mean differences
    caption: >-
      Each point is the mean of AIRS minus MODIS in one band. Bars are half the range of the convolution correction.
    finding: >-
      Given their uncertainty, seven bands agree to 0.1 K on the first day. MODIS is cold in bands 27 and 28, and warm in
      30 and 34-36. Only bands 21, 27 and 30 change clearly between the days.
  fig12_band35_shift:
    paper_number: Figure 12
    title: Band 35 with its response shifted
    caption: >-
      AIRS minus MODIS is shown with the nominal response (black), and with the response at its fitted shift (red): as
      maps, against scene temperature, and as histograms with their mean ± standard deviation.
    finding: >-
      In one orbit, a shift of +0.8 cm-1 removes nearly all the dependence on the scene, though not that on scan angle,
      and turns −0.55 ± 0.28 K into +0.07 ± 0.09 K.
    departures: >-
      The shift is fitted to the whole day, with a correction for each scene, and is drawn with that correction. The
      dotted curves have the paper's constant one.
    data: nc
  fig13_mission:
    title: Mean difference and shift on each day
    caption: >-
      Each band's mean AIRS minus MODIS, with the bars of Figure 11, and the fitted shift of its response, with its
      uncertainty. The days of `uniform.days` stand side by side, in order of date. The paper gives shifts for its first
      day only.
    finding: The authors propose such a record as future work.
  fig14_scene_correction:
    title: The correction for each scene
    caption: >-
      The points are the convolution correction estimated from each uniform footprint's own spectrum (mean and standard
      deviation in 5 K bins). The line is the one constant that the paper's method applies.
    finding: The authors propose a correction for each scene as future work.
  fig15_window_contrast:
    paper_number: Paragraph 22
    title: Differences by contrast with the window
    caption: >-
      The curves are AIRS minus MODIS in the five bands that the paper shifts, in 5 K bins. Bars are as in Figure 8. The
      two curves that are corrected by scene differ by the shift alone.
    finding: >-
      The differences, with band 35 as the example, rise linearly with the band's temperature minus band 31's. That may
      point to a misplaced response or to nonlinearity. The paper does not draw this.
  fig16_scan_asymmetry:
    paper_number: Paragraph 23
    title: Each instrument's own scan asymmetry
    caption: >-
      Each curve is the temperature on one side of nadir minus that on the other, in pairs of clear footprints of one
      scan. Local time differs across the swath, and its effect differs between the daytime and the night passes, so
      they are drawn apart. Weather and local time move both instruments alike; the bars are their share, from the
      scatter between granules.
    finding: >-
      AIRS's asymmetry fits the change of local time across the swath. So does MODIS's in band 24, but not at large angles
      in bands 33-36. The paper does not draw this.
    departures: The paper does not define clear or nonpolar.
  fig17_record:
    title: The mission record
    caption: >-
      AIRS minus MODIS on each day, at the band's mean scene temperature, scan angle, latitude and sunlight, with the
      fitted drift and steps. The seasonal terms are removed from both. Bars are standard errors. The last panel gives each band's
      drift, with two standard deviations. With too few days for a drift, the days are drawn side by side instead.
    finding: The authors propose such a record as future work.
  fig18_detectors:
    title: Differences by MODIS detector and mirror side
    caption: >-
      AIRS minus each detector and each side of the scan mirror, relative to all of the band's pixels. Red means that
      the detector reads colder than the others. Above is the mean over all days; below, with more than one day, are
      the bands that depart most. The noisy fire band, 21, sets neither that choice nor the scale.
    finding: The authors average over the ten detectors.
tables:
  findings:
    title: The paper's main numbers
    caption: >-
      The published values are for flight data in the processing of 2002-2004: whole days, but one orbit for the shifted
      response.
    published: true
  convolution_corrections:
    paper_number: Table 1
    title: Convolution corrections from the instruments' own tables, beside the published ones
    caption: The mean and range of equation 1 over the atmospheres, for both of the paper's days. No granule enters it.
    finding: The corrections limit the comparison's accuracy; half their range is taken as its uncertainty.
    departures: The published corrections are negated, to the sign of the paper's own equation 1.
    published: true
    summary: The notes give each day's RMS difference.
    shown: 28
    columns:
      day: &day {heading: Day}
      band: &band {heading: Band}
      correction_k: {heading: Correction, unit: K, digits: 2}
      published_correction_k: {heading: Published, unit: K, digits: 2}
      difference_k: {heading: Difference, unit: K, digits: 2}
      range_k: {heading: Range, unit: K, digits: 2}
      published_range_k: {heading: Published range, unit: K, digits: 2}
      range_difference_k: {heading: Difference in range, unit: K, digits: 2}
  table1:
    paper_number: Table 1
    title: Mean AIRS minus MODIS differences
    caption: >-
      The table gives each day's convolution correction, which is added to AIRS, and the mean, uncertainty and standard
      deviation (SD) of AIRS minus MODIS. The CSV also has the mean temperatures, the corrections' ranges and the
      numbers of footprints.
    finding: >-
      Mean differences are about 1 K or less in every band and 0.1 K or less in many, from 73,000 to 2.2 million uniform
      footprints.
    departures: >-
      Corrections have the sign of equation 1, not of the printed table. Temperatures go through each band's response,
      not through linear coefficients.
    columns:
      band: *band
      correction_k_*: {heading: "Correction, {}", unit: K, digits: 2}
      difference_k_*: {heading: "Mean, {}", unit: K, digits: 2}
      uncertainty_k_*: {heading: "Uncertainty, {}", unit: K, digits: 2}
      deviation_k_*: {heading: "SD, {}", unit: K, digits: 2}
      change_k: {heading: Change in the mean, unit: K, digits: 2}
      change_uncertainty_k: {heading: Its uncertainty, unit: K, digits: 2}
  table1_published:
    title: Table 1 beside the published table
    caption: Each value of this run stands next to the one that the paper published, for whole days of flight data.
    finding: See Table 1.
    published: true
    summary: The mean differences come first; the other columns of Table 1 follow them in the CSV.
    shown: 28
    columns:
      quantity_name: {heading: Quantity}
      band: *band
      day: *day
      this_run: {heading: This run, digits: 2}
      published_day: {heading: Paper's day}
      published: {heading: Published, digits: 2}
      difference: {heading: This run − published, digits: 2, flight_only: true}
  all_days:
    title: Mean differences on every day
    caption: The columns of Table 1 as numbers, with a row for each day and band.
    finding: The authors plan a day for each season of the mission.
    summary: The largest differences are shown.
    shown: 6
    largest: difference_k
    columns:
      day: *day
      band: *band
      airs_bt_k: {heading: Mean AIRS, unit: K, digits: 1}
      correction_k: {heading: Correction, unit: K, digits: 2}
      difference_k: &minus {heading: AIRS − MODIS, unit: K, digits: 2}
      uncertainty_k: {heading: Uncertainty, unit: K, digits: 2}
      deviation_k: {heading: Standard deviation, unit: K, digits: 2}
      footprints: &footprints {heading: Footprints, digits: 0}
  doubled_threshold:
    title: The effect of doubling the threshold of uniformity
    caption: The table gives the number of footprints and the mean difference at each band's threshold, and at twice it.
    finding: Doubling the thresholds changes nothing of note but the yield.
    summary: The largest changes are shown.
    shown: 6
    largest: change_k
    columns:
      day: *day
      band: *band
      threshold_k: {heading: Threshold, unit: K, digits: 1}
      footprints: *footprints
      footprints_doubled: {heading: "Footprints, doubled", digits: 0}
      difference_k: *minus
      difference_doubled_k: {heading: "AIRS − MODIS, doubled", unit: K, digits: 2}
      change_k: {heading: Change, unit: K, digits: 3}
  shifts:
    title: Fitted shifts of the MODIS responses
    caption: >-
      A shift is positive toward higher wavenumber, and significant beyond three times its uncertainty. That uncertainty
      is mostly assumed: beside its statistical part, it holds the shift that a scene-dependent error of 0.01 K could
      imitate. The last two columns use Table 1's correction, recomputed at the shift. The paper gives one shift a band,
      from 6 September 2002.
    finding: >-
      Shifts of 5.0, 2.0, 0.8, 0.8 and 1.0 cm-1 in bands 27, 28, 34, 35 and 36 nearly remove their differences. That does
      not prove the cause.
    departures: Every band is fitted, by least squares, beside an offset and a quartic in scan angle.
    published: true
    summary: The largest shifts are shown.
    shown: 12
    largest: shift_per_cm
    columns:
      day: *day
      band: *band
      shift_per_cm: {heading: Fitted, unit: cm-1, digits: 2}
      uncertainty_per_cm: {heading: Uncertainty, unit: cm-1, digits: 2}
      statistical_per_cm: {heading: Its statistical part, unit: cm-1, digits: 2}
      significant: {heading: Significant}
      injected_shift_per_cm: {heading: Injected, unit: cm-1, digits: 1}
      published_shift_per_cm: {heading: Published, unit: cm-1, digits: 1}
      difference_k: *minus
      difference_shifted_k: {heading: With the shift, unit: K, digits: 2}
  scene_correction:
    title: A constant correction against one for each scene
    caption: The table gives the mean and standard deviation (SD) of AIRS minus MODIS.
    finding: The authors expect a correction for each scene to be more accurate.
    summary: The bands that spread most with the constant are shown.
    shown: 8
    largest: deviation_constant_k
    columns:
      day: *day
      band: *band
      difference_constant_k: {heading: "Constant: mean", unit: K, digits: 2}
      deviation_constant_k: {heading: "Constant: SD", unit: K, digits: 2}
      difference_scene_k: {heading: "By scene: mean", unit: K, digits: 2}
      deviation_scene_k: {heading: "By scene: SD", unit: K, digits: 2}
      difference_scene_shifted_k: {heading: "And shifted: mean", unit: K, digits: 2}
      deviation_scene_shifted_k: {heading: "And shifted: SD", unit: K, digits: 2}
  coverage:
    title: Granules and channels of each day
    caption: What each day holds, and the channels that left its set for being often out of range, fill or flagged.
    finding: The days have 2,916,000 footprints each, and 2096 and 2102 channels.
    summary: The CSV also names the missing granules.
    shown: 12
    columns:
      day: *day
      granules: {heading: Granules}
      surveyed_scans: {heading: Surveyed scans, digits: 0}
      usable_footprints: {heading: Usable footprints, digits: 0}
      properties_epoch: {heading: Channel table's epoch}
      recommended_channels: {heading: Recommended channels}
      retained_channels: {heading: Retained channels}
      channels_often_lacking: {heading: "Left out, by channel number"}
  drift:
    title: Drift of AIRS minus MODIS
    caption: >-
      The slope of each band's daily differences at a fixed scene, beside seasonal terms and steps. It is positive if MODIS
      reads ever colder than AIRS. The uncertainty is one standard deviation, and allows for autocorrelation.
    finding: The authors plan to track the differences over the whole mission.
    columns:
      band: *band
      drift_k_per_decade: {heading: Drift, unit: K a decade, digits: 3}
      uncertainty_k_per_decade: {heading: Uncertainty, unit: K a decade, digits: 3}
      injected_k_per_decade: {heading: Injected, unit: K a decade, digits: 3}
      scene_temperature_k: {heading: At a scene of, unit: K, digits: 0}
      days: {heading: Days}
      channels: {heading: AIRS channels}
      steps: {heading: Steps}
      note: {heading: Note}
  steps:
    title: Steps in AIRS minus MODIS
    caption: >-
      Each step lies between the two days that are named, as do the known events beside it. A step is always fitted at
      AIRS's frequency shift; the others are detected in the record.
    summary: The largest steps are shown.
    shown: 8
    largest: step_k
    columns:
      band: *band
      last_day_before: {heading: Last day before}
      first_day_after: {heading: First day after}
      step_k: {heading: Step, unit: K, digits: 3}
      uncertainty_k: {heading: Uncertainty, unit: K, digits: 3}
      injected_k: {heading: Injected, unit: K, digits: 3}
      detected: {heading: Detected}
      events: {heading: Known events}
  record_days:
    title: The days of the mission record
    caption: What each day holds. A day without data is skipped.
    shown: 4
    columns:
      day: *day
      status: {heading: Status}
      granules: {heading: Granules}
      usable_footprints: {heading: Usable footprints, digits: 0}
      bands: {heading: Bands compared}
      outlier_in_bands: {heading: Outlier in bands}
      missing: {heading: Missing}
  detectors:
    title: Differences by MODIS detector
    caption: >-
      AIRS minus each detector, on each day. Detectors are the rows of a scan, from 1 to 10. The departure is that
      difference minus the one for all of the band's pixels, and the uncertainty is the departure's. A row is empty for
      a dead detector, and for a band with no nearly uniform footprint.
    summary: The largest departures are shown.
    shown: 5
    largest: departure_k
    columns:
      day: *day
      band: *band
      detector: {heading: Detector}
      difference_k: *minus
      departure_k: &departure {heading: Departure, unit: K, digits: 3}
      uncertainty_k: &error {heading: Uncertainty, unit: K, digits: 3}
      footprints: *footprints
  mirror_sides:
    title: Differences by side of MODIS's scan mirror
    caption: As for the detectors. The sides are 0 and 1, as in MYD03.
    summary: The largest departures are shown.
    shown: 4
    largest: departure_k
    columns:
      day: *day
      band: *band
      mirror_side: {heading: Mirror side}
      difference_k: *minus
      departure_k: *departure
      uncertainty_k: *error
      footprints: *footprints
  differences:
    title: Differences by band, day, scene temperature and scan angle
    caption: >-
      Add the difference to a MODIS brightness temperature to put it on AIRS's scale. Each row is a cell of 10 K in MODIS's
      temperature by 11° in AIRS's scan angle, named by its centre. The uncertainty is the standard error of the mean.
    shown: 4
    columns:
      band: *band
      day: *day
      scene_temperature_k: {heading: Scene temperature, unit: K, digits: 0}
      scan_angle_deg: {heading: Scan angle, unit: degrees, digits: 1}
      difference_k: *minus
      uncertainty_k: *error
      footprints: *footprints
