"""report.html: one file that opens offline."""

from collections.abc import Callable

import yaml

from fpbrp.report.contents import Results
from fpbrp.report.context import plans_context, scripts_context
from fpbrp.report.page_data import page_data
from fpbrp.report.pictures import PICTURES
from fpbrp.report.river_map import draw_map
from fpbrp.report.sections import question_sections
from fpbrp.report.templating import environment


def prepare_page(results: Results) -> Callable[[str], str]:
    """Does the slow work, and returns a function from the SVG of Figure 5 to the page.

    The SVG, which may still be being drawn, stands in for the chart where scripts do not run.
    """
    drawn, table2 = draw_map(results), results.tables.get("table2", ())
    context = dict(
        plans_context(results, drawn) | scripts_context(),
        methods=[name.removesuffix("_diff") for name in table2 if name.endswith("_diff")],
        questions=question_sections(results),
        pictures=PICTURES,
        config=yaml.safe_dump(
            dict(results.config), sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
        data=page_data(results, drawn),
        live=False,
    )
    template = environment().get_template("report.html")
    return lambda figure5: template.render(context, figure5=figure5)
