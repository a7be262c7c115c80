title: Coverage
source: The granules behind this run.
tables:
  granules:
    title: Granules needed, found and missing
    caption: >-
      The table lists every granule that the configured studies read. A missing one has a file that is absent, empty of
      observations or unreadable, and is left out of the studies that need that file. A partial one is
      used, but lacks its L1C file or MODIS for part of its six minutes.
    summary: The missing granules come first, then the partial ones.
    shown: 20
    columns:
      granule: {heading: Granule}
      status: {heading: Status}
      reason: {heading: Reason}
      needed: {heading: Needs}
      scans: {heading: Scans, digits: 0}
      modis_pairs: {heading: MODIS pairs, digits: 0}
