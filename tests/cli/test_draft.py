from pathlib import Path

from fpbrp.cli import main
from fpbrp.config.load import load_study
from tests.support import SIX


def draft(file, *arguments):
    assert main(["init", *arguments, "--from", str(file)]) == 0
    return Path(*arguments, "config.yaml")


def test_usual_names_are_recognised_and_the_draft_passes(write):
    text = 'Survey of 2024\nSite ID,Downstream,habitat_km,Percent Passable,"Cost_USD",Lat\n'
    text += "A,,1,33%,5,45\n"
    config = draft(write("my #1 survey.csv", text), "study")
    assert load_study(config).sources[0].columns == {
        "barrier_id": "Site ID",
        "downstream_id": "Downstream",
        "habitat": "habitat_km",
        "passability": "Percent Passable",
        "cost": "Cost_USD",
        "latitude": "Lat",
    }
    assert main(["check", str(config)]) == 0


def test_what_is_missing_or_unknown_is_pointed_out_and_not_guessed(write):
    config = draft(write("b.csv", "PAD_ID,DS_ID,BarStatus,Length\n1,0,Total,3\n2,1,Unsure,3\n"))
    text = config.read_text()
    assert "preset: pad" in text and "Not found: habitat, cost." in text and '{"Unsure": ?}' in text
    assert main(["check", "config.yaml"]) == 2


def test_a_file_in_fpbrps_own_names_needs_no_mapping_and_a_config_is_never_replaced(write):
    assert "columns" not in draft(SIX).read_text() and main(["check", "config.yaml"]) == 0
    assert main(["init", "--from", str(SIX)]) == main(["init"]) == 2
