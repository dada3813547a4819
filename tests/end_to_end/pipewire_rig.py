"""A private PipeWire, with WirePlumber as on a desktop, no bus, and cards that are not there."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from jack_rig import Deck, Graph, end_process, wait_for

COMMON = """
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert
                     support.* = support/libspa-support }
"""
DAEMON = """
context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false
                       default.clock.rate = 48000, default.clock.quantum = 1024 }
context.modules = [
    { name = libpipewire-module-rt, args = { nice.level = 0 }, flags = [ ifexists nofail ] }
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
    { name = libpipewire-module-rt, args = { nice.level = 0 }, flags = [ ifexists nofail ] }
    { name = libpipewire-module-protocol-native } { name = libpipewire-module-client-node }
    { name = libpipewire-module-metadata } { name = libpipewire-module-adapter }
]
"""
# WirePlumber's stock policy, without the monitors that would find this machine's real cards.
# For 0.4 that is the configuration below, and from 0.5 on a profile of the stock one.
STOCK_POLICY = Path("/usr/share/wireplumber/policy.lua.d")
SESSION_MANAGER = """
wireplumber.components = [
    { name = libwireplumber-module-lua-scripting, type = module }
    { name = libwireplumber-module-metadata, type = module }
    { name = libwireplumber-module-default-nodes, type = module }
    { name = policy.lua, type = config/lua }
]
"""
CARD = "Acme, Inc. Card (USB)"


class PipeWire(Graph):
    """Points the environment at itself. JACK's tools and the deck reach it as under pw-jack."""

    def __init__(self, monkeypatch):
        # A socket's path must be short, which that of a test's own folder is not.
        self.folder = tempfile.TemporaryDirectory(prefix="tailroom-")
        self.processes = []
        files = {"pipewire": DAEMON, "wireplumber": CLIENT + SESSION_MANAGER}
        for name in ("pipewire", "wireplumber", "client", "client-rt", "jack"):
            Path(self.folder.name, f"{name}.conf").write_text(COMMON + files.get(name, CLIENT))
        if STOCK_POLICY.is_dir():
            Path(self.folder.name, STOCK_POLICY.name).symlink_to(STOCK_POLICY)
        else:
            shutil.copy(STOCK_POLICY.parent / "wireplumber.conf", self.folder.name)

        for name in ("XDG_RUNTIME", "PIPEWIRE_RUNTIME", "PIPEWIRE_CONFIG", "WIREPLUMBER_CONFIG"):
            monkeypatch.setenv(f"{name}_DIR", self.folder.name)
        for name in ("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"):
            monkeypatch.setenv(name, f"unix:path={self.folder.name}/no-bus")
        monkeypatch.delenv("PIPEWIRE_REMOTE")
        libraries = self.tool("pw-jack", "printenv", "LD_LIBRARY_PATH").strip()
        self.pw_jack = {**os.environ, "LD_LIBRARY_PATH": libraries}
        del self.pw_jack["JACK_DEFAULT_SERVER"]

    def start(self):
        self.processes.append(subprocess.Popen(["pipewire"]))
        wait_for(lambda: self.tool("pw-cli", "info", 0, check=False), "PipeWire")
        profile = [] if STOCK_POLICY.is_dir() else ["--profile", "policy"]
        self.processes.append(subprocess.Popen(["wireplumber", *profile]))

    def add_modules(self, modules):
        """Runs the entries of a `context.modules` list in a client of their own."""
        config = Path(self.folder.name, "modules.conf")
        config.write_text(COMMON + CLIENT.rstrip().removesuffix("]") + modules + "]")
        self.processes.append(subprocess.Popen(["pipewire", "-c", config.name]))

    def deck(self):
        return Deck(env=self.pw_jack)

    def plug_in(self, name, positions="FL FR", priority=1000, title=None, source=False):
        """A sink passes what it plays to its monitor_ ports. A source has input_ ports to feed."""
        kind, ports = ("Source/Virtual", "capture") if source else ("Sink", "playback")
        node = f"""{{
            factory.name = support.null-audio-sink, node.name = {name}, media.class = Audio/{kind}
            node.description = "{title or name}", device.api = test, object.linger = true
            audio.position = [ {positions} ], priority.session = {priority}
        }}"""
        self.tool("pw-cli", "create-node", "adapter", " ".join(node.split()))
        self.await_port(f"{name}:{ports}_{positions.split()[-1]}")

    def await_default(self, name):
        chosen = re.compile(rf"default\.audio\.(sink|source)' value:'.*\"{name}\"")
        wait_for(lambda: chosen.search(self.tool("pw-metadata")), f"{name} as the default")

    def unplug(self, name):
        self.tool("pw-cli", "destroy", name)

    def ports(self):
        return self.tool("pw-link", "--input", "--output", check=False).splitlines()

    def has_physical_ports(self):
        return 'port.physical = "true"' in self.tool("pw-cli", "ls", "Port")

    def connect(self, source, destination):
        self.tool("pw-link", source, destination)

    def cables(self, client="tailroom"):
        """The ports that each of the client's is linked to, for those that have a link."""
        found, port = {}, ""
        for line in self.tool("pw-link", "--links", check=False).splitlines():
            if not line.startswith(" "):
                port = line
            elif port.startswith(f"{client}:"):
                found.setdefault(port.split(":")[1], []).append(line.split(maxsplit=1)[1])
        return found

    def set_period(self, frames):
        self.tool("pw-metadata", "--name", "settings", 0, "clock.force-quantum", frames)

    def set_rate(self, rate):
        self.tool("pw-metadata", "--name", "settings", 0, "clock.force-rate", rate)

    def end_run(self):
        while self.processes:
            end_process(self.processes.pop())

    def stop(self):
        self.end_run()
        self.folder.cleanup()
