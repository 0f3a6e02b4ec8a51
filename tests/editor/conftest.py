"""A server and a browser for each test, with unsaved work kept apart from the user's own."""

from contextlib import ExitStack

import pytest

from tests.support.browser import chromium
from tests.support.editor import User, serving

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture(autouse=True)
def own_state(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))
    monkeypatch.setattr("dormant.editor.files.recovery.user_state_path", lambda *a, **k: folder)


@pytest.fixture
def edit(browser, tmp_path):
    """Starts the editor on a model. A console message or an outside request fails the test."""
    users = []
    with ExitStack() as stack:

        def start(source=None):
            address, workspace = stack.enter_context(serving(source, tmp_path))
            users.append(user := User(browser, address))
            stack.callback(user.tab.close)
            user.workspace = workspace
            return user

        yield start
    assert [trouble for user in users for trouble in user.troubles] == []
