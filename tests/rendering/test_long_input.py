from dataclasses import replace

import pytest

from melos_live.cli.main import run
from melos_live.cli.progress import ProgressLine
from melos_live.errors import InputError
from melos_live.formats import catalogue
from melos_live.formats.audio import read_audio
from melos_live.formats.plan_json import read_plan
from melos_live.formats.rendition import spool
from melos_live.prosody.planner import Planner
from melos_live.rendering import long_text
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.limits import check_likely_size
from tests.formats.samples import PLAN_FILE

LINE = "The rain has stopped, and we open the door. "


@pytest.fixture
def phrases(monkeypatch):
    """Every phrase that is planned."""
    made, plan_phrases = [], Planner.plan_phrases

    def counted(*arguments, **options):
        for phrase in plan_phrases(*arguments, **options):
            made.append(phrase)
            yield phrase

    monkeypatch.setattr(Planner, "plan_phrases", counted)
    return made


@pytest.mark.parametrize(("name", "limit"), [("a.wav", "12 hours"), ("a.json", "200,000 syllables")])
def test_a_text_past_a_limit_is_refused_after_a_few_passages(tmp_path, capsys, phrases, name, limit):
    (tmp_path / "novel.txt").write_text(LINE * 50_000)
    assert (
        run(["render", str(tmp_path / "novel.txt"), "-o", str(tmp_path / "a.mid"), f"-o{tmp_path / name}"])
        == 2
    )
    assert limit in capsys.readouterr().err and len(phrases) < 200 and len(list(tmp_path.iterdir())) == 1


def test_a_loop_past_a_limit_is_refused(tmp_path, capsys):
    assert run(["render", LINE, "--loop", "--seconds", "50000", "-o", str(tmp_path / "a.wav")]) == 2
    assert "12 hours" in capsys.readouterr().err


@pytest.mark.parametrize("source", [LINE, "Yes.", str(PLAN_FILE)])
def test_a_loop_with_too_many_syllables_is_refused_at_once(tmp_path, capsys, phrases, source):
    assert run(["render", source, "--loop", "--seconds", "604800", "-o", str(tmp_path / "w.musicxml")]) == 2
    assert "200,000 syllables" in capsys.readouterr().err and len(phrases) < 200


@pytest.mark.parametrize(("tempo", "seconds"), [("0.1 3000", 200_000), ("10 3600", 3600)])
def test_a_loop_that_fits_thanks_to_a_glide_is_not_refused(tmp_path, tempo, seconds):
    show = ShowControls((), {"loop": 1, "tempo": tempo, "seed": 1})
    check_likely_size([tmp_path / "w.musicxml"], {"main": LINE}, show, seconds)
    with pytest.raises(InputError, match="200,000"):
        check_likely_size([tmp_path / "w.musicxml"], {"main": LINE}, show.overridden({"tempo": 10}), 200_000)


def test_a_text_just_past_a_limit_is_refused_when_it_gets_there(tmp_path, capsys, monkeypatch, phrases):
    monkeypatch.setitem(
        catalogue._BY_SUFFIX, ".csv", replace(catalogue.format_of("a.csv"), most_syllables=30)
    )
    assert run(["render", LINE * 40, "-o", str(tmp_path / "a.csv")]) == 2
    assert "30 syllables" in capsys.readouterr().err and len(phrases) < 10


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_plan_prints_before_it_has_planned_the_rest(monkeypatch, phrases, form):
    def reader_leaves(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("melos_live.cli.commands.plan.print", reader_leaves, raising=False)
    assert run(["plan", LINE * 2000, *form]) == 1
    assert 0 < len(phrases) < 100


def test_files_are_the_same_when_the_syllables_wait_on_disk(tmp_path, monkeypatch):
    def rendered(name):
        # eSpeak's phones, which a .pho file is timed by, waver from run to run.
        paths = [
            tmp_path / f"{name}{it}" for it in catalogue.written_suffixes() if it not in (".png", ".pho")
        ]
        assert run(["render", LINE * 2, "--seed", "1", *(f"-o{path}" for path in paths)]) == 0
        return [path.read_bytes() for path in paths]

    in_memory = rendered("a")
    monkeypatch.setattr(spool, "_BATCH", 4)
    assert rendered("b") == in_memory and len(read_plan(tmp_path / "b.json").syllables) == 20


def test_only_long_work_shows_progress(capsys):
    times = iter([100, 101, 102, 103, 104, 109, 114])
    with ProgressLine(now=lambda: next(times)) as progress:
        for done in (0, 0.01, 0.02, 0.03, 0.04, 0.25, 0.5):
            progress.show("Planning", done)
    assert capsys.readouterr().err == "Planning: 3%, about 2 min to go\nPlanning: 50%, about 13 s to go\n"


def test_loading_and_one_slow_phrase_give_no_estimate(capsys):
    times = iter([100, 104, 104.01, 115])
    with ProgressLine(now=lambda: next(times)) as progress:
        for done in (0, 0.0015, 0.04, 0.05):
            progress.show("Writing", done)
    assert capsys.readouterr().err == "Writing: 0%\nWriting: 5%\n"


def test_a_sound_too_large_for_wav_is_rf64(tmp_path, monkeypatch):
    monkeypatch.setattr("melos_live.formats.audio.sound_file._LARGEST_WAV", 1000)
    assert run(["render", LINE, "--pan", "1", "-o", str(tmp_path / "a.wav")]) == 0
    assert (tmp_path / "a.wav").read_bytes()[:4] == b"RF64" and read_audio(tmp_path / "a.wav")[0].any()


@pytest.mark.slow
@pytest.mark.parametrize("text", [f"{LINE}{{anger}} Je ne veux pas, non! *Never* again.", "... ?"])
def test_a_second_process_gives_the_same_file_or_refusal(tmp_path, capsys, monkeypatch, text):
    def outcome(name):
        status = run(["render", text, "--seed", "3", "--style", "sermon", "-o", str(tmp_path / name)])
        return (status, capsys.readouterr().err) if status else (tmp_path / name).read_bytes()

    alone = outcome("a.mid")
    monkeypatch.setattr(long_text, "LONG", 0)
    monkeypatch.setattr(long_text.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(Planner, "phrase_text", None)  # Only the other process can read it now.
    assert outcome("b.mid") == alone
