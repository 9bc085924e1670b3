#!/usr/bin/env python3
"""Checks that a gallery of `webstab reproduce` has figures and computed values for each of these studies."""

import argparse
import json
import re
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("gallery", type=Path)
parser.add_argument("studies", type=Path, nargs="+")
parser.add_argument(
    "--strict", action="store_true", help="also demand every regression value, and a reason for each disagreement"
)
arguments = parser.parse_args()

findings = {
    study["name"]: study["published"]
    for study in json.loads((arguments.gallery / "reproduce.json").read_text())["studies"]
}
figures = re.findall(r'src="([^"]+)"', (arguments.gallery / "index.html").read_text())
assert all(0 < (arguments.gallery / figure).stat().st_size < 1_000_000 for figure in figures)
for study in arguments.studies:
    assert any(figure.startswith(study.stem + "/") for figure in figures), f"{study.stem} has no figure"
    assert len(findings[study.stem]) == len(json.loads(study.read_text()).get("published", []))
    for finding in findings[study.stem]:
        assert finding["computed"] is not None, finding
        if arguments.strict:
            assert finding["meets_regression"] is not False, finding
            assert finding["agrees"] is not False or "why" in finding["claim"], finding
print(f"the gallery has {len(figures)} figures of {len(arguments.studies)} studies")
