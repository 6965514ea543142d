"""The last step of `fpbrp check`, once the inventory is clean."""

from collections.abc import Sequence

from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.clean import CleanInventory
from fpbrp.network.build import build_network
from fpbrp.network.movement import with_movement
from fpbrp.questions.checks import check_study
from fpbrp.questions.study_data import StudyData
from fpbrp.study.map_backdrop import Background, map_backdrop
from fpbrp.util.errors import Finding


def check_against_config(
    inventory: CleanInventory,
    config: StudyConfig,
    file: str,
    resident: Sequence[str] = (),
    background: Background = (),
) -> tuple[StudyData, list[Finding]]:
    """Gives the warnings too. `file` is the config's, and `resident` adds to its own."""
    network = with_movement(
        build_network(inventory), [*config.resident, *resident], config.dispersal
    )
    data = StudyData.of(network, inventory.river_tables.get("river_points"))
    warnings = check_study(data, config, file)
    if background:
        warnings += map_backdrop(
            config.report, background, network, inventory.river_tables
        ).warnings
    return data, warnings
