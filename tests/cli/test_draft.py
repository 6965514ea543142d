import io
import re
from pathlib import Path

import pandas as pd
import pytest

from fpbrp.cli import main
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.read.reader import read_tables
from fpbrp.study.definition import load_study
from tests.support import ROOT, SIX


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


@pytest.mark.parametrize(
    ("preset", "text"),
    [
        ("naacc", "Crossing_Code,Aqua_Pass_Score\nA,-1\n"),
        ("pad", "PAD_ID,DS_ID,Miles_Upst,BarStatus\nA,0,1,Unassessed\n"),
        ("pscis", "STREAM_CROSSING_ID,HABITAT_VALUE_CODE,BARRIER_RESULT_CODE\nA,LOW,UNKNOWN\n"),
        ("sarp", "SARPID,Passability,DownstreamBarrierSARPID,TotalUpstreamMiles\nA,Unknown,,1\n"),
        ("wdfw", "SiteId,PercentFishPassableCode\nA,99\n"),
        (
            "bcfishpass",
            "aggregated_crossings_id,stream_crossing_id,barrier_status,"
            "barriers_anthropogenic_dnstr,co_rearing_km\nA,1,BARRIER,Y;Z,1\n",
        ),
    ],
)
def test_each_presets_export_is_known_and_passes_once_the_comments_are_followed(
    write, preset, text
):
    config = draft(write("b.csv", text))
    drafted = config.read_text()
    assert f"preset: {preset}" in drafted and main(["check", str(config)]) == 2
    write("FILE.csv", "barrier_id,downstream_id,habitat\nA,,1\n")
    wanted = "values:|rules:|unknown_links:|  " + "|join:" * ("Not found: down" in drafted)
    followed = re.sub(rf"(?m)^  # (?={wanted})", "  ", drafted)
    config.write_text(followed.replace("links: ?", "links: mouth").replace("?", "0.5"))
    assert main(["check", str(config)]) == 0


def test_a_column_that_is_no_species_is_kept_out_of_the_targets(write):
    text = "barrier_id,downstream_id,habitat_coho,passability,cost,habitat_km\nA,,9,0,1,10\n"
    config = draft(write("b.csv", text))
    assert (
        load_study(config).preparation.targets == ["coho"] and '"habitat_km"' in config.read_text()
    )


BARRIERS = """\
OBJECTID,Ref,Flows to,Road class,Lanes,Hab (mi),Fish passage pct passable
1,101,0,paved,2,5,0
2,102,101,dirt,1,4,50
3,103,101,paved,2,3,33
4,104,103,dirt,1,2,67
"""


def settings(config):
    return {Path(source.path).name: source for source in load_study(config).sources}


def checked(config):
    study = load_study(config)
    return check_inventory(read_tables(study.sources), study.preparation)


def drafted(*files):
    assert main(["init", "--from", *map(str, files)]) == 0
    return Path("config.yaml")


def test_values_show_the_id_and_the_link_and_row_numbers_join_nothing(write):
    costs = write("a.csv", "OBJECTID,Site,Estimate (thousands)\n1,104,40\n2,102,20\n3,101,10\n")
    config = drafted(costs, write("b.csv", BARRIERS))
    barriers = checked(config).barriers.set_index("barrier_id")
    assert barriers["downstream_id"].fillna("").tolist() == ["", "101", "101", "103"]
    assert barriers["passability"].tolist() == [0, 0.5, 0.33, 0.67]
    assert checked(config).habitat_unit == "mi"
    costs = checked(config).projects.set_index("barrier_id")["cost"]
    assert costs.to_dict() == {"101": 10_000, "102": 20_000, "104": 40_000}
    settings_lines = [line for line in config.read_text().splitlines() if line.startswith(" " * 6)]
    assert all("# guessed: " in line for line in settings_lines if not line.endswith(":"))


def test_codes_that_happen_to_be_ids_are_no_links(write):
    rows = (f"{n},{n % 3},{n % 30 + 1},0.5\n" for n in range(1, 31))
    config = drafted(write("b.csv", "id,owner,next_survey,passability\n" + "".join(rows)))
    assert settings(config)["b.csv"].columns == {"barrier_id": "id"}


@pytest.mark.parametrize(
    "links", ["A,\nB,A\nC,B\n", "B A\nC B\nA 0\n", "B\tA\nC\tB\nA\tNA\n", "up,to\nC,B\nB,A\nA,\n"]
)
def test_links_are_joined_with_or_without_a_header(write, links):
    table = "code,habitat,passability,cost\nA,1,0,5\nB,2,0,5\nC,3,0,5\n"
    config = drafted(write("x.txt", links), write("y.csv", table))
    assert checked(config).barriers["downstream_id"].fillna("").tolist() == ["", "A", "B"]


def test_projects_rates_and_more_barriers_are_told_apart(write):
    header = "id,downstream,habitat,passability,kind\n"
    files = [
        write("p.csv", "Site,Option,Price,Passability after\nD1,ladder,7,0.8\nD1,removal,9,1\n"),
        write("rates.csv", "kind,cost\npipe,3\nbox,4\n"),
        write("one.csv", f"{header}C1,D1,1,0,pipe\nC2,C1,1,0,box\nC3,C1,1,0,pipe\n"),
        write("two.csv", f"{header}D1,,5,0,dam\n"),
        write("notes.csv", "field,meaning\nid,The number\nkind,What it is\n"),
    ]
    assert main(["init", *(word for file in files for word in ("--from", str(file)))]) == 0
    projects = checked(Path("config.yaml")).projects
    assert projects[["barrier_id", "cost"]].to_numpy().tolist() == [
        *(["C1", 3], ["C2", 4], ["C3", 3], ["D1", 7], ["D1", 9])
    ]
    assert projects["post_passability"].tolist()[3:] == [0.8, 1]
    assert '# Not used: "notes.csv"' in Path("config.yaml").read_text()


def test_lines_points_and_an_outlet_are_drafted_in_any_order(write):
    folder = ROOT / "config" / "tutorial"
    config = drafted(folder / "outlet.csv", folder / "lines.geojson", folder / "barriers.csv")
    roles = {name: source.table for name, source in settings(config).items()}
    assert roles == {
        "barriers.csv": "barriers",
        "lines.geojson": "reaches",
        "outlet.csv": "outlets",
    }
    assert len(checked(config).barriers) == 4


def test_river_lines_alone_are_not_taken_for_barriers(write):
    text = drafted(ROOT / "config" / "tutorial" / "lines.geojson").read_text()
    assert re.search(r"(?m)^  reaches: .*lines", text) and "No file seems to hold barriers" in text


def test_a_preset_whose_ids_are_mostly_missing_is_not_taken(write):
    text = "n,stream_crossing_id,barrier_status,dnstr,barrier_result_code\n"
    text += '1,501,BARRIER,NA,BARRIER\n2,NA,POTENTIAL,{1},NA\n3,NA,POTENTIAL,"{1,2}",NA\n'
    source = settings(drafted(write("b.csv", text)))["b.csv"]
    assert not source.preset.name
    assert source.columns == {
        "barrier_id": "n",
        "downstream_id": "dnstr",
        "passability": "barrier_status",
    }


def test_a_survey_gets_an_id_and_a_position(write):
    config = drafted(
        write("s.csv", "ObjectID,Stream,x,y\n1,Alder,-123.4,47.2\n2,Elk,-123.5,47.3\n")
    )
    columns = {"barrier_id": "ObjectID", "longitude": "x", "latitude": "y"}
    assert settings(config)["s.csv"].columns == columns


def test_a_list_of_species_is_offered_and_works_once_switched_on(write):
    text = "barrier_id,downstream_id,habitat,passability,cost,Species\n"
    config = drafted(write("b.csv", text + 'A,,4,0,1,"Coho, Bull Trout"\nB,,9,0,1,Bull Trout\n'))
    assert checked(config).targets == ("fish",)
    config.write_text(
        re.sub("(?m)^  # (?=species:|  )", "  ", config.read_text()).replace("?", "all")
    )
    assert checked(config).targets == ("Bull Trout", "Coho")
    assert checked(config).barriers["habitat_coho"].fillna(4).tolist() == [4, 0]


def test_each_sheet_is_a_table_unless_one_is_named_and_the_folder_may_come_last(write):
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"Ref": [101, 103], "Cost": [5, 6]}).to_excel(
            book, sheet_name="C", index=False
        )
        pd.read_csv(io.StringIO(BARRIERS)).to_excel(book, sheet_name="B", index=False)
    assert main(["init", "--from", "book.xlsx", "both"]) == 0
    assert checked(Path("both/config.yaml")).projects["cost"].tolist() == [5, 6]
    assert main(["init", "one", "--from", "book.xlsx", "--sheet", "b"]) == 0
    assert [source.sheet for source in load_study(Path("one/config.yaml")).sources] == ["B"]
    assert main(["init", "no", "--from", "book.xlsx", "--sheet", "x"]) == 2
    assert main(["init", "no", "--from", "book.xlsx", "absent.csv"]) == 2
    assert not Path("no").exists()
