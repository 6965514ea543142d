"""The config's `sheets`: a printed page for each project of some plans."""

from typing import Annotated

from pydantic import Field

from fpbrp.config.budgets import Amounts
from fpbrp.config.section import Name, Section, key

_MOST_COLUMNS = 12  # that fit on the page


class SheetSettings(Section):
    budgets: Amounts = key("Those whose plans get sheets. Each is added to the study's.", ...)
    columns: Annotated[list[Name], Field(max_length=_MOST_COLUMNS)] = key(
        f"Up to {_MOST_COLUMNS} of your own columns of the barriers or projects, to print.", []
    )
    owner: Name | None = key(
        "The barriers' column that names the owner. By default, the first with `owner` in its name."
    )
