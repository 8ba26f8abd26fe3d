import gc
import io
import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pyDatalog  # noqa: F401 - it works only in the thread that first imports it
import pytest

from gramlog.cli.main import main

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption("--effort", type=int, default=1, help="multiply the number of random cases")


def pytest_collection_finish():
    """Spare the collector the thousands of tests and modules, which it would walk many times."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test touches the user's cache, in this process or in one that it starts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRAMLOG_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def effort(request):
    return request.config.getoption("--effort")


@pytest.fixture(params=["earley", "bottom-up"])
def strategy(request):
    return request.param


@pytest.fixture
def seeds(strategy, effort):
    """Give that many seeds. Each strategy has its own, as references are slow."""
    return lambda count: range(strategy == "earley", 2 * count * effort, 2)


def missing(reason):
    """Skip for want of something outside the project, unless the run promised to have it all."""
    if os.environ.get("GRAMLOG_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return shutil.which(name) or missing(f"{name} is not installed")


@pytest.fixture(scope="session")
def data():
    """The folder of public grammars and treebanks."""
    if not (SHARED / "data").is_dir():
        missing("the public test data is not at ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def swipl():
    return program("swipl")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
