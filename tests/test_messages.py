import pytest

from fpbrp.runner import job
from fpbrp.util.errors import Finding, summarise_warnings


def test_a_warning_that_repeats_is_one_line():
    alike = [Finding(f"'B{n}' costs {n}.5.", "Look.", "b.csv", n, "cost") for n in range(2, 13)]
    others = [
        Finding("It is blank.", "Look.", "b.csv", 4, "cost"),
        Finding("One."),
        Finding("Two."),
    ]
    assert summarise_warnings([*alike, *others]) == [
        "11 rows alike (2, 3, 4, 5, 6, ...). The first is b.csv, row 2, column cost: 'B2' costs"
        " 2.5. Look.",
        "b.csv, row 4, column cost: It is blank. Look.",
        "One.",
        "Two.",
    ]


def test_so_is_one_about_several_columns():
    alike = [Finding("Unused.", "", file, None, "depth") for file in ("a.csv", "b.csv")]
    assert summarise_warnings(alike) == [
        "2 columns alike (depth in a.csv, depth in b.csv). The first is a.csv, column depth:"
        " Unused."
    ]


@pytest.mark.parametrize(
    ("error", "carries_on"),
    [(OSError("No space left"), True), (MemoryError(), True), (KeyError("x"), False)],
)
def test_only_a_fault_that_can_pass_says_that_the_command_carries_on(tmp_path, error, carries_on):
    def stage():
        raise error

    (tmp_path / "logs").mkdir()
    assert not job.succeeds(stage, {}, log := tmp_path / "logs" / "stage.log")
    assert ("the same command carries on" in log.read_text()) == carries_on
