"""Where the workflow's own files are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]

SNAKEFILE = ROOT / "Snakefile"
DEFAULT_STUDY = ROOT / "config.yaml"
STUDIES = ROOT / "studies"
DEFAULT_PROFILE = ROOT / "profiles" / "default"
PROFILES = ROOT / "workflow" / "profiles"
