"""Recordings as phones, cameras and crashed recorders leave them are read whole."""

import av
import numpy as np
import pytest
import soundfile

from melos_live.errors import InputError
from melos_live.formats.audio import audio_length, read_audio

RATE = 16000


def tone(seconds=3.0, rate=RATE, hertz=220):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(round(rate * seconds)) / rate)


def encoded(path, codec, samples=None, rate=RATE, video=False, **options):
    with av.open(str(path), "w", options=options) as container:
        if video:
            pictures = container.add_stream("mpeg4", rate=10, width=32, height=32)
        sound = container.add_stream(codec, rate=rate, layout="mono") if codec else None
        if video:
            container.mux(pictures.encode(av.VideoFrame(32, 32, "yuv420p")) + pictures.encode(None))
        if sound:
            samples = tone(rate=rate) if samples is None else samples
            frame = av.AudioFrame.from_ndarray(samples[None].astype("float32"), "flt", "mono")
            frame.sample_rate, frame.pts = rate, 0
            container.mux(sound.encode(frame) + sound.encode(None))
    return path


def assert_whole(path, seconds):
    samples, rate = read_audio(path)
    assert [len(samples) / rate, audio_length(path)[0]] == pytest.approx([seconds] * 2, abs=0.35)
    for part in (samples[rate // 2 : rate], samples[-rate : -rate // 2]):
        assert np.abs(np.fft.rfft(part, rate)).argmax() == 220
        assert part.std() == pytest.approx(0.5**1.5, rel=0.2)


@pytest.mark.parametrize(
    ("name", "codec", "rate", "video"),
    [
        ("a.m4a", "aac", 44100, False),
        ("a.m4a", "alac", 44100, False),
        ("a.caf", "alac", 16000, False),
        ("a.aac", "aac", 22050, False),
        ("a.3gp", "aac", 8000, False),
        ("a.webm", "libopus", 48000, False),
        ("a.mp4", "aac", 48000, True),
        ("a.mov", "pcm_s24le", 48000, True),
        ("a.mkv", "flac", 16000, True),
        ("a.avi", "pcm_u8", 16000, True),
    ],
)
def test_memos_and_videos_are_read_whatever_they_are_called(tmp_path, capfd, name, codec, rate, video):
    path = encoded(tmp_path / name, codec, rate=rate, video=video)
    assert_whole(path, 3)
    assert_whole(path.rename(tmp_path / "wrong.wav"), 3)
    assert capfd.readouterr().err == ""


def test_a_tag_that_is_not_utf8_is_no_obstacle(tmp_path):
    path = tmp_path / "a.flac"
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        file.title = "CafX du port"
        file.write(tone())
    path.write_bytes(path.read_bytes().replace(b"CafX du port", "Café du port".encode("latin-1")))
    assert_whole(path, 3)


def test_a_video_with_no_sound_is_named_for_it(tmp_path):
    with pytest.raises(InputError, match="video with no sound"):
        read_audio(encoded(tmp_path / "a.mp4", None, video=True))


def test_a_playlist_does_not_open_other_files(tmp_path):
    encoded(tmp_path / "b.m4a", "aac")
    (tmp_path / "a.m4a").write_text(f"ffconcat version 1.0\nfile '{tmp_path / 'b.m4a'}'\n", "utf-8")
    with pytest.raises(InputError, match="not a sound file"):
        read_audio(tmp_path / "a.m4a")


@pytest.mark.parametrize("suffix", [".wav", ".aiff"])
@pytest.mark.parametrize("declared", [0, 0.01, 1])
def test_a_header_that_was_never_brought_up_to_date(tmp_path, suffix, declared):
    whole, start = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    soundfile.write(whole, tone(), RATE)
    soundfile.write(start, tone(declared), RATE)
    whole.write_bytes(start.read_bytes() + whole.read_bytes()[start.stat().st_size :])
    assert_whole(whole, 3)


def test_a_flac_whose_header_counts_too_few_samples(tmp_path):
    soundfile.write(path := tmp_path / "a.flac", tone(), RATE)
    data = path.read_bytes()
    for count in (0, RATE):
        path.write_bytes(data[:22] + count.to_bytes(4) + data[26:])
        assert_whole(path, 3)


@pytest.mark.parametrize("trailer", [b"LIST\xc8\0\0\0" + b"x" * 200, b"TAG" + b"x" * 125])
def test_tags_after_the_sound_are_not_played(tmp_path, trailer):
    soundfile.write(path := tmp_path / "a.wav", tone(), RATE)
    path.write_bytes(path.read_bytes() + trailer)
    assert len(read_audio(path)[0]) == 3 * RATE


def test_an_mp3_with_no_length_in_it(tmp_path):
    assert_whole(encoded(tmp_path / "a.mp3", "mp3", write_xing="0"), 3)


@pytest.mark.parametrize("suffix", [".mp3", ".ogg", ".wav"])
@pytest.mark.parametrize("second_rate", [RATE, 44100])
def test_files_that_were_joined(tmp_path, suffix, second_rate):
    first, second = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    soundfile.write(first, tone(2), RATE)
    soundfile.write(second, np.column_stack([tone(3, second_rate)] * 2), second_rate)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    assert_whole(first, 5)
