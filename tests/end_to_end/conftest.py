"""Fixtures that every end-to-end test can use."""
import pytest

pytest.register_assert_rewrite("program", "jack_rig")

from jack_rig import Deck, JackServer


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Sound servers run one at a time, since all of a user's JACK servers share a database."""
    for item in items:
        if {"server", "pipewire"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("sound_server"))
        elif item.get_closest_marker("own_build"):
            item.add_marker(pytest.mark.xdist_group("own_build"))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """A fresh working folder that is also HOME, and no sound server but the test's own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "tailroom-test-none")
    monkeypatch.setenv("PIPEWIRE_REMOTE", "tailroom-test-none")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def server(scratch, monkeypatch):
    jackd = JackServer()
    monkeypatch.setenv("JACK_DEFAULT_SERVER", jackd.name)
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    try:
        jackd.start()
        yield jackd
    finally:
        jackd.stop()


@pytest.fixture
def deck(server):
    with Deck() as running:
        yield running
