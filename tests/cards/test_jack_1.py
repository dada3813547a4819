"""JACK 1's library and server, unpacked beside the JACK that is installed."""
import os
import subprocess
from pathlib import Path

import pytest

from jack_rig import Live, end_process, wait_for
from program import succeed


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jack_1")
    subprocess.run(["apt-get", "download", "-qq", "libjack0", "jackd1"], cwd=folder, check=True)
    for package in folder.glob("*.deb"):
        subprocess.run(["dpkg", "-x", package, folder], check=True)
    return folder / "usr"


@pytest.fixture(autouse=True)
def jack_1(unpacked, tmp_path, monkeypatch):
    libraries = next(unpacked.glob("lib/*/libjack.so.0")).parent
    monkeypatch.chdir(tmp_path)
    # PortAudio aborts if every device of the configuration opens.
    Path("alsa.conf").write_text("pcm.quiet { type null }\npcm.absent { type absent }\n")
    for name, value in {
        "HOME": tmp_path,
        "ALSA_CONFIG_PATH": tmp_path / "alsa.conf",
        "PIPEWIRE_REMOTE": "tailroom-test-none",
        "JACK_DEFAULT_SERVER": f"tailroom-test-{os.getpid()}",
        "JACK_DRIVER_DIR": libraries / "jack",
        "LD_LIBRARY_PATH": libraries,
    }.items():
        monkeypatch.setenv(name, str(value))


def test_with_no_server_installed_it_goes_on_to_portaudio(monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    assert "JACK: no server is running" in succeed("devices").stdout
    with Live("--demo") as live:
        assert live.status()["backend"] == "portaudio"


def test_it_plays_on_the_server_and_notices_its_end(unpacked, monkeypatch):
    monkeypatch.setenv("PATH", f"{unpacked / 'bin'}:{os.environ['PATH']}")
    name = os.environ["JACK_DEFAULT_SERVER"]
    server = subprocess.Popen(f"jackd -r -Z -t 5000 -n {name} -d dummy -p 2048".split())
    try:
        wait_for(lambda: "system:playback_1" in succeed("devices").stdout, "jackd")
        with Live("--demo") as live:
            status = live.wait_until(lambda status: status["output_peak"][0] > 0)
            assert (status["backend"], status["period"]) == ("jack", 2048)
            end_process(server)
            live.await_message("the JACK server has stopped")
    finally:
        end_process(server)
