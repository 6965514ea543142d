"""The Jinja environment of the pages. It escapes every value."""

import base64
from functools import cache

import jinja2

from fpbrp.report.labels import cost_text, fixed, plain_paths
from fpbrp.util.amounts import reading, rounded, short
from fpbrp.util.errors import count


@cache
def environment(*packages: str) -> jinja2.Environment:
    """With the report's templates, and those of these packages."""
    made = jinja2.Environment(
        loader=jinja2.ChoiceLoader(list(map(jinja2.PackageLoader, ("fpbrp.report", *packages)))),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # which costs more than it saves in one rendering
        auto_reload=False,
    )
    made.filters |= {"rounded": rounded, "short": short, "fixed": fixed, "cost": cost_text}
    made.filters |= {
        "reading": reading,
        "counted": count,
        "base64": _base64,
        "plain_paths": plain_paths,
    }
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    for name in made.list_templates(["html"]):  # compiled now, and not when included
        made.get_template(name)
    return made


def _base64(text: str) -> str:
    return base64.b64encode(text.encode()).decode()
