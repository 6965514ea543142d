"""All of the report's files."""

from pathlib import Path

from fpbrp.report.contents import Results
from fpbrp.report.figures import drawing_figures
from fpbrp.report.page import prepare_page
from fpbrp.report.sheets import study_sheets
from fpbrp.report.table3_layout import as_latex, as_markdown, lay_out
from fpbrp.report.workbook import write_workbook
from fpbrp.results.files import SHEETS
from fpbrp.util.atomic import all_whole


def write_report(folder: Path, results: Results) -> None:
    """Writes the page, the workbook, Table 3, the figures and any sheets: all of them, or none."""
    with all_whole(folder) as temporary:
        with drawing_figures(temporary, results):
            write_workbook(temporary / "report.xlsx", results)
            layouts = [lay_out(results, weighting) for weighting in results.weightings]
            for name, as_text in (("table3.md", as_markdown), ("table3.tex", as_latex)):
                (temporary / name).write_bytes(as_text(results.labels.heading, layouts).encode())
            if results.study.sheets:
                (temporary / SHEETS).write_bytes(study_sheets(results).encode())
            render_page = prepare_page(results)
        page = render_page((temporary / "figure5.svg").read_text("utf-8"))
        (temporary / "report.html").write_bytes(page.encode())
