"""Write configuration.md from the schemas, and figures.md from the captions and rules: `make docs`."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from airsmodis.workflow.provenance.captions import FINDINGS, caption, read_captions
from airsmodis.workflow.settings.schema import Schema, read_schema, schema_keys
from airsmodis.workflow.study_files import caption_files

ROOT = Path(__file__).resolve().parents[1]
TYPE_NAMES = {"boolean": "true/false", "string": "text"}

CONFIGURATION = """\
<!-- Made by `make docs` from the schemas. -->
# Configuration

```sh
make CONFIG=my.yaml
snakemake --cores all --configfile my.yaml
snakemake --cores all --config run=trial 'correction={method: multiband}'    # the demo, changed
```

- Your file stands alone: what it omits takes the default below, not the demo's value.
- A study runs only if its section is there, even as `uniform: {}`.
- Keys and choices take any letter case. One value may stand for a list.
- Relative paths start where Snakemake runs.
- Snakemake's `--configfile` fails on UTF-16 or an unquoted impossible date; `make CONFIG=` does not.

| Kind | Write | Or |
|---|---|---|
| date | `"2014-05-01"` | `20140501`, `1 May 2014`, `2014-121`; not `01/05/2014` |
| granule | `2014-05-01.124` | The L1B file's name; or by place, in whole degrees: \
`{date: "2005-01-14", latitude: -10, longitude: 75, node: night}` |
| day | A date, for all 240 granules | `{date: "2014-04-01", granules: [10, 100-120]}` |

After each key, `[kind]` is a list and `{kind}` a mapping.
"""

FIGURES = """\
<!-- Made by `make docs` from the captions and the rules. -->
# Figures and tables

Files are `results/<run>/figures/<study>/<name>.png` and `results/<run>/tables/<study>/<name>.csv`.
Each is a target, listed under its rule (`workflow/scripts/<rule>.py`).
`figNN` is the paper's Figure NN, unless another place is given; † goes beyond the paper.
Each paper's study also has a table `findings`.
"""


def kind_of(node: Schema) -> str:
    if options := node.get("anyOf", node.get("oneOf")):
        return " or ".join(map(kind_of, options))
    if "enum" in node:
        return "/".join(map(str, node["enum"]))
    kind: Any = node.get("format", node.get("type", ""))
    if kind == "array":
        count = f"{node['minItems']}×" if node.get("minItems") == node.get("maxItems", 0) else ""
        return f"[{count}{kind_of(node.get('items', {}))}]"
    if kind == "object":
        values = node.get("additionalProperties")
        return f"{{{kind_of(values)}}}" if isinstance(values, dict) else "keys"
    name = " or ".join(TYPE_NAMES.get(each, each) for each in ([kind] if isinstance(kind, str) else kind))
    if "minimum" in node and "maximum" in node:
        return f"{name} {node['minimum']}…{node['maximum']}"
    limits = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
    return " ".join([name, *(f"{sign}{node[limit]}" for limit, sign in limits.items() if limit in node)])


def key_list(keys: Iterable[tuple[str, Schema]]) -> list[str]:
    lines = []
    for key, node in keys:
        default = json.dumps(node.get("default"), separators=(",", ":")).replace('"', "")
        kind = "" if "properties" in node else f" ({kind_of(node)})"
        if kind and default not in ("null", "[]", "{}"):
            kind = f"{kind[:-1]}; default `{default}`)"
        lines.append(f"- **`{key}`**{kind}: {' '.join(node['description'].split())}")
    return lines


def configuration() -> str:
    top = read_schema(ROOT)["properties"]
    sections = sorted(
        (name for name in top if "properties" in top[name]), key=lambda name: "default" not in top[name]
    )
    lines = [CONFIGURATION, "Sections: " + ", ".join(f"[{name}](#{name})" for name in sections) + ".", ""]
    lines += key_list(item for item in top.items() if item[0] not in sections)
    for name in sections:
        lines += [
            "",
            f"## {name}",
            "",
            top[name]["description"].strip(),
            "",
            *key_list(schema_keys(top[name])),
        ]
    return "\n".join(lines) + "\n"


def makers() -> dict[tuple[str, ...], str]:
    """The rule behind each (kind, study, name), from dry runs of the tiny config, simulated and local."""
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--snakefile", str(ROOT / "Snakefile")]
    command += ["--configfile", str(ROOT / "config" / "tiny.yaml")]
    local = ["--config", "source=local", "archive={folders: [.]}", "correction={psf: learn}"]
    with tempfile.TemporaryDirectory() as folder:
        text = "".join(
            subprocess.check_output([*command, *changes], cwd=folder, stderr=subprocess.STDOUT, text=True)
            for changes in ([], local)
        )
    jobs = re.findall(r"rule (\w+):\n(?: +input: .*\n)? +output: (.*)", text)
    return {
        name: rule
        for rule, files in jobs
        for name in re.findall(r"(figures|tables)/(\w+)/(\w+)\.json", files)
    }


def entry(about: dict[str, Any], from_a_paper: bool, published_only: bool) -> str:
    name, number = about["name"], about["paper_number"]
    implied = (match := re.match(r"fig0?(\d+)", name)) and number == f"Figure {match[1]}"
    place = "" if implied else f" ({number})" if number else "†" * from_a_paper
    return f"- `{name}`{place}: {about['title']}" + ". **Copied, not regenerated**" * published_only


def figures() -> str:
    rules, lines = makers(), [FIGURES.rstrip()]
    for study in caption_files(ROOT):
        captions = read_captions(ROOT, study)
        by_rule: dict[str, list[str]] = {}
        for kind in ("figures", "tables"):
            for name, listed in captions[kind].items():
                if name != FINDINGS:
                    about = caption(ROOT, kind, study, name)
                    line = entry(about, bool(captions["source"]), listed.get("published_only", False))
                    by_rule.setdefault(rules[kind, study, name], []).append(line)
        lines += ["", f"## {study}" + f" ({captions['authors']})" * bool(captions["authors"])]
        for rule, entries in by_rule.items():
            lines += ["", f"**`{rule}`**", "", *entries]
    return "\n".join(lines) + "\n"


def algorithm() -> str:
    """The page as it stands, with its table of constants made anew from the comments in the code."""
    source = (ROOT / "lib/airsmodis/correction/constants.py").read_text(encoding="utf-8")
    lines = []
    for title, section in re.findall(r"^# ---- (.*)\n((?:(?!# ----).*\n)*)", source, re.MULTILINE):
        lines += [
            "",
            f"**{title}**",
            "",
            "| Constant | Value | Meaning | Origin | Sensitivity |",
            "|---" * 5 + "|",
        ]
        for comment, name, value in re.findall(r"((?:^# .*\n)+)([A-Z_]+) = (.*)", section, re.MULTILINE):
            text = " ".join(line[2:] for line in comment.splitlines())
            cells = [cell[0].upper() + cell[1:] for cell in re.split(r" Origin: | Sensitivity: ", text)]
            lines.append(f"| `{name}` | {float(value):g} | {' | '.join(cells)} |")
    page = (ROOT / "docs/algorithm.md").read_text(encoding="utf-8")
    before, start, rest = page.partition("<!-- generated -->\n")
    return before + start + "\n".join(lines) + "\n\n" + rest[rest.index("<!-- end -->") :]


PAGES = {"algorithm.md": algorithm, "configuration.md": configuration, "figures.md": figures}

if __name__ == "__main__":
    for page, render in PAGES.items():
        (ROOT / "docs" / page).write_text(render(), encoding="utf-8")
