"""The studies of one copy of the workflow, and where their schemas and captions are.

`root` holds the Snakefile. It need not be the running copy: `verify` reads other copies, and older ones.
"""

from pathlib import Path

import yaml

STUDIES_FOLDER = Path("lib", "airsmodis", "studies")


def study_names(root: Path | None = None) -> list[str]:
    """In the order of the report; by default, of the running library. Releases up to 0.2.0 have no list."""
    path = (root / STUDIES_FOLDER if root else Path(__file__).parents[1] / "studies") / "studies.yaml"
    return (yaml.safe_load(path.read_bytes()) or []) if path.is_file() else []


def schema_files(root: Path) -> dict[str, Path]:
    """By section of the settings. config/schema has the sections that are not those of a listed study."""
    others = {path.stem: path for path in root.glob("config/schema/*.yaml")}
    listed = {name: root / STUDIES_FOLDER / name / "schema.yaml" for name in study_names(root)}
    return dict(sorted((others | listed).items()))


def caption_files(root: Path) -> dict[str, Path]:
    """In the order of the report. workflow/captions has those that are not of a listed study."""
    others = {path.stem: path for path in sorted(root.glob("workflow/captions/*.yaml"))}
    listed = {name: root / STUDIES_FOLDER / name / "captions.yaml" for name in study_names(root)}
    first = {"correction": others.pop("correction")} if "correction" in others else {}
    return first | listed | {name: path for name, path in others.items() if name not in listed}
