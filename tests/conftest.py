import os

import pytest
from hypothesis import settings

from compute.examples import trinidad
from dashapp.i18n import language
from dashapp.workspace import VARIABLE, Workspace
from tests.mock_centre import hourly, serving_events
from tools.scoring import SHARED_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
os.environ |= {"LANGUAGE": "en", "no_proxy": "127.0.0.1"}


@pytest.fixture(scope="session")
def shared():
    if not SHARED_DATA.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real data are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def synthetic():
    return trinidad.generate()


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    (tmp_path / "workspace").mkdir()
    monkeypatch.setenv(VARIABLE, str(tmp_path / "workspace"))
    return Workspace.current()


@pytest.fixture
def centre():
    with serving_events(hourly(25)) as centre:
        yield centre


@pytest.fixture(autouse=True)
def in_english():
    language.set("en")
