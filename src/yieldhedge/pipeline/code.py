"""Digests of the code behind each rule, because Snakemake does not follow a script's imports."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from yieldhedge.pipeline.shipped import PACKAGE, ROOT

# The libraries whose upgrade can change a number or a figure.
NUMERICAL_LIBRARIES = ("numpy", "pandas", "scipy", "scikit-learn", "matplotlib")

_IMPORT = re.compile(r"from (yieldhedge(?:\.\w+)*) import (\([^)]*\)|[\w, ]+)")
_QUOTED = re.compile(r"""(?=["']([\w./*-]+)["'])""")


@cache
def rule_digest(*paths: str) -> str:
    """Changes with these files, any module or data file that they reach, and the libraries."""
    return _digest(reached(*(ROOT / path for path in paths)), _library_versions())


def source_digest() -> str:
    """Changes with any of the package's files or the workflow's scripts."""
    return _digest({*_package_files(), *(ROOT / "scripts").glob("*.py")})


def reached(*starts: Path) -> set[Path]:
    """These files, and all of the package's that they use, directly or not."""
    found: set[Path] = set()
    waiting = list(starts)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _used_by(path)
    return found


@cache
def _package_files() -> set[Path]:
    ignored = {"_workflow", "__pycache__"}
    return {
        path
        for path in PACKAGE.rglob("[!.]*")
        if path.is_file() and ignored.isdisjoint(path.relative_to(PACKAGE).parts)
    }


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="backslashreplace")


@cache
def _used_by(path: Path) -> list[Path]:
    """The modules that a file imports, anywhere in it, and the data files that it names."""
    quoted = set(_QUOTED.findall(_text(path)))
    imported = {name for name in quoted if name.startswith("yieldhedge.")}  # for `import_module`
    for module, names in _IMPORT.findall(_text(path)):
        imported.update(f"{module}.{name}" for name in re.findall(r"\w+", names))
    # Importing a module runs each `__init__` above it. The top one is left out: it offers the
    # Python API, and so leads to everything.
    run = {name.rsplit(".", up)[0] for name in imported for up in range(name.count("."))}
    return [*(_modules()[name] for name in run if name in _modules()), *_named_data(quoted, path)]


def _named_data(quoted: set[str], user: Path) -> Iterator[Path]:
    """Data files named in quotes, or found by a quoted pattern such as `*.yaml` below `user`."""
    patterns = [name for name in quoted if re.search(r"\*.*\.\w+$", name)]
    file_names = {name.rpartition("/")[2] for name in quoted}
    for path in _data_files():
        if path.name in file_names or (
            any(map(path.match, patterns)) and path.is_relative_to(user.parent)
        ):
            yield path


@cache
def _modules() -> dict[str, Path]:
    """The file of each module and subpackage, by its dotted name."""
    return {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in _package_files()
        if path.suffix == ".py"
    }


@cache
def _data_files() -> list[Path]:
    return [path for path in _package_files() if path.suffix != ".py"]


@cache
def _library_versions() -> str:
    return " ".join(version(name) for name in NUMERICAL_LIBRARIES)


def _digest(paths: set[Path], more: str = "") -> str:
    # Sorted by content, so that a checkout and an installed copy of it agree.
    return hashlib.sha256("\0".join([*sorted(map(_text, paths)), more]).encode()).hexdigest()[:16]
