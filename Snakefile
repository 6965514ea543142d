# From a raw barrier inventory to the best plan for each budget and weighting:
#     snakemake --cores all [--configfile CONFIG]
# Paths in rules are within the study's results folder.

from fpbrp.config.questions import limits_in_words
from fpbrp.resources import ROOT, source_hash
from fpbrp.runner import folder, hooks, jobs, questions

STUDY = hooks.open_study(workflow)
ENVIRONMENT = str(ROOT / "environment.yml")


workdir: STUDY.output


include: "workflow/rules/ingest.smk"
include: "workflow/rules/rivers.smk"
include: "workflow/rules/network.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.gather.output,
        rules.report.output,
        rules.geopackage.output,
        rules.review.output if STUDY.has_reaches else [],


onstart:
    hooks.remove_stale_files(STUDY)


onsuccess:
    hooks.say_where_results_are(STUDY)


onerror:
    hooks.stop_on_bad_input()
