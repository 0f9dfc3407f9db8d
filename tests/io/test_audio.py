"""Sound in each container, whole and damaged."""

import io
import os
import struct
import sys

import av
import numpy as np
import pytest
import soundfile

import jigsaw
from jigsaw import InputError

from .samples import EPOCH, read_warned, repairs, tone, write, write_zip


def encoded(samples, format, subtype=None, rate=16_000):
    soundfile.write(file := io.BytesIO(), samples, rate, subtype, format=format)
    return file.getvalue()


def encoded_by_ffmpeg(container, codec, rate=48_000):
    with av.open(file := io.BytesIO(), "w", container) as media:
        stream = media.add_stream(codec, rate, layout="stereo")
        frame = av.AudioFrame.from_ndarray(tone(2, rate, 2).astype(np.float32).reshape(1, -1), "flt", "stereo")
        frame.sample_rate, frame.pts = rate, 0
        media.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()


def samples_of(recording):
    return np.concatenate([chunk.samples for chunk in recording.audio.chunks()])


@pytest.mark.parametrize(
    ("format", "subtype", "error"),
    [
        ("WAV", "PCM_U8", 1e-2),
        ("WAV", "PCM_16", 1e-4),
        ("WAV", "PCM_24", 1e-6),
        ("WAV", "FLOAT", 1e-6),
        ("WAV", "ULAW", 2e-2),
        ("WAVEX", "PCM_32", 1e-6),
        ("WAVEX", "DOUBLE", 1e-6),
        ("RF64", "PCM_16", 1e-4),
        ("W64", "PCM_16", 1e-4),
        ("AIFF", "PCM_16", 1e-4),
        ("FLAC", "PCM_24", 1e-6),
    ],
)
def test_lossless_sound_comes_back(opened, format, subtype, error):
    recording = opened(encoded(tone(channels=3), format, subtype, 11_025), "misnamed.raw")
    np.testing.assert_allclose(samples_of(recording), tone(channels=3), atol=error)
    found = recording.describe()["audio"]
    assert (found["rate_hz"], found["channels"], found["repairs"]) == (11_025, 3, {})


@pytest.mark.parametrize(
    ("container", "codec"),
    [("mp4", "aac"), ("adts", "aac"), ("webm", "libopus"), ("ogg", "libopus"), ("ogg", "flac"), ("mp3", "libmp3lame")],
)
def test_compressed_sound_in_a_zip(tmp_path, container, codec):
    found = jigsaw.read(write_zip(tmp_path / "a.zip", {"sound": encoded_by_ffmpeg(container, codec)})).describe()[
        "audio"
    ]
    assert found["duration_s"] == pytest.approx(2, abs=0.06)
    assert found["rms_dbfs"] == pytest.approx(-9.03, abs=0.5)
    assert (found["rate_hz"], found["channels"]) == (48_000, 2)


def test_a_tag_that_is_not_utf_8_does_no_harm(tmp_path):
    data = encoded_by_ffmpeg("mp4", "aac")
    assert b"SoundHandler" in data
    (tmp_path / "a.m4a").write_bytes(data.replace(b"SoundHandler", b"S\xf6undH\xe4ndler"))
    assert jigsaw.read(tmp_path / "a.m4a").audio.describe()["duration_s"] > 0.5


def test_beiwe_sound_is_timed_by_its_name(opened):
    recording = opened(encoded_by_ffmpeg("mp4", "aac"), "2024-03-14 09_26_55+00_00.mp4")
    assert next(recording.audio.chunks()).file_start == EPOCH + 2


@pytest.mark.parametrize("format", ["MP3", "OGG"])
def test_blocks_join_without_a_click(opened, format):
    samples = samples_of(opened(encoded(tone(20), format)))[4000:-4000, 0]
    assert np.abs(np.diff(samples)).max() < 0.1  # the tone's steepest step is 0.086


def test_a_header_that_overstates_the_length(tmp_path):
    recording, _ = read_warned(write(tmp_path / "a.wav", encoded(tone(), "WAV", "PCM_16")[:-2001]))
    np.testing.assert_allclose(samples_of(recording), tone()[:-1001], atol=1e-4)
    assert repairs(recording, "audio") == {"cut_off_files": 1}


def test_a_header_that_was_never_finished(opened):
    data = bytearray(encoded(tone(), "WAV", "PCM_16"))
    data[4:8], data[40:44] = struct.pack("<I", 36), bytes(4)
    np.testing.assert_allclose(samples_of(opened(data)), tone(), atol=1e-4)


def test_a_flac_cut_inside_a_frame(tmp_path):
    data = encoded(tone(4), "FLAC", "PCM_16")
    recording, _ = read_warned(write(tmp_path / "cut.flac", data[: len(data) // 2]))
    samples = samples_of(recording)
    assert 28_000 < len(samples) < 33_000
    np.testing.assert_allclose(samples, tone(4)[: len(samples)], atol=1e-4)
    assert repairs(recording, "audio") == {"cut_off_files": 1}


def test_samples_that_are_not_finite_become_silence(opened):
    samples = tone()
    samples[[5, 9], 0] = np.nan, np.inf
    recording = opened(encoded(samples, "WAV", "FLOAT"))
    np.testing.assert_allclose(samples_of(recording), np.nan_to_num(samples, posinf=0), atol=1e-6)
    assert repairs(recording, "audio") == {"invalid_samples": 2}


@pytest.mark.parametrize(
    "content",
    [encoded(tone(0), "WAV"), encoded(tone(), "WAV")[:20], encoded_by_ffmpeg("mp4", "aac")[:3000], b"OggS" + bytes(99)],
    ids=["no samples", "half a header", "mp4 with no index", "not ogg"],
)
def test_undecodable_sound_is_refused(opened, content):
    with pytest.raises(InputError, match=r"log\.csv has.* no sound"):
        opened(content)


@pytest.fixture
def no_pyav(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "av", None)
    monkeypatch.setenv("PATH", str(tmp_path))


@pytest.mark.usefixtures("no_pyav")
def test_with_no_decoder_the_way_out_is_named(opened):
    with pytest.raises(InputError, match=r"jigsaw-sensing\[media\]"):
        opened(encoded_by_ffmpeg("mp4", "aac"))


@pytest.mark.usefixtures("no_pyav")
def test_an_ffmpeg_program_stands_in_for_pyav(tmp_path):
    """The stand-in checks that it is given the member as a file, and answers as ffmpeg does."""
    data = encoded_by_ffmpeg("mp4", "aac")
    answer = write(tmp_path / "answer", encoded(tone(channels=2), "AU", "FLOAT"))
    script = write(
        tmp_path / "script",
        f"import sys\nassert len(open(sys.argv[sys.argv.index('-i') + 1][5:], 'rb').read()) == {len(data)}\n"
        f"sys.stdout.buffer.write(open({str(answer)!r}, 'rb').read())",
    )
    if os.name == "nt":
        write(tmp_path / "ffmpeg.bat", f'@"{sys.executable}" "{script}" %*')
    else:
        write(tmp_path / "ffmpeg", f'#!/bin/sh\nexec "{sys.executable}" "{script}" "$@"').chmod(0o755)
    recording = jigsaw.read(write_zip(tmp_path / "a.zip", {"sound.m4a": data}))
    np.testing.assert_allclose(samples_of(recording), tone(channels=2), atol=1e-6)


def test_an_unknown_codec_is_refused(tmp_path):
    wav = encoded(tone(), "WAV", "FLOAT")
    with pytest.raises(InputError, match="no sound that can be decoded"):
        jigsaw.read(write(tmp_path / "a.wav", wav[:20] + b"\x80\x7f" + wav[22:]))
