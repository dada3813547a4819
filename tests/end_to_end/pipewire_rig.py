"""A private PipeWire, with no session manager and no bus, and a sound card that is not there."""
import subprocess
import tempfile
from pathlib import Path

from jack_rig import Graph, end_process, wait_for

COMMON = """
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert
                     support.* = support/libspa-support }
"""
DAEMON = """
context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false
                       default.clock.rate = 48000, default.clock.quantum = 1024 }
context.modules = [
    { name = libpipewire-module-protocol-native } { name = libpipewire-module-access }
    { name = libpipewire-module-metadata } { name = libpipewire-module-client-node }
    { name = libpipewire-module-spa-node-factory } { name = libpipewire-module-adapter }
    { name = libpipewire-module-link-factory }
]
context.objects = [
    { factory = spa-node-factory
      args = { factory.name = support.node.driver, node.name = Dummy-Driver
               node.group = pipewire.dummy, priority.driver = 20000 } }
]
"""
CLIENT = """
context.properties = { support.dbus = false }
context.modules = [
    { name = libpipewire-module-protocol-native } { name = libpipewire-module-client-node }
    { name = libpipewire-module-metadata }
]
"""
CARD = "Acme, Inc. Card (USB)"
CARD_NODE = f"""{{
    factory.name = support.null-audio-sink, node.name = card, node.description = "{CARD}"
    media.class = Audio/Sink, device.api = test, audio.position = [ FL FR ], object.linger = true
    adapter.auto-port-config = {{ mode = dsp, position = preserve }}
}}"""


class PipeWire(Graph):
    """Points the environment at itself and at its JACK library, as pw-jack does."""

    def __init__(self, monkeypatch):
        # A socket's path must be short, which that of a test's own folder is not.
        self.folder = tempfile.TemporaryDirectory(prefix="tailroom-")
        self.process = None
        for name, text in (("pipewire", DAEMON), ("client", CLIENT), ("jack", CLIENT)):
            Path(self.folder.name, f"{name}.conf").write_text(COMMON + text)
        for name in ("XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR", "PIPEWIRE_CONFIG_DIR"):
            monkeypatch.setenv(name, self.folder.name)
        for name in ("DBUS_SESSION_BUS_ADDRESS", "PIPEWIRE_REMOTE", "JACK_DEFAULT_SERVER"):
            monkeypatch.delenv(name, raising=False)
        libraries = self.tool("pw-jack", "printenv", "LD_LIBRARY_PATH").strip()
        monkeypatch.setenv("LD_LIBRARY_PATH", libraries)

    def start(self):
        self.process = subprocess.Popen(["pipewire"])
        wait_for(lambda: self.tool("pw-cli", "info", 0, check=False), "PipeWire")
        self.plug_card_in()

    def plug_card_in(self):
        self.tool("pw-cli", "create-node", "adapter", " ".join(CARD_NODE.split()))
        self.await_port(f"{CARD}:playback_FR")

    def unplug_card(self):
        self.tool("pw-cli", "destroy", "card")

    def set_period(self, frames):
        self.tool("pw-metadata", "--name", "settings", 0, "clock.force-quantum", frames)

    def set_rate(self, rate):
        self.tool("pw-metadata", "--name", "settings", 0, "clock.force-rate", rate)

    def stop(self):
        if self.process:
            end_process(self.process)
        self.folder.cleanup()
