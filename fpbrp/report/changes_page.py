"""changes.html: what changed between two studies, in the form of the report's sections."""

from collections.abc import Iterable, Mapping, Sequence

from fpbrp.questions.presentation import Presentation
from fpbrp.report.listings import show_listings
from fpbrp.report.templating import environment


def changes_page(
    title: str,
    folders: Sequence[str],
    sections: Iterable[tuple[str, Presentation]],
    units: Mapping[str, str],
) -> str:
    shown = [(name, section, show_listings(section.listings, units)) for name, section in sections]
    template = environment().get_template("changes_page.html")
    return template.render(title=title, folders=folders, sections=shown)
