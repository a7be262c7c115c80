title: Scan-mirror polarization
authors: AIRS calibration slides
source: Slides on AIRS scan-mirror polarization and radiometric accuracy, which mark their results as preliminary
headline_figure: fig05_trends
claimed: >-
  AIRS's four views of space give the polarization of its scan mirror in flight. It changes by up to 5% a year.
  Coefficients that follow this trend leave smaller errors than fixed ones when the spacecraft rolls and the Earth port
  sees deep space.
if_simulated: >-
  This study reads no granule file. Its space views and rolls are simulated directly, as tables, from an invented
  polarization.
terms:
  Amplitude: The product p of the polarizations of the scan mirror and the spectrometer.
  Phase: The angle δ between the spectrometer's plane of polarization and the nadir view.
  Roll: A manoeuvre in which the Earth port sees deep space, whose radiance is zero. Any other reading is an error.
figures:
  fig01_space_views:
    paper_number: Slide on the four space views
    title: The signal in each view
    caption: >-
      Each point is a space view's signal minus view 1's in one of three quiet channels, averaged over the mission and
      divided by the scan mirror's Planck radiance. The curves are the fitted polarization. Bars of 1σ noise may be
      smaller than the marks.
    finding: Views of space at 75°, 83°, 92° and 101° are enough to find the mirror's polarization in flight.
    departures: View 1 is taken at its own 91.69°, not at the 90° of the slides' equation, unless `polarization.equation` says otherwise.
  fig02_amplitude_and_phase:
    paper_number: Slide on polarization and phase over the mission
    title: Polarization amplitude and phase
    caption: Each point is a channel on 1 August 2002, from a straight line in time through all the space views.
    finding: One day a month gives each channel's amplitude and phase, taken back to 1 August 2002. The text gives no values.
    departures: The line is fitted to p cos 2δ and p sin 2δ, in which the views are linear.
    if_simulated: The injected curves are invented, and are not AIRS's.
  fig03_mission:
    paper_number: Slide on the 30-day average
    title: Polarization through the mission
    caption: >-
      The panels show the amplitude and phase of three channels, from one day a month and from 30-day means (with their
      noise, 1σ), and the line through all the data.
    finding: Means over 30 days show the trends better than one day a month.
    departures: >-
      By default a day is one or two granules, not 240, which adds scatter; and 30-day means are made twice a year, not
      every month.
  fig04_roll:
    paper_number: Slide on the roll test
    title: Deep space seen through the Earth port
    caption: >-
      Each point is the radiance found for deep space in the last roll, as a temperature error at 220 K. A perfect
      calibration gives zero.
    finding: Coefficients from the space views leave low errors in the roll.
    departures: The result with polarization ignored is an addition.
    if_simulated: Simulated rolls have invented dates and obey the fitted equations, so they test only the code.
    if_flight: The slides give no roll's date, so `polarization.roll` must name one.
  fig05_trends:
    paper_number: Slide on the annual trend
    title: Linear trends
    caption: >-
      The panels show the yearly change of each channel's amplitude and phase. The percentage is drawn only where the
      amplitude exceeds three times its uncertainty.
    finding: The polarization changes by up to 5% of its nominal value a year.
    departures: Nominal is taken as the amplitude on 1 August 2002.
  fig06_roll_by_fit:
    paper_number: Slide on the annual trend
    title: The roll test with fixed and with time-dependent coefficients
    caption: >-
      The panels show the temperature error at 220 K by channel in the last roll, and by module over all rolls. A few
      noisy channels can set a module's RMS, so the bars are the median absolute value. Detector noise during the roll
      is part of every value.
    finding: Coefficients that follow the trend leave smaller errors than static ones.
    departures: The fixed coefficients are the mission's mean, not those of NASA's earlier versions.
  fig07_contributions:
    paper_number: Slide on the contributors to the error
    title: Contributions to the error at 220 K
    caption: >-
      The upper panel shows each channel's standard uncertainty at nadir in the last month fitted. The lower shows each
      module's total beside the published one.
    finding: In cold scenes, knowledge of the polarization limits the accuracy. Version 7 improves on version 6 through it.
    departures: >-
      Only the polarization's terms are fitted; the others come from `polarization.assumptions`. Version 6's totals are not
      in the slides' text. The fitted terms shrink as more granules are sampled, so neither the totals nor their order of
      importance tests the slides'.
  fig08_error_by_module:
    paper_number: Slide on the accuracy of version 7
    title: Error by module and scene temperature
    caption: >-
      The panels show the published table, which is rounded to 0.001 K; this run's total at 220 K, scaled as one
      radiance error; and this run's full budget, worked at each temperature.
    finding: The error is worst in cold scenes at short wavelengths, 0.435 K at 200 K, and under 0.1 K from 240 K up.
    departures: >-
      The slides do not state that scaling; we infer it from their table. The third panel is added, since scaling misses the
      growth of the blackbody's terms with the scene.
  fig09_roll_image:
    paper_number: Slide on the four space views
    title: A roll, in channel 2333
    caption: This is one granule of the last roll. The Earth ends at the limb, beyond which only noise is left.
    finding: An image of this channel during a roll shows both the Earth and space.
    data: nc
  fig10_earth_minus_space:
    paper_number: Slide on the four space views
    title: Earth view minus space view, in a roll
    caption: >-
      The radiance is the gain times the counts above view 1's, where the Earth port sees space. It is drawn against
      scan angle (top), and for every channel (bottom). The prediction uses no data from the roll.
    finding: This difference is the mirror's polarized emission, so the roll checks what the space views give.
tables:
  findings:
    title: The slides' main numbers
    caption: The slides mark their results as preliminary, and give the roll's errors only as pictures.
    published: true
  modules:
    paper_number: Slide on the spectral bands
    title: The 17 detector modules
    caption: >-
      Each module's limits come from the wavenumbers in the data. The CSV also has them in µm. Here and in the other CSV
      files of this study, modules have the slides' names, such as M8 for M-08.
    finding: Seventeen modules cover 649.6 to 2665.2 cm⁻¹.
    published: true
    if_simulated: Simulated wavenumbers are laid out between AIRS's real limits, so they agree by construction.
    columns:
      module: &module
        heading: Module
        labels: {
          M1a: M-01a, M1b: M-01b, M2a: M-02a, M2b: M-02b, M3: M-03, M4a: M-04a, M4b: M-04b, M4c: M-04c, M4d: M-04d,
          M5: M-05, M6: M-06, M7: M-07, M8: M-08, M9: M-09, M10: M-10, M11: M-11, M12: M-12}
      channels: &channels {heading: Channels}
      low_wavenumber: {heading: From, unit: cm⁻¹, digits: 1}
      published_low_wavenumber: {heading: Published from, unit: cm⁻¹, digits: 1}
      high_wavenumber: {heading: To, unit: cm⁻¹, digits: 1}
      published_high_wavenumber: {heading: Published to, unit: cm⁻¹, digits: 1}
  coefficients:
    paper_number: Slide on polarization and phase over the mission
    title: Polarization of every channel
    caption: >-
      Amplitude and phase are for 1 August 2002, with standard uncertainties. An unresolved amplitude is under 3σ.
    finding: The slides draw these, and tabulate none.
    summary: The CSV also has the phase's trend and the mission's means.
    shown: 24
    evenly: true
    columns:
      channel: {heading: Channel}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 1}
      module: *module
      amplitude: &amplitude {heading: Amplitude, digits: 4}
      amplitude_sigma: &amplitude_sigma {heading: Amplitude's σ, digits: 4}
      phase_deg: &phase {heading: Phase, unit: degrees, digits: 1}
      phase_deg_sigma: &phase_sigma {heading: Phase's σ, unit: degrees, digits: 1}
      amplitude_trend: {heading: Amplitude's trend a year, digits: 5}
      resolved: {heading: Resolved}
  trends:
    paper_number: Slide on the annual trend
    title: Amplitude, phase and trend by module
    caption: The values are medians over each module's channels, on 1 August 2002. Each σ is that of a typical channel.
    finding: The polarization changes by up to 5% a year.
    summary: The fit to all the data comes first; one day a month and 30-day means follow in the CSV.
    shown: 17
    columns:
      module: *module
      channels: *channels
      months: {heading: Months, digits: 0}
      amplitude: *amplitude
      amplitude_sigma: *amplitude_sigma
      phase_deg: *phase
      phase_deg_sigma: *phase_sigma
      trend_percent: {heading: Trend, unit: "% a year", digits: 1}
      injected_trend_percent: {heading: Injected, unit: "% a year", digits: 1}
  roll_test:
    paper_number: Slide on the roll test
    title: Errors by module and calibration
    caption: The statistics are of the error at 220 K, over channels and rolls.
    finding: Coefficients from the space views leave low errors, and lower ones if they follow the trend.
    summary: The rows for all modules together come first.
    shown: 72
    columns:
      module: *module
      calibration_name: {heading: Calibration}
      values: {heading: Values}
      mean_k: {heading: Mean, unit: K, digits: 3}
      median_size_k: {heading: Median absolute value, unit: K, digits: 3}
      rms_k: {heading: RMS, unit: K, digits: 3}
      note: {heading: Note}
  contributions:
    paper_number: Slide on the contributors to the error
    title: Contributions to the error at 220 K, by module
    caption: >-
      The values are medians over each module's channels, in K. The polarization joins amplitude and phase, with their
      correlation.
    finding: Version 7's totals at 220 K lie between 0.053 and 0.136 K.
    departures: All but the polarization is assumed, so the total does not test the published one.
    published: true
    columns:
      module: *module
      polarization: {heading: Polarization, digits: 3}
      assumed_mirror_temperature_k: {heading: Mirror temperature, digits: 3}
      assumed_blackbody_temperature_k: {heading: Blackbody temperature, digits: 3}
      assumed_blackbody_emissivity: {heading: Emissivity, digits: 3}
      assumed_nonlinearity: {heading: Nonlinearity, digits: 3}
      total: {heading: Total, digits: 3}
      published_total: {heading: Published, digits: 3}
  error_by_module:
    paper_number: Slide on the accuracy of version 7
    title: This run's error at 220 K, scaled to other scenes by the slides' rule
    caption: >-
      The values are in K. The total at 220 K is taken as one radiance error at the module's shortest wavelength, which
      is the rule that the slides' table follows. That understates the error in warm scenes, where the blackbody's terms
      grow, so use the full budget instead.
    finding: At 200 K the errors run from 0.096 to 0.435 K, and at 300 K from 0.002 to 0.064 K.
    columns: &by_scene
      module: *module
      error_200_k: &k200 {heading: 200 K, digits: 3}
      error_220_k: &k220 {heading: 220 K, digits: 3}
      error_240_k: &k240 {heading: 240 K, digits: 3}
      error_260_k: &k260 {heading: 260 K, digits: 3}
      error_280_k: &k280 {heading: 280 K, digits: 3}
      error_300_k: &k300 {heading: 300 K, digits: 3}
      error_320_k: &k320 {heading: 320 K, digits: 3}
      error_340_k: &k340 {heading: 340 K, digits: 3}
  full_error_by_module:
    paper_number: Slide on the accuracy of version 7
    title: This run's full error budget by module, 200 to 340 K
    caption: The values are in K. Each is the median over the module's channels, with every term worked at that temperature.
    finding: At 200 K the errors run from 0.096 to 0.435 K, and at 300 K from 0.002 to 0.064 K.
    departures: All but the polarization is assumed, and the slides' table seems to scale one radiance error instead.
    columns: *by_scene
  published_error_by_module:
    paper_number: Slide on the accuracy of version 7
    title: The published error table, and how it follows from its 220 K column
    caption: >-
      These are published values, in K; no data of this run enter. The last column is the most by which scaling the 220
      K entry misses the others.
    finding: The error falls steeply with the scene's temperature, most of all at short wavelengths.
    published: true
    published_only: true
    columns:
      module: *module
      published_200_k: *k200
      published_220_k: *k220
      published_240_k: *k240
      published_260_k: *k260
      published_280_k: *k280
      published_300_k: *k300
      published_320_k: *k320
      published_340_k: *k340
      largest_difference_k: {heading: Largest miss, digits: 3}
  left_out:
    title: What was left out
    caption: These granules, samples and channels were not fitted.
    finding: The slides do not say what they leave out.
    summary: Granules come first, and channels last.
    shown: 10
    columns:
      item: {heading: Left out}
      reason: {heading: Reason}
  closure:
    title: Fitted against injected polarization
    caption: >-
      The scores are fitted minus injected values, in units of the stated uncertainty σ. Correct uncertainties give a
      mean near 0, an RMS near 1, and shares near 0.68 and 0.95.
    finding: The slides have no counterpart; this tests the code.
    columns:
      name: {heading: Quantity and series}
      channels: *channels
      median_sigma: {heading: Median σ}
      sigma_unit: {heading: Unit of σ}
      mean_score: {heading: Mean, unit: σ, digits: 2}
      rms_score: {heading: RMS, unit: σ, digits: 2}
      within_1_sigma: {heading: Within 1σ, digits: 2}
      within_2_sigma: {heading: Within 2σ, digits: 2}
