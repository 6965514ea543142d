"""The workbook, Table 3 for documents, and the figures."""

import io
import shutil
import struct
import subprocess
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from markdown_it import MarkdownIt
from openpyxl.utils.escape import unescape

import fpbrp
from fpbrp.report.figures import as_png, draw_figures
from fpbrp.report.project_list import project_lists
from fpbrp.report.table3_layout import as_latex, as_markdown, lay_out
from fpbrp.report.workbook import write_workbook
from tests.report.support import AWKWARD, awkward_config, awkward_river, stored
from tests.support import HEADER, SIX


@pytest.fixture(scope="module")
def awkward():
    return stored(fpbrp.read_inventory(*awkward_river()), **awkward_config())


def test_the_workbook_holds_numbers_as_formatted_numbers(tmp_path):
    results = stored(fpbrp.read_inventory(SIX), budgets=[300], weightings={"w": {"t1": 1}})
    write_workbook(tmp_path / "r.xlsx", results, project_lists(results))
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {"About", "Summary", "Projects", "Habitat", "Table 3"} <= set(book.sheetnames)
    summary = book["Summary"]
    assert (summary["D1"].value, summary["D2"].value) == ("objective", pytest.approx(3.51))
    assert summary["D2"].number_format == "#,##0.00" and summary["D1"].font.bold
    assert summary.freeze_panes == "A2" and summary.auto_filter.ref == "A1:K2"
    header, *rows = book["Projects"].values
    wanted = [header.index(name) for name in ("barrier_id", "dependent_habitat", "needs")]
    assert [[row[i] for i in wanted] for row in rows] == [
        ["B", pytest.approx(0.4 * (0.9 + 4.3)), None],
        ["C", pytest.approx(0.4 * 0.7 * 4.3), "B"],
        ["E", pytest.approx(0.4 * 0.5 * 0.8 * 1.2), None],
    ]


def test_no_cell_of_the_workbook_is_a_formula_and_text_is_as_typed(awkward, tmp_path):
    write_workbook(tmp_path / "r.xlsx", awkward, project_lists(awkward))
    with zipfile.ZipFile(tmp_path / "r.xlsx") as packed:
        assert not any(b"<f>" in packed.read(name) for name in packed.namelist())
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Projects"].values)[1:]
    assert [unescape(row[2]) for row in rows[: len(AWKWARD)]] == AWKWARD
    assert list(dict.fromkeys(unescape(row[0]) for row in rows)) == AWKWARD


def test_table3_has_the_papers_units(write):
    inventory = fpbrp.read_inventory(write("b.csv", HEADER + "A,,6,0,106800\nB,A,2,0.5,6000000\n"))
    results = stored(inventory, budgets=["5M", "7.5M"], units={"cost": "USD", "habitat": "km"})
    table = lay_out(results, "equal")
    assert (table.budget_label, table.budgets) == ("Budget (million USD)", ["5", "7.5"])
    assert table.counts[0] == ["No. Barriers", "2", "1", "2"]
    assert table.means[:2] == [
        ["Cost (thousand USD)", "3,053", "107", "3,053"],
        ["Net USL (km)", "4.0", "6.0", "4.0"],
    ]
    assert r"No. Barriers & 2 & 1 & 2 \\" in as_latex("", [table])
    results.tables["summary"].loc[0, "status"] = "time_limit"
    assert lay_out(results, "equal").budgets == ["5†", "7.5"]


def test_markdown_shows_text_as_typed(awkward):
    text = as_markdown(awkward.labels.heading, [lay_out(awkward, AWKWARD[3])])
    inline = [t for t in MarkdownIt().enable("table").parse(text) if t.type == "inline"]
    assert {child.type for token in inline for child in token.children} == {"text"}
    assert set(AWKWARD) <= {token.children[0].content for token in inline}


def test_latex_escapes_every_mark_that_it_would_run(awkward):
    text = as_latex(awkward.labels.heading, [lay_out(awkward, AWKWARD[0])])
    assert (
        r"\textbackslash{}input\{x\} 50\% \& \$a\_b\textasciicircum{}\{c\}\$ \#1"
        r" \textasciitilde{} {[}x{]} & 1 & 0 & 1 \\"
    ) in text
    assert r"\input" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with adjustbox")
def test_latex_compiles_with_the_packages_that_it_names(awkward, tmp_path):
    text = as_latex(awkward.labels.heading, [lay_out(awkward, name) for name in AWKWARD])
    needs = text.splitlines()[0].removeprefix("% Needs").replace(" and ", "").rstrip(".")
    document = rf"\documentclass{{article}}{needs}\begin{{document}}" + f"\n{text}\\end{{document}}"
    (tmp_path / "t.tex").write_text(document, encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "t"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]


def test_figures_show_text_as_typed_and_are_fine_enough_to_print(awkward):
    figures = draw_figures(awkward)
    for name, svg in figures.items():
        root = ElementTree.parse(io.StringIO(svg)).getroot()
        shown = {text.removeprefix("Weighting: ") for text in root.itertext()}
        assert {AWKWARD[2], AWKWARD[6], AWKWARD[-1]} <= shown, name
        assert not any(tag.tag.endswith(("script", "img")) for tag in root.iter())
    assert "Ranked one by one" in figures["figure5"]
    (width,) = struct.unpack(">I", as_png(figures["figure5"])[16:20])
    assert width >= 300 * 7  # dots for a page's width of seven inches
