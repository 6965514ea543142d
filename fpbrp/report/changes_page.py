"""changes.html: what changed between two studies, in the form of the report's sections."""

from collections.abc import Iterable, Mapping, Sequence

from fpbrp.questions.presentation import Presentation
from fpbrp.report.listings import MOST_ROWS, show_listing
from fpbrp.report.templating import environment


def changes_page(
    title: str,
    folders: Sequence[str],
    sections: Iterable[tuple[str, Presentation]],
    units: Mapping[str, str],
) -> str:
    shown = [
        (
            name,
            section,
            [show_listing(t, units, MOST_ROWS) for t in section.listings if len(t.rows)],
        )
        for name, section in sections
    ]
    template = environment().get_template("changes_page.html")
    return template.render(title=title, folders=folders, sections=shown)
