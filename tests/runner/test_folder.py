import pytest

from fpbrp import InputError
from fpbrp.config.load import load_study
from fpbrp.runner.folder import claim_folder, remove_stale_results
from tests.support import SIX


def test_only_what_fpbrp_wrote_is_ever_replaced_or_deleted(write):
    def start(extra=""):
        text = f"inventory: {{barriers: '{SIX}'}}\nbudgets: 1\noutput: .\n{extra}"
        study = load_study(write("c.yaml", text))
        claim_folder(study)
        remove_stale_results(study)

    start("table2: true")
    ours, theirs = write("table2.csv", "a result"), write("phases.csv", "the user's notes")
    start()
    assert theirs.exists() and not ours.exists()
    with pytest.raises(InputError, match=r"would replace phases\.csv"):
        start("phases: [1]")
