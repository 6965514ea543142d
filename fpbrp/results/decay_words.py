"""How the report speaks of dispersal and of unrecorded barriers."""

from dataclasses import dataclass

from fpbrp.network.build import Network
from fpbrp.network.movement import unrecorded_targets
from fpbrp.questions.presentation import listed
from fpbrp.util.amounts import figure


@dataclass(frozen=True)
class DecayWords:
    note: str  # what the study assumes
    neither: str  # the start of a sentence on the study without them


def decay_words(network: Network) -> DecayWords | None:
    sentences, absent = [], []
    if network.dispersal:
        unit = network.length_unit
        each = (f"{figure(half)} {unit} for {name}" for name, half in network.dispersal.items())
        sentences.append(f"Distance deters fish: half of them are lost in each {listed(each)}.")
        absent.append("distance deterred no fish")
    if unrecorded_targets(network):
        sentences.append(
            "The river is taken to hold unrecorded barriers, at places that are not known, so its"
            " habitat figures are expected values."
        )
        absent.append("there were no unrecorded barriers")
    return DecayWords(" ".join(sentences), f"If {listed(absent)}") if absent else None
