"""The parts of `inventory` that prepare the tables once they are read."""

from collections.abc import Sequence

from fpbrp.config.inventory_settings import Force, InventorySettings, Scope
from fpbrp.config.preset import read_preset
from fpbrp.config.river_settings import Rivers
from fpbrp.config.rule_settings import read_rules
from fpbrp.config.study import Preparation
from fpbrp.util.errors import Finding, InputError


def make_preparation(
    inventory: InventorySettings, targets: Sequence[str] | None, habitat_unit: str | None
) -> Preparation:
    rivers = inventory.rivers or Rivers.model_construct()
    rules, reach_rules, findings = read_rules(inventory, rivers)
    given = inventory.model_fields_set
    if not (inventory.reaches or (inventory.synthetic and inventory.synthetic.lines)):
        for key in sorted(given & {"rivers", "outlets", "reach_attributes"}):
            findings.append(Finding(f"'{key}' is of no use without 'reaches'.", "Add them."))
    elif inventory.habitat_is == "cumulative":
        problem = "Habitat from reaches is never cumulative."
        findings.append(Finding(problem, "Take out 'habitat_is'."))
    if findings:
        raise InputError(findings)
    presets = [read_preset(layer.preset) for layer in (*inventory.files("barriers"), inventory)]
    by_preset = (preset.repeats for preset in presets if preset.repeats and "repeats" not in given)
    return Preparation(
        targets=list(targets) if targets else None,
        habitat_unit=habitat_unit,
        rules=rules,
        reach_rules=reach_rules,
        species=inventory.species,
        scope=inventory.scope or Scope.model_construct(),
        rivers=rivers.model_copy(update={"rules": []}),
        force=inventory.force.lists if inventory.force else Force.model_construct(),
        outlet_points=inventory.outlet_points,
        cumulative=inventory.habitat_is == "cumulative",
        unknown_links=inventory.unknown_links,
        repeats=next(by_preset, inventory.repeats),
    )
