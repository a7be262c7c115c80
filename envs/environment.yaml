# The environment that every rule names, for `snakemake --sdm conda`. It can also run Snakemake itself.
# A test holds each version to requirements.txt. It has not been solved with conda.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - h5py=3.16
  - jinja2=3.1
  - jsonschema=4.26
  - matplotlib-base=3.11
  - netcdf4=1.7
  - numba=0.68
  - numpy=2.4
  - pandas=3.1
  - pyhdf=0.11
  - python-dateutil=4.0
  - pyyaml=6.0
  - requests=2.34
  - scipy=1.17
  - snakemake-minimal=9.27
  - tabulate=0.10
  - threadpoolctl=3.8
  - tqdm=4.70
  - urllib3=2.8
  - xarray=2026.9
  - pip
  - pip:
      - basemap-data==2.0.0
      - deflate==0.9.0
      - isal==1.9.1
      - joseki==2.7.0
