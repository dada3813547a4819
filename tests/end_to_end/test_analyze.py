"""The analyze command: its three reports, surveys, and bad input."""
import csv
import io
import json
import os
import statistics
import subprocess

import numpy
import pytest
from program import PROGRAM, attempt, refusal, succeed
from sounds import decaying_noise, noise, save

FIGURES = ["edt", "t20", "t30", "c50", "c80", "d50", "ts", "range_db"]


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def rows(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.fixture
def seats():
    return [
        save(f"{rt}.wav", decaying_noise(rt, 1.5, seed=i)) for i, rt in enumerate((0.5, 0.6, 0.8))
    ]


def test_each_channel_gets_its_own_decay_time():
    save("room.wav", numpy.hstack([decaying_noise(0.5, 1.5), decaying_noise(1.0, 1.5)]))
    (report,) = objects(succeed("analyze", "room.wav", "--json"))

    assert (report["file"], report["rate"]) == ("room.wav", 48000)
    assert "survey" not in report
    for channel, rt in zip(report["channels"], (0.5, 1.0), strict=True):
        assert channel["broadband"]["t30"] == pytest.approx(rt, rel=0.03)
        assert channel["broadband"]["d50"] == pytest.approx(1 - 1e-6 ** (0.05 / rt), abs=0.03)
        assert [band["hz"] for band in channel["bands"]] == [
            63,
            125,
            250,
            500,
            1000,
            2000,
            4000,
            8000,
        ]


def test_the_three_reports_agree(seats):
    call = ("analyze", seats[0], "--bands", "third")
    channel = objects(succeed(*call, "--json"))[0]["channels"][0]

    assert len(channel["bands"]) == 24
    for row, band in zip(
        rows(succeed(*call, "--csv")), [channel["broadband"], *channel["bands"]], strict=True
    ):
        assert row["band"] == str(band.get("hz", "broadband"))
        assert [float(row[key]) if row[key] else None for key in FIGURES] == [
            band[key] for key in FIGURES
        ]
        assert row["uncertain"].split() == band["uncertain"]

    lines = succeed(*call).stdout.splitlines()
    broadband = next(line for line in lines if line.startswith("Broadband")).split()
    assert float(broadband[3]) == pytest.approx(channel["broadband"]["t30"], abs=0.0051)
    assert max(map(len, lines)) <= 80


def test_a_missing_figure_has_its_reason():
    clean = decaying_noise(1, 2)
    save("noisy.wav", clean + noise(2, level=clean[:200].std() * 10 ** (-30 / 20)))
    figures = objects(succeed("analyze", "noisy.wav", "--json"))[0]["channels"][0]["broadband"]

    assert figures["t30"] is None and "45 dB" in figures["reasons"]["t30"]
    assert figures["t20"] and "t20" in figures["uncertain"]
    table = succeed("analyze", "noisy.wav").stdout
    assert "T30: needs 45 dB" in table and "both estimate RT60" in table


def test_several_files_add_their_mean_and_spread_but_no_line(seats):
    reports = objects(succeed("analyze", *seats, "--json"))
    times = [report["channels"][0]["broadband"]["t30"] for report in reports]
    mean, deviation = (
        pytest.approx(f(times), rel=1e-4) for f in (statistics.mean, statistics.stdev)
    )

    assert [report["file"] for report in reports] == seats
    assert reports[-1]["survey"]["broadband"]["t30"] == {
        "mean": mean,
        "deviation": deviation,
        "count": 3,
        "uncertain": 0,
    }
    summary = {
        row["channel"]: float(row["t30"])
        for row in rows(succeed("analyze", *seats, "--csv"))
        if not row["file"] and row["band"] == "broadband"
    }
    assert summary == {"mean": mean, "deviation": deviation, "count": 3}
    assert "Mean of 3 channels in 3 files" in succeed("analyze", *seats).stdout


def test_a_survey_averages_the_figures_that_there_are(seats):
    save("half.wav", decaying_noise(0.7, 1.5, 2) * [1, 0])
    survey = objects(succeed("analyze", seats[0], "half.wav", "--json"))[-1]["survey"]

    assert survey["positions"] == 3 and survey["broadband"]["t30"]["count"] == 2
    assert survey["broadband"]["t30"]["mean"] == pytest.approx(0.6, rel=0.03)


def test_against_gives_the_change_and_its_jnd(seats):
    call = ("analyze", seats[0], "--against", seats[1], "--against", seats[2])
    done = succeed(*call, "--json")
    (report,) = objects(done)

    assert "survey" not in report and report["against"]["files"] == seats[1:] and not done.stderr
    assert report["change"]["broadband"]["t30"] == pytest.approx(0.5 - 0.7, abs=0.02)
    assert report["jnd"]["broadband"]["t30"] == pytest.approx(0.05 * 0.7, rel=0.03)
    assert report["change"]["sti"] > report["jnd"]["sti"] == 0.03
    change = next(row for row in rows(succeed(*call, "--csv")) if row["channel"] == "change")
    assert float(change["t_mid"]) == report["change"]["t_mid"]
    assert f"{report['change']['sti']:+.2f}*" in succeed(*call).stdout

    same = succeed("analyze", seats[0], "--against", seats[0]).stdout
    assert same.count("*") == 1  # the note that explains it
    assert "absent.wav" in refusal(1, *call, "--against", "absent.wav")


def test_against_lists_the_echo_that_was_cured(seats):
    before = decaying_noise(1, 1.3)
    before[[0, 9600]] += 20 * before[:100].std()
    call = ("analyze", seats[0], "--against", save("before.wav", before))
    (echo,) = rows(succeed(*call, "--csv", "--echoes"))

    assert echo["file"] == "before.wav" and float(echo["delay_ms"]) == pytest.approx(200, abs=1)
    assert " 200 " in succeed(*call).stdout.split("Echoes before, in before.wav")[1][:120]


def test_channels_are_chosen_and_keep_their_numbers():
    save("four.wav", numpy.hstack([decaying_noise(rt, 1) for rt in (0.3, 0.4, 0.5, 0.6)]))
    (report,) = objects(succeed("analyze", "four.wav", "--channels", "4,2", "--json"))

    assert [channel["channel"] for channel in report["channels"]] == [4, 2] and "iacc" in report
    assert [channel["broadband"]["t30"] for channel in report["channels"]] == pytest.approx(
        [0.6, 0.4], rel=0.04
    )
    assert "has 4" in refusal(1, "analyze", "four.wav", "--channels", 5)


def test_a_bad_file_costs_only_itself(seats):
    save("silent.wav", numpy.zeros(1000))
    done = attempt("analyze", seats[0], "absent.wav", seats[1], "silent.wav", "--json")

    assert done.returncode == 1
    assert [report["file"] for report in objects(done)] == seats[:2]
    assert objects(done)[-1]["survey"]["positions"] == 2
    assert all(words in done.stderr for words in ("absent.wav", "silent.wav", "2 of 4"))


def test_odd_names_stay_text(seats):
    name = '=SUM(A1),"é"\x1b[31m\n.wav'
    os.rename(seats[0], name)
    os.rename(seats[1], b"caf\xe9.wav")
    call = ("analyze", name, os.fsdecode(b"caf\xe9.wav"))

    assert [report["file"] for report in objects(succeed(*call, "--json"))] == [
        name,
        r"caf\xe9.wav",
    ]
    assert rows(succeed(*call, "--csv"))[0]["file"] == "'" + r'=SUM(A1),"é"\x1b[31m\x0a.wav'
    assert "\x1b" not in succeed(*call).stdout


def test_standard_input_reads_like_a_file(seats):
    with open(seats[0], "rb") as file:
        piped = succeed("analyze", "-", "--json", input=file.read(), text=False)
    assert (
        objects(piped)[0]["channels"]
        == objects(succeed("analyze", seats[0], "--json"))[0]["channels"]
    )


def test_wrong_calls_name_the_flag(seats):
    assert "--csv" in refusal(2, "analyze", seats[0], "--json", "--csv")
    assert "third" in refusal(2, "analyze", seats[0], "--bands", "fifth")
    assert ".svg" in refusal(2, "analyze", seats[0], "--plot", "a.gif")
    for flag, values in {
        "--channels": ("0", "", "1,1", "left"),
        "--speech": ("NC-35", "1,2,3", "200"),
        "--noise": ("35", "NC-5", "NC", "1 2 3 4 5 6 7 8"),
    }.items():
        for value in values:
            assert flag in refusal(2, "analyze", seats[0], flag, value)


def test_a_report_that_cannot_be_written_is_a_failure(seats):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [PROGRAM, "analyze", seats[0]], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 1 and "No space left" in done.stderr
