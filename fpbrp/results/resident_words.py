"""How the report and the terminal speak of resident targets."""

from collections.abc import Sequence


def target_label(target: str, is_resident: bool) -> str:
    return f"{target} (resident)" if is_resident else target


def resident_note(names: Sequence[str]) -> str:
    """Blank if there are none."""
    if not names:
        return ""
    return (
        f"Resident species: {', '.join(names)}. A resident's habitat is what the average fish can"
        " reach in its basin, upstream and downstream. That below the first barriers counts too."
        " The figures are sums over the basins, so they can be more than any one basin holds."
    )
