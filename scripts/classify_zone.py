from yieldhedge.crop.pooled import classify_zones
from yieldhedge.crop.tables import CLASSIFY
from yieldhedge.pipeline.task import Task, run_stage
from yieldhedge.schema import Tables
from yieldhedge.settings.crop import CropSettings, GapSettings


def classify_zone(task: Task) -> Tables:
    return classify_zones(
        {task.site: list(task.inputs["read"])},
        task.records,
        task.all_yields,
        task.settings["latitudes"],
        task.block("crop", CropSettings),
        task.block("gaps", GapSettings),
        task.settings["seed"],
    )


run_stage(classify_zone, CLASSIFY, snakemake)
