"""`fpbrp compare`: which inputs, figures and projects differ between two studies."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fpbrp.audit.manifest import Manifest, resident_targets
from fpbrp.audit.priority_changes import priority_moves
from fpbrp.audit.stored_study import Project, StoredStudy
from fpbrp.util.amounts import figure

_MOST_LISTED = 20


def compare(first: Path, second: Path, every_project: bool) -> Iterator[str]:
    a, b, most = StoredStudy(first), StoredStudy(second), None if every_project else _MOST_LISTED
    yield from (f"A: {first}", f"B: {second}")
    if a.manifest and b.manifest:
        yield from _differences(_provenance(a.manifest), _provenance(b.manifest))
        if names := sorted(resident_targets(a.manifest) ^ resident_targets(b.manifest)):
            yield (
                f"Resident in only one study: {', '.join(names)}. The two count that habitat in"
                " different ways, so a difference in it is no gain or loss."
            )
    else:
        yield f"{'B' if a.manifest else 'A'} has no manifest: inputs and config are not compared."
    for side, study, other in (("A", a, b), ("B", b, a)):
        if alone := [
            f"{w} at {budget}" for w, budget in study.figures if (w, budget) not in other.figures
        ]:
            yield f"Plans only in {side}: {_listed(alone, most)}"
        if tables := sorted(study.other_tables - other.other_tables):
            yield f"Tables only in {side}: {', '.join(tables)}"
    shared, n_differing = [cell for cell in a.figures if cell in b.figures], 0
    for cell in shared:
        lines = [
            *_differences(a.figures[cell], b.figures[cell]),
            *_project_differences(a.costs(cell), b.costs(cell), most),
        ]
        if lines:
            n_differing += 1
            yield from ("", "{} at {}".format(*cell), *(f"  {line}" for line in lines))
    yield ""
    for name in sorted(a.other_tables & b.other_tables):
        if not a.read(name).equals(b.read(name)):
            yield f"The table {name} differs."
            if name == "priorities":
                yield from (f"  {moves.weighting}: {moves}" for moves in priority_moves(a, b))
    yield f"Plans that differ: {n_differing:,} of the {len(shared):,} in both studies."


def _provenance(manifest: Manifest) -> dict[str, str]:
    return {
        **{
            f"Input {read['file']}": f"SHA-256 {read['sha256'][:12]}" for read in manifest["inputs"]
        },
        **{
            f"Config {key}": json.dumps(value, ensure_ascii=False, sort_keys=True)
            for key, value in manifest["config"].items()
        },
        **{f"Version of {name}": version for name, version in manifest["versions"].items()},
    }


def _differences(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[str]:
    for name in {**a, **b}:
        old, new = (side.get(name, math.nan) for side in (a, b))
        if _text(old) != _text(new):
            both = not any(isinstance(v, str) or math.isnan(v) for v in (old, new))
            change = f" ({new - old:+,.6g})" if both else ""
            yield f"{name}: {_text(old)} in A, {_text(new)} in B{change}"


def _project_differences(
    first: Mapping[Project, float], second: Mapping[Project, float], most: int | None
) -> Iterator[str]:
    a, b = ({"{} ({})".format(*p): cost for p, cost in plan.items()} for plan in (first, second))
    repriced = [f"{p} {figure(c)} to {figure(b[p])}" for p, c in a.items() if b.get(p, c) != c]
    for label, names in (
        ("projects only in A", [name for name in a if name not in b]),
        ("projects only in B", [name for name in b if name not in a]),
        ("projects at another cost", repriced),
    ):
        if names:
            yield f"{label}: {_listed(names, most)}"


def _text(value: Any) -> str:
    """Ten digits, so that rounding alone is no difference."""
    return value if isinstance(value, str) else "none" if math.isnan(value) else figure(value)


def _listed(names: Sequence[str], most: int | None) -> str:
    rest = len(names) - len(names[:most])
    return ", ".join(names[:most]) + f", and {rest:,} more (--all lists them)" * (rest > 0)
