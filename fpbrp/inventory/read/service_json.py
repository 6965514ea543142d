"""What a web service says of the JSON that it sent, and GDAL passes over."""

import json
import re
from pathlib import Path

from fpbrp.inventory.read.coded_domains import Labels
from fpbrp.inventory.read.raw_table import Reading

_EDGE = 2**16  # bytes at each end of the file, where its own members are
_CUT_SHORT = re.compile(rb'"exceededTransferLimit"\s*:\s*true|"rel"\s*:\s*"next"')
_TOTAL = re.compile(rb'"(?:numberMatched|totalFeatures)"\s*:\s*([0-9]+)')


def note_extent(path: Path, reading: Reading) -> None:
    """ArcGIS flags an answer that it cut short. WFS and OGC API count the records that matched."""
    with path.open("rb") as file:
        head = file.read(_EDGE)
        file.seek(max(path.stat().st_size - _EDGE, len(head)))
        edges = head + file.read()
    if total := _TOTAL.search(edges):
        reading.records_matched = int(total[1])
    reading.cut_short = bool(_CUT_SHORT.search(edges))


def esri_domains(path: Path) -> Labels:
    """The label of each code, for the fields of Esri JSON that have a coded-value domain."""
    try:
        fields = json.loads(path.read_bytes()).get("fields") or []
        return {
            field["name"].strip(): {_code(entry["code"]): str(entry["name"]) for entry in entries}
            for field in fields
            if (entries := (field.get("domain") or {}).get("codedValues"))
        }
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise OSError(f"its list of fields is not Esri JSON: {error}") from None


def _code(code: object) -> str:
    return str(int(code)) if isinstance(code, float) and code.is_integer() else str(code)
