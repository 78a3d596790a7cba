import pytest

from melos_live.formats.praat.textgrid import Interval, write_textgrid
from melos_live.training.user_style.folder import folder_contents
from melos_live.training.user_style.recordings import recording_of

ONE, TWO = "Well, it rains.", "Go"


def made(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder_contents(folder)


@pytest.mark.parametrize(
    "transcripts",
    [
        {"wav/a.lab": ONE, "wav/B.TXT": TWO},
        {"txt/a.txt": ONE, "txt/b.normalized.txt": TWO},
        {"wav/a.srt": f"1\n00:00:01,000 --> 00:00:02,000\n{ONE}", "wav/b.m4a.txt": TWO},
        {"metadata.csv": f"a|Well, it r.|{ONE}\r\nb|{TWO}|{TWO}\r\n"},
        {"metadata.csv": f'file_name,transcription\nwav/a.wav,"{ONE}"\nwav/b.m4a,{TWO}'},
        {"metadata.csv": f"a.wav,{ONE}\nb.m4a,{TWO}"},
        {"metadata.csv": f"a;{ONE}\nb;{TWO}"},
        {"validated.tsv": f"client_id\tpath\tsentence\tage\nx\ta.wav\t{ONE}\tin my teens\nx\tb.m4a\t{TWO}\t"},
        {"metadata.jsonl": f'{{"file": "a.wav", "text": "{ONE}"}}\n{{"audio": "b.m4a", "text": "{TWO}"}}'},
        {"etc/txt.done.data": f'( a "{ONE}" )\n( b "{TWO}" )\n'},
        {"wav/1-2.trans.txt": f"a {ONE}\nb {TWO}\n"},
    ],
    ids=lambda files: next(iter(files)),
)
def test_each_layout_gives_the_transcripts(tmp_path, transcripts):
    contents = made(tmp_path, {"wav/a.wav": "", "wav/b.m4a": "", **transcripts})
    assert [recording_of(it).text for it in contents.recordings] == [ONE, TWO]
    assert not contents.left_out


def test_recordings_of_one_name_get_the_nearest_transcript(tmp_path):
    files = {"wav/ann/1.wav": "", "wav/bob/1.wav": "", "txt/bob/1.txt": TWO, "txt/ann/1.txt": ONE}
    assert [recording_of(it).text for it in made(tmp_path, files).recordings] == [ONE, TWO]


def test_what_is_not_used_is_listed(tmp_path):
    files = {"a.wav": "", "a.txt": ONE, "lost.txt": "One day of rain, and more", "b.xyz": "", "._a.wav": ""}
    contents = made(tmp_path, files)
    assert sorted(path.name for path in contents.left_out) == ["b.xyz", "lost.txt"]


def test_a_textgrid_of_sentences_is_a_transcript(tmp_path):
    sentences = [Interval(0, 1, ONE), Interval(1, 2, "_"), Interval(2, 3, TWO)]
    write_textgrid(tmp_path / "a.TextGrid", 3, {"Ann": sentences}, {})
    recording = recording_of(made(tmp_path, {"a.wav": ""}).recordings[0])
    assert (recording.text, len(recording.sentences), recording.problems) == (f"{ONE} {TWO}", 2, ())
