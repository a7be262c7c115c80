"""The report's first sentences on a study: what this run found, and whether that agrees."""

from pathlib import Path

import pandas as pd

from airsmodis.studies.common.findings import AGREES, DIFFERS


def what_was_found(findings_csv: Path, simulated: bool) -> dict[str, str]:
    """`found` and `agreement`, as sentences. A table that an earlier release wrote gives neither."""
    table = pd.read_csv(findings_csv, dtype=str, keep_default_na=False)
    if "verdict" not in table:
        return {"found": "", "agreement": ""}
    agreeing, differing = (table.claim[table.verdict == verdict].tolist() for verdict in (AGREES, DIFFERS))
    tested, reference = len(agreeing) + len(differing), "injected" if simulated else "published"
    if not tested:
        agreement = f"No result of this run can be compared with what was {reference}."
    elif tested == 1:
        verb = "agrees with" if agreeing else "differs from"
        agreement = f"The one result that can be compared {verb} what was {reference}."
    elif not differing:
        every = "Both" if tested == 2 else f"All {tested}"
        agreement = f"{every} results that can be compared agree with what was {reference}."
    else:
        names = "; ".join(claim[0].lower() + claim[1:] for claim in differing)
        agreement = (
            f"Of {tested} results that can be compared with what was {reference}, {len(agreeing) or 'none'} "
            f"{'agree' if len(agreeing) > 1 else 'agrees'}. "
            f"{'These differ' if len(differing) > 1 else 'This one differs'}: {names}."
        )
    return {"found": " ".join(filter(None, table.statement)), "agreement": agreement}
