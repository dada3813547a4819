#!/usr/bin/python3
"""Tries the plug-in in Ardour without a display. It needs ardour and gdb, and is no part of CI.

    tools/lv2/ardour.py [BUILD_FOLDER]

It makes a session that plays clicks into a room under RT automation, saves it, and exports it
from a new process: as it is, after a move, without the room, and with the room back.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/end_to_end"))

from sounds import RATE, decaying_noise, load, save

CLICKS = """
ardour { ["type"] = "dsp", name = "Clicks", license = "GPL", author = "", description = "" }
function dsp_ioconfig() return { { audio_in = 2, audio_out = 2 } } end
function dsp_params()
  return { { ["type"] = "input", name = "Gate", min = 0, max = 1, default = 0 } }
end
local was_open = false
function dsp_run(ins, outs, frames)
  local is_open = CtrlPorts:array()[1] > 0.5
  for _, out in ipairs(outs) do
    ARDOUR.DSP.memset(out, 0, frames)
    out:array()[1] = (is_open and not was_open) and 0.5 or 0
  end
  was_open = is_open
end
"""

# Lua cannot send patch:Set in Ardour 7, so the room is chosen by a preset.
PRESET = """
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
<urn:test:room> a <http://lv2plug.in/ns/ext/presets#Preset> ;
    lv2:appliesTo <urn:tailroom:reverb> ;
    <http://www.w3.org/2000/01/rdf-schema#label> "Test room" ;
    <http://lv2plug.in/ns/ext/state#state> [ <urn:tailroom:reverb#file> <%s> ] .
"""

ENGINE = """
AudioEngine:set_backend("None (Dummy)", "", "")
"""

CREATE = """
create_session("%s", "song", 48000)
local function add(processor, index, values)
  Session:master_out():add_processor_by_index(processor, index, nil, true)
  processor:activate()
  local _, points = ARDOUR.LuaAPI.plugin_automation(processor, 0)
  for step, value in ipairs(values) do
    points:add(Temporal.timepos_t(24000 * (step - 1)), value, false, false)
  end
  local first = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, 0)
  local control = processor:to_automatable():automation_control(first, false)
  control:set_automation_state(ARDOUR.AutoState.Play)
end
local reverb = ARDOUR.LuaAPI.new_plugin(Session, "urn:tailroom:reverb", ARDOUR.PluginType.LV2, "")
add(ARDOUR.LuaAPI.new_luaproc(Session, "Clicks"), 0, { 0, 1, 0, 0, 0, 0, 0, 1, 0 })
add(reverb, 1, { 0.5, 0.5, 0.5, 0.5, 0.5, 1.5, 1.5 })
local plugin = reverb:to_insert():plugin(0)
assert(plugin:load_preset(plugin:preset_by_label("Vocal plate")))
assert(plugin:load_preset(plugin:preset_by_label("Test room")))
Session:save_state("", false, false, false, false, false)
close_session()
"""

FORMAT = """
<ExportFormatSpecification name="Float" id="00000000-0000-0000-0000-000000000002">
  <Encoding id="F_WAV" type="T_Sndfile" extension="wav" name="WAV" has-sample-format="true"
    channel-limit="256"/>
  <SampleRate rate="SR_Session"/>
  <EncodingOptions>
    <Option name="sample-format" value="SF_Float"/><Option name="dithering" value="D_None"/>
  </EncodingOptions>
  <Processing><Normalize enabled="false"/></Processing>
</ExportFormatSpecification>
"""

EXPORT_PRESET = """
<ExportPreset id="00000000-0000-0000-0000-000000000001" name="Float">
  <ExportFormat id="00000000-0000-0000-0000-000000000002"/>
</ExportPreset>
"""

# Ardour 7.3 can hang if an export starts just after loading, and crash if one outlives its session.
EXPORT = """
load_session("%s", "song")
sleep(1)
for _, name in ipairs({ "first", "second" }) do
  local export = Session:simple_export()
  export:set_name(name)
  export:set_folder("%s")
  export:set_range(0, 288000)
  assert(export:set_preset("00000000-0000-0000-0000-000000000001"))
  assert(export:check_outputs() and export:run_export())
  sleep(0.5)
end
collectgarbage()
close_session()
"""

SAVE_AGAIN = """
load_session("%s", "song")
ARDOUR.LuaAPI.set_processor_param(Session:master_out():nth_plugin(1), 3, %g)
Session:save_state("", false, false, false, false, false)
close_session()
"""


class Crash(Exception):
    """Holds the backtrace of the thread that crashed."""

    def is_ardours_own(self):
        frames = re.findall(r"^#\d+ .*", str(self), re.MULTILINE)
        is_in = lambda name: any(re.search(name, frame) for frame in frames)
        return is_in("libardour|libpbd|/ardour\\d") and not is_in(
            r"tailroom\.so|\b(tr_|lilv_)|LV2Plugin"
        )


def run_lua(script):
    """Ardour's log. Raises Crash if it dies of a signal, and exits on any other failure."""
    Path("script.lua").write_text(ENGINE + script)

    # The command is a shell script that ends in `exec`, which gdb follows.
    words = ["gdb", "-q", "-batch", "-ex", "run", "-ex", "backtrace"]
    words += ["--args", "/bin/sh", shutil.which(f"{ARDOUR}-lua"), "script.lua"]
    done = subprocess.run(
        words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=120
    )
    if "received signal SIG" in done.stdout:
        raise Crash(done.stdout[done.stdout.index("received signal SIG") :])
    if "exited normally" not in done.stdout:
        sys.exit(done.stdout)
    return done.stdout


def export(session, tries=8):
    """The left sides of two exports in one sitting, and Ardour's log.

    Ardour 7.3 often corrupts its heap in a scripted export, also with no LV2 plug-in in the session.
    """
    with tempfile.TemporaryDirectory() as exports:
        try:
            said = run_lua(EXPORT % (session, exports))
        except Crash as crash:
            if tries == 1 or not crash.is_ardours_own():
                raise
            print("     Ardour crashed in its own code; trying again")
            return export(session, tries - 1)
        return *(load(path)[:, 0] for path in sorted(Path(exports).glob("*.wav"))), said


def t20_s(samples):
    energy = numpy.cumsum(samples[::-1] ** 2)[::-1]
    level_db = 10 * numpy.log10(energy / energy[0] + 1e-30)
    return 3 * numpy.count_nonzero((level_db < -5) & (level_db > -25)) / RATE


def check(what, holds):
    print("ok  " if holds else "FAIL", what)
    return holds


def try_ardour(home):
    room, song, moved = home / "room.wav", home / "song", home / "moved"
    save(room, decaying_noise(0.8, 1.2, 2) / 2)
    for path, text in (
        (f".config/{ARDOUR}/export/float.format", FORMAT),
        (f".config/{ARDOUR}/export/float.preset", EXPORT_PRESET),
        (f".config/{ARDOUR}/scripts/clicks.lua", CLICKS),
        (".lv2/room.lv2/manifest.ttl", PRESET % room.as_uri()),
    ):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(text)
    run_lua(CREATE % song)

    first, second, _ = export(song)
    clicks = numpy.flatnonzero(first > 0.4)
    assert len(clicks) == 2, "the export lacks its clicks"
    times = t20_s(first[clicks[0] + 1 : 90000]), t20_s(first[clicks[1] + 1 :])
    yield check("RT goes from %.2f s to %.2f s" % times, numpy.allclose(times, (0.5, 1.5), 0.1))
    yield check("a second export has the same samples", numpy.array_equal(second, first))

    shutil.copytree(song, moved)
    shutil.move(song, "kept")
    room.rename("away.wav")
    yield check("so has a copy without links", numpy.array_equal(export(moved)[0], first))

    shutil.move("kept", song)
    dry, _, said = export(song)
    yield check("without the room, it is dry", numpy.count_nonzero(dry) == 2 and dry.max() == 0.5)
    yield check("and the log names the file", "room.wav" in said)

    run_lua(SAVE_AGAIN % (song, -6))
    run_lua(SAVE_AGAIN % (song, 0))
    Path("away.wav").rename(room)
    yield check("saved so, it finds the room again", numpy.array_equal(export(song)[0], first))


BUILD = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build").resolve()
ARDOUR = max(Path("/usr/bin").glob("ardour*-lua")).name.removesuffix("-lua")

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.environ.update(
        HOME=folder,
        XDG_CONFIG_HOME=f"{folder}/.config",
        XDG_CACHE_HOME=f"{folder}/.cache",
        LV2_PATH=f"{BUILD}/lv2:{folder}/.lv2:/usr/lib/lv2",
    )
    sys.exit(not all(list(try_ardour(Path(folder)))))
