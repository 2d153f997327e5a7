import os
from pathlib import Path

import pytest

# The workflow runs each job on one thread; tests do the same.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of real records, which may not be redistributed."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real records in ../shared are absent")
    return folder


@pytest.fixture(scope="session")
def awkward_study(tmp_path_factory):
    from awkward_study import write_study

    return write_study(tmp_path_factory.mktemp("run") / "my study")


@pytest.fixture(scope="session")
def awkward_results(awkward_study, tmp_path_factory):
    """That study's results. Its tests are in the xdist group "whole run", so it runs once."""
    from made_up import yieldhedge
    from weather_service import WeatherService

    folder = awkward_study.parent / "the results"
    # Too long for the path of a socket, such as a Jupyter kernel would open there.
    long_tmpdir = {"TMPDIR": str(tmp_path_factory.mktemp("long" * 30))}
    with WeatherService() as service:
        environment = os.environ | service.environment | long_tmpdir
        yieldhedge("run", awkward_study, "--out", folder, "-c", 2, env=environment)
        assert len(service.requests) == 1
    return folder


@pytest.fixture
def cli(capsys):
    """Call the command in this process. Returns its exit status, output and errors."""
    from yieldhedge.cli.main import main

    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as end:
            status = end.code
        return status, *capsys.readouterr()

    return call
