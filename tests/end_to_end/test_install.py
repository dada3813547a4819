"""A release archive, built and installed, with its source then gone."""
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from program import ROOT
from sounds import load, noise, save

pytestmark = pytest.mark.own_build


def run(*words, **options):
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    work = tmp_path_factory.mktemp("release")
    clone, prefix = work / "clone", work / "any prefix"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".git", "build", "build-*", "obj-*"))
    run("git", "init", cwd=clone)
    run("git", "add", ".", cwd=clone)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", *identity, "commit", "-m", "Release", cwd=clone)
    run("meson", "setup", "build", "-Dtests=disabled", cwd=clone)
    run("meson", "dist", "-C", "build", "--no-tests", cwd=clone)
    shutil.unpack_archive(next(clone.glob("build/meson-dist/*.tar.xz")), work)

    source = next(work.glob("tailroom-*"))
    run("meson", "setup", "build", "--prefix", prefix, "-Dtests=disabled", cwd=source)
    run("meson", "install", "-C", "build", cwd=source)
    shutil.rmtree(source)
    shutil.rmtree(clone)
    return prefix


def test_the_program_finds_its_presets_even_after_a_move(prefix):
    moved = shutil.copytree(prefix, Path("moved").resolve(), symlinks=True)
    (moved / "share/tailroom/presets/only-here.ini").symlink_to("plate.ini")
    save("in.wav", noise(0.1))
    run(moved / "bin/tailroom", "render", "in.wav", "out.wav", "--preset", "only-here")
    assert len(load("out.wav")) > 48000


def test_it_plays_live(prefix):
    words = (prefix / "bin/tailroom", "--headless", "--demo", "--backend", "clock")
    assert '"preset": "hall"' in run(*words, input="status\nquit\n")


def test_the_user_units_start_the_installed_program(prefix):
    for unit in ("tailroom.service", "tailroom@.service"):
        text = (prefix / "share/systemd/user" / unit).read_text()
        assert f'ExecStart="{prefix}/bin/tailroom" live' in text


def test_the_example_builds_against_the_library_and_decays_as_asked(prefix):
    library = next(prefix.rglob("libtailroom.so")).parent
    environment = {**os.environ, "PKG_CONFIG_PATH": str(library / "pkgconfig")}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "tailroom", env=environment))
    run("cc", prefix / "share/doc/tailroom/examples/handclap.c", *flags, "-lm", "-o", "handclap")

    lines = run("./handclap", "schroeder", env={**os.environ, "LD_LIBRARY_PATH": str(library)})
    levels_db = [float(line.split()[2]) for line in lines.splitlines()]
    assert levels_db[2] - levels_db[6] == pytest.approx(20, abs=1.5)


def test_the_library_shows_only_its_api_and_knows_no_backend_or_screen(prefix):
    library = next(prefix.rglob("libtailroom.so"))
    names = run("nm", "-D", "--defined-only", "--format=just-symbols", library).split()
    headers = "".join(path.read_text() for path in prefix.glob("include/tailroom/*.h"))
    assert names and all(f"{name}(" in headers for name in names)
    needs = run("nm", "-D", "--undefined-only", "--format=just-symbols", library).split()
    assert not [name for name in needs if name.startswith(("jack_", "Pa_", "printf", "exit@"))]


def test_the_plugin_is_installed_with_its_own_presets(prefix):
    bundle = prefix / "lib/lv2/tailroom.lv2"
    listing = run("lv2ls", env={**os.environ, "LV2_PATH": str(bundle.parent)})
    assert listing.split() == ["urn:tailroom:reverb", "urn:tailroom:reverb-mono"]
    assert (bundle / "tailroom.so").is_file() and (bundle / "presets/hall.ini").is_file()


def test_the_man_page_is_well_formed(prefix):
    page = prefix / "share/man/man1/tailroom.1"
    done = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True)
    assert done.stderr == ""
    assert "tailroom deconvolve" in done.stdout and "--headless" in done.stdout


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("dec", "deconvolve"),
        ("render --bi", "--bits"),
        ("--backend ja", "jack"),
        ("live --preset vocal", "vocal-plate"),
    ],
)
def test_bash_completes(prefix, typed, offered):
    script = (
        'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tailroom; echo "${COMPREPLY[@]}"'
    )
    completion = prefix / "share/bash-completion/completions/tailroom"
    words = run("bash", "-c", script, completion, prefix / "bin/tailroom", *typed.split())
    assert words.split() == [offered]
