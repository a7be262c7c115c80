"""What every workflow script runs inside: a log, clean errors, the SIMULATED mark and a record."""

import json
import logging
import platform
import resource
import sys
from contextlib import ExitStack, suppress
from importlib import metadata
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from airsmodis import __version__
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.atomic import writing
from airsmodis.formats.names import one_airs_version, one_collection, parse_name
from airsmodis.formats.products.manifest import MANIFEST_NAME, read_manifest
from airsmodis.formats.unfinished import stop_on_signals
from airsmodis.workflow.provenance.ledger import Ledger, Record, files_in

if TYPE_CHECKING:
    import xarray as xr

# The object that Snakemake puts in a script's globals; None outside a job.
snakemake: Any = getattr(sys.modules["__main__"], "snakemake", None)

CONTEXT = "_workflow"  # the config entry in which the Snakefile tells jobs about the run
BOOKKEEPING_PARAMS = ("code", "captions")
ERROR_PREFIX = "airsmodis: error: "
PACKAGES = ("h5py", "joseki", "matplotlib", "netCDF4", "numba", "numpy", "pandas", "pyhdf", "scipy", "xarray")

logger = logging.getLogger("airsmodis")


def plain_settings(params: Any) -> Record:
    """A job's named params in JSON's types."""
    settings = {name: value for name, value in params.items() if name not in BOOKKEEPING_PARAMS}
    return json.loads(json.dumps(settings, default=lambda v: sorted(v) if isinstance(v, set) else str(v)))


# The attributes that all of a job's inputs must agree in, and the function that checks each.
_VERSIONS = {"airs_version": one_airs_version, "modis_collection": one_collection}


class Job:
    """Use as `with Job(snakemake) as job:` around the whole of a script's work."""

    def __init__(self, snakemake: Any) -> None:
        self.snakemake = snakemake
        self.context: Record = snakemake.config[CONTEXT]
        self.root = Path(self.context["root"])
        self.ledger = Ledger(self.context["results"])
        undescribed: Record = {"name": snakemake.rule, "script": None, "code": {}, "temporary": []}
        self.rule: Record = self.context["rules"].get(snakemake.rule, undescribed)
        self.inputs: list[Record] = []
        self.simulated = False  # whether any input carries the mark
        self.versions: dict[str, str] = {}  # those of _VERSIONS that the granules behind the inputs have
        self._handlers: list[logging.Handler] = []
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        self._exits.enter_context(stop_on_signals())
        self._start_log()
        try:
            files = dict.fromkeys(file for path in map(str, self.snakemake.input) for file in files_in(path))
            self.inputs = [self.ledger.describe(file) for file in files]
            made = [self.ledger.results / entry["path"] for entry in self.inputs if entry["step"]]
            recorded = {self.ledger.name(path): _versions(path) for path in made}
            for key, one in _VERSIONS.items():
                if version := one({name: found.get(key, "") for name, found in recorded.items()}):
                    self.versions[key] = version
        except BaseException as error:
            self._finish(error)
            raise
        self.simulated = any(entry["simulated"] for entry in self.inputs)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> bool:
        try:
            if isinstance(error, InputError) and self._leave_out(error):
                error = None
            if error is None:
                self._record()
        except Exception as failure:
            self._finish(failure)
            raise
        self._finish(error)
        return error is None

    def may_leave_out(self, damaged: bool = True) -> bool:
        """Whether the run can go on without this job's granule. Outages are not damage."""
        granule = self.snakemake.wildcards.get("granule")
        tolerated = not damaged or self.snakemake.config["archive"]["on_damage"] == "skip"
        return bool(granule) and granule not in self.context["cases"] and tolerated

    def _leave_out(self, error: InputError) -> bool:
        """If a file of the job's own granule is at fault, give the reason in place of each product."""
        from airsmodis.formats.products.netcdf import absent

        outputs, damaged = list(map(Path, self.snakemake.output)), not isinstance(error, NoObservationsError)
        for folder in (Path(path) for path in self.snakemake.input if Path(path, MANIFEST_NAME).is_file()):
            files = read_manifest(folder)
            if not (reason := files.fault(error)):
                continue
            own = files.granule == self.snakemake.wildcards.get("granule")
            if own and self.may_leave_out(damaged) and all(path.suffix == ".nc" for path in outputs):
                logger.warning("Granule %s is left out: %s", files.granule, error)
                for path in outputs:
                    self.write_product(absent(files.granule, reason), path)
                return True
            if str(error).startswith(f"{folder}/"):
                raise InputError(f"{error} To get the file afresh, delete {folder} and rerun.") from None
        return False

    def write_product(self, dataset: "xr.Dataset", path: str | Path) -> None:
        """Write a netCDF product, marked if it or any input is simulated, and with its inputs' versions."""
        from airsmodis.formats.products.netcdf import write_product

        simulated = int(self.simulated or bool(dataset.attrs.get("simulated")))
        write_product(dataset.assign_attrs(self.versions | dataset.attrs, simulated=simulated), path)

    def describe(self) -> Record:
        """Everything about this job but its files."""
        packages = {name: metadata.version(name) for name in PACKAGES if name in sys.modules}
        return {
            "run": self.snakemake.config["run"],
            "rule": self.rule["name"],
            "wildcards": dict(self.snakemake.wildcards.items()),
            "script": self.rule["script"],
            "commit": self.context["commit"],
            "clean": self.context["clean"],
            "simulated": self.simulated,
            "settings": plain_settings(self.snakemake.params),
            "versions": {
                "airsmodis": __version__,
                "python": platform.python_version(),
                "snakemake": self.context["snakemake"],
                **packages,
            },
            "code": self.rule["code"],
        }

    def _record(self) -> None:
        temporary = self.rule["temporary"]
        inputs, outputs = list(self.inputs), []
        for index, output in enumerate(self.snakemake.output):
            for file in files_in(output):
                if file.is_relative_to(self.ledger.results / self.ledger.name(output)):
                    outputs.append(self._describe_output(file) | {"temporary": index in temporary})
                else:  # named by a manifest, and kept elsewhere
                    inputs.append(self.ledger.describe(file))
        self.simulated = any(entry["simulated"] for entry in inputs + outputs)
        self.ledger.add_step(
            {
                **self.describe(),
                **{name: self.context[name] for name in ("root", "config", "plan")},
                "captions": self.snakemake.params.get("captions"),
                "workdir": str(Path.cwd()),
                "declared_inputs": [self.ledger.name(path) for path in map(str, self.snakemake.input)],
                "inputs": inputs,
                "outputs": [entry | {"simulated": self.simulated} for entry in outputs],
            }
        )

    def _describe_output(self, file: Path) -> Record:
        entry = self.ledger.describe(file, written=True)
        if self.simulated and not entry["simulated"] and file.suffix == ".nc" and not file.is_symlink():
            _mark_netcdf(file)
            entry = self.ledger.describe(file, written=True)
        del entry["step"]
        return entry

    def _start_log(self) -> None:
        terminal = logging.StreamHandler()
        terminal.setLevel(logging.WARNING)
        terminal.addFilter(lambda record: record.levelno == logging.WARNING and record.name != "py.warnings")
        terminal.setFormatter(logging.Formatter(f"{self.snakemake.rule}: warning: %(message)s"))
        self._handlers = [terminal]
        for path in list(self.snakemake.log)[:1]:
            file = logging.FileHandler(path, "w", encoding="utf-8")
            file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            self._handlers.append(file)
        for handler in self._handlers:
            logging.getLogger().addHandler(handler)
        logging.captureWarnings(True)
        logging.raiseExceptions = False  # on a full disk the job's own message says so
        logger.setLevel(logging.INFO)
        logger.info("Starting %s", " ".join([self.snakemake.rule, *self.snakemake.wildcards]))

    def _finish(self, error: BaseException | None) -> None:
        """Bad input and failures of the disk end the job with a message; a bug keeps its traceback."""
        expected = isinstance(error, InputError | OSError)
        if error is None:
            requested = self.snakemake.resources.get("mem_mb")
            logger.info("Finished. Peak memory %d MB; requested %s MB", _peak_mb(), requested)
        elif expected:
            logger.error("%s%s", ERROR_PREFIX, error)
        else:
            logger.error("Failed", exc_info=error)
        logging.captureWarnings(False)
        for handler in self._handlers:
            logging.getLogger().removeHandler(handler)
            with suppress(OSError):
                handler.close()
        self._exits.close()
        if expected:
            raise SystemExit(f"{ERROR_PREFIX}{error}") from None


def _versions(path: Path) -> dict[str, str]:
    """Those of _VERSIONS that a manifest or a product records."""
    if path.name == MANIFEST_NAME:
        files = read_manifest(path.parent)
        return {key: getattr(files, key) for key in _VERSIONS}
    if path.suffix != ".nc" or parse_name(path.name):  # NASA's own files are in their manifest
        return {}
    import netCDF4

    with suppress(OSError), netCDF4.Dataset(path) as dataset:  # its reader will say if it is damaged
        return {key: str(getattr(dataset, key, "")) for key in _VERSIONS}
    return {}


def _peak_mb() -> float:
    """Of this process, and of the largest that it started."""
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def _mark_netcdf(path: Path) -> None:
    """For a file that a script wrote by other means than `Job.write_product`."""
    import netCDF4

    from airsmodis.formats.products.netcdf import SIMULATED_NOTE

    with writing(path), netCDF4.Dataset(path, "a") as dataset:
        dataset.setncatts({"simulated": 1, "data_origin": SIMULATED_NOTE})
