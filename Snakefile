# From raw weather and yields to report.html, in results/<name of the study>.
#
#   snakemake -c all                        the default study, config.yaml
#   snakemake -c all --configfile STUDY     any other; nothing of the default is merged in

from pathlib import Path

from yieldhedge.pipeline.code import rule_digest, source_digest
from yieldhedge.pipeline.folder import HISTORY_BEGAN, prepare
from yieldhedge.pipeline.start import explain_failure, start
from yieldhedge.report.catalogue import SITE_PAGES, STAGES, STUDY_FILE, TOPICS

plan = start(workflow)


report: "workflow/report/workflow.rst"


wildcard_constraints:
    run="|scenarios/[^/]+/",
    scenario="[^/]+",
    site="[^/]+",
    zone="[^/]+",


# `priority: 1` starts the long single jobs, and those that lead to them, as early as they can.
# The sites' other jobs are left to keep the remaining cores busy.
include: "workflow/rules/data.smk"
include: "workflow/rules/crop.smk"
include: "workflow/rules/temperature.smk"
include: "workflow/rules/pricing.smk"
include: "workflow/rules/hedge.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "report.html",


onstart:
    prepare(Path.cwd(), plan)


onerror:
    explain_failure()
