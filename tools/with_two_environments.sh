#!/usr/bin/env bash
# Try `--sdm conda` where there is no conda: Snakemake alone in one environment, the jobs in another.
#
#     tools/with_two_environments.sh ../conda-trial --cores 2 --configfile "$PWD/config/tiny.yaml"
#
# The run is made in the folder. A stand-in for conda builds the jobs' environment with `venv`, from the
# `pip:` list of envs/environment.yaml, so only conda's own part, Python and pip, goes untried.
set -euo pipefail
[ $# -gt 1 ] || { echo "with_two_environments.sh: give a folder, then Snakemake's options." >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1" && cd "$1" && shift

python3 -m venv snakemake-alone
snakemake-alone/bin/pip install --quiet --constraint "$root/envs/requirements.txt" snakemake

mkdir -p stand-in/bin
echo 'export PATH="$1/bin:$PATH"' > stand-in/bin/activate
cat > stand-in/bin/conda << 'END'
#!/usr/bin/env bash
set -euo pipefail
case "$1 ${2:-}" in
"--version ") echo "conda 25.1.0" ;;
"info --json") echo "{\"conda_prefix\": \"$(dirname "$(dirname "$0")")\", \"platform\": \"linux-64\"}" ;;
"config --get") echo '{"get": {"channel_priority": "strict"}}' ;;
"env create")
    while [ $# -gt 0 ]; do
        case $1 in --file) file=$2 ;; --prefix) prefix=$2 ;; esac
        shift
    done
    python3 -m venv "$prefix"
    sed '1,/- pip:/d; s/^ *- //' "$file" > "$prefix/pins.txt"
    "$prefix/bin/pip" install --quiet --requirement "$prefix/pins.txt"
    ;;
esac
END
chmod +x stand-in/bin/conda
PATH="$PWD/stand-in/bin:$PATH" exec snakemake-alone/bin/snakemake --snakefile "$root/Snakefile" --sdm conda "$@"
