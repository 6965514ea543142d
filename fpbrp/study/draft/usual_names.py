"""The names that columns usually have. They give guesses for the user to read, and are never used
unasked."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Usual:
    listed: str  # whole names, the likeliest first
    pattern: str = ""  # of other names, in `words_of`'s form; their values must bear them out

    @property
    def names(self) -> list[str]:
        return self.listed.split()


USUAL_NAMES = {
    "barrier_id": Usual(
        "barid bar_id site_id structure_id crossing_id stream_crossing_id id",
        r"\b(id|code|no|number|guid|uuid|fid|oid)$|(object|global)id",
    ),
    "project_id": Usual("project option option_id alternative action treatment"),
    "downstream_id": Usual(
        "dsid ds_id down_id downstream downstream_barrier next_down below",
        r"\b(ds|dn\w*|down\w*|below|next|parent)\b",
    ),
    "habitat": Usual(
        "habitat_km habitat_m habitat_mi habitat_ha ushab net_usl length_km upstream_km",
        r"\bhab(itat)?\b(?! (value|quality|score|code|type))"
        r"|\b(up\w*|us|gain|net)\b.*\b(km|mi|miles)\b|\b(km|mi|miles)\b.*\b(up\w*|us|gain)\b",
    ),
    "post_passability": Usual("postpass", r"\b(post|after)\b.*\bpass|\bpass.*\b(post|after)\b"),
    "passability": Usual(
        "prepass pass percent_passable passable barrier_status status",
        r"\bpass(ab\w*)?\b|\bpermeab|\bseverity\b",
    ),
    "cost": Usual(
        "cost_usd total_cost est_cost estimated_cost",
        r"^(?!.*\bper\b).*\b(costs?|price|estimate)\b",
    ),
    "type": Usual("barrier_type site_type structure_type"),
    "name": Usual("site_name barrier_name"),
    "region": Usual("county watershed wria"),
    "longitude": Usual("lon long lng x point_x x_coord easting", r"\b(lon|long|longitude)\b"),
    "latitude": Usual("lat y point_y y_coord northing", r"\b(lat|latitude)\b"),
}
# By fpbrp's column: each unit, and the words that say it in a header.
UNIT_WORDS = {
    "habitat": {
        "km2": r"km 2|sq ?km",
        "m2": r"m 2|sq ?m",
        "km": r"km|kilomet\w+",
        "mi": r"mi|miles?",
        "m": r"m|met(er|re)s",
        "ft": r"ft|feet",
        "ha": r"ha|hectares",
        "acres": r"acres?",
    },
    "cost": {"thousands": r"k|thousands?|000 s|1000 s", "millions": r"millions?"},
    "passability": {"percent": r"percent\w*|pct"},
    "post_passability": {"percent": r"percent\w*|pct"},
}


def words_of(name: str) -> str:
    """`UpstreamKm_2` is `upstream km 2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("%", " percent ")
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def has_word(name: str, pattern: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words_of(name)))
