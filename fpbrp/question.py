"""Can this inventory answer the question asked of it? Checked before anything is solved."""

from collections.abc import Iterator, Mapping

import numpy as np

from fpbrp.columns import FILE, ROW
from fpbrp.config.weights import Weights, ordered_weights, weight_findings
from fpbrp.errors import Finding, InputError
from fpbrp.network.build import Network


def check_question(
    network: Network, weightings: Mapping[str, Weights], method: str | None, config_name: str = ""
) -> None:
    findings: list[Finding] = []
    for name, weights in weightings.items():
        findings += weight_findings(name, weights, network.targets, config_name)
        if method == "paper":
            findings += _beyond_the_paper(network, weights)
    if findings:
        raise InputError(dict.fromkeys(findings))


def _beyond_the_paper(network: Network, weights: Weights) -> Iterator[Finding]:
    problem = network.problem.weighted(np.array(ordered_weights(weights, network.targets)))
    lowers = np.any(problem.post_passability < problem.passability[problem.project_barrier], axis=1)
    for project in network.projects[lowers].to_dict("records"):
        yield Finding(
            f"The project '{project['project_id']}' at '{project['barrier_id']}' lowers"
            " passability, which the method paper cannot express.",
            "Use the method auto or milp.",
            project[FILE],
            project[ROW],
        )
