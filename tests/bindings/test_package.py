"""The installed Python package, whose frames must equal the tool's."""

import os
import tempfile
import threading
import time
import unittest
import warnings
from fractions import Fraction
from pathlib import Path

import chromacomb
import numpy as np
from support import encode_grating, encode_secam_labelled_pal, signal_of, tool


class PackageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.path = Path(folder.name, "café 映像.tbc")
        cls.fields = encode_grating(cls.path, 12)
        cls.signal = signal_of(cls.fields)

    def test_frames_are_the_tools_in_any_order(self):
        wanted = np.frombuffer(tool("decode", "-q", self.path), np.uint16).reshape(-1, 488, 760, 3)
        video = chromacomb.open(self.path)
        self.assertEqual((len(video), video.system, video.frame_rate), (12, "ntsc", Fraction(30000, 1001)))
        np.testing.assert_array_equal(np.stack(list(video)), wanted)
        for number in (7, 0, -1, 3, 3, np.int64(5)):
            np.testing.assert_array_equal(video[number], wanted[number])
        for number in (12, -13, 10**30):
            with self.assertRaises(IndexError):
                video[number]

    def test_a_frame_outlives_its_video_and_has_the_shape_of_its_pixels(self):
        shapes = {"rgb24": (488, 760, 3), "rgba": (488, 760, 4), "yuv444": (3, 488, 760), "gray16": (488, 760)}
        frames = {name: chromacomb.open(self.path, "ntsc2d", pixels=name)[1] for name in shapes}
        self.assertEqual({name: frame.shape for name, frame in frames.items()}, shapes)
        self.assertEqual(frames["rgba"].tobytes(), tool("decode", "-q", "-f", "ntsc2d", "-s", 2, "-l", 1, "-p", "rgba",
                                                        self.path))
        np.testing.assert_array_equal(frames["gray16"], frames["yuv444"][0])

    def test_arrays_of_fields_decode_as_their_file_does(self):
        frames = chromacomb.decode_fields(self.fields, "ntsc", "ntsc3d", chroma_gain=0.5)
        self.assertEqual(frames.tobytes(), tool("decode", "-q", "-f", "ntsc3d", "--chroma-gain", 0.5, self.path))
        grey = chromacomb.decode_fields(self.fields[:2], "ntsc", "ntsc2d", pixels="yuv444",
                                        chroma=np.full_like(self.fields[:2], 32768))
        self.assertTrue((grey[:, 1:] == 32768).all())

    def test_only_whole_frames_of_fields_are_decoded(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            counts = [len(chromacomb.decode_fields(self.fields[:count], "ntsc", "ntsc2d")) for count in range(4)]
        self.assertEqual(counts, [0, 0, 1, 1])

    def test_raw_samples_decode_from_an_array_or_a_file(self):
        frames = chromacomb.decode_raw(self.signal, 14318182, "ntsc2d")
        self.assertEqual(len(frames), 12)
        wanted = tool("decode", "-q", "-f", "ntsc2d", "--raw", "u16", "--rate", 14318182, "-",
                      data=self.signal.tobytes())
        self.assertEqual(frames.tobytes(), wanted)
        np.testing.assert_array_equal(chromacomb.decode_raw(self.signal.astype(float), 14318182, "ntsc2d"), frames)
        self.signal.tofile(self.path.with_suffix(".u16"))
        video = chromacomb.open(self.path.with_suffix(".u16"), "ntsc2d", raw="u16", rate=14318182)
        np.testing.assert_array_equal(video[-3], frames[9])

    def test_secam_is_found_behind_a_pal_label(self):
        path = self.path.with_name("tape.tbc")
        encode_secam_labelled_pal(path)
        video = chromacomb.open(path)
        self.assertEqual(video.system, "secam")
        self.assertEqual(video[1].tobytes(), tool("decode", "-q", "-s", 2, path))

    def test_a_gap_in_raw_samples_is_a_warning(self):
        signal = self.signal.copy()
        signal[1_000_000:2_000_000] = 15360
        with self.assertWarnsRegex(UserWarning, "no sync in"):
            chromacomb.decode_raw(signal, 14318182, "ntsc2d")

    def test_other_threads_run_during_a_decode(self):
        video = chromacomb.open(self.path, threads=1)
        ticks = []
        done = threading.Event()

        def tick():
            while not done.wait(0.0005):
                ticks.append(time.perf_counter())

        thread = threading.Thread(target=tick)
        thread.start()
        start = time.perf_counter()
        video[8]
        end = time.perf_counter()
        done.set()
        thread.join()
        # With the GIL held, one tick at most could slip in at each end.
        self.assertGreater(sum(start < moment < end for moment in ticks), 2)

    def test_a_name_that_is_not_utf_8_is_quoted(self):
        path = self.path.with_name(os.fsdecode(b"caf\xe9.tbc"))
        with self.assertRaisesRegex(chromacomb.Error, r"caf\\xe9"):
            chromacomb.open(path)
        self.fields.ravel()[:1_000_000].tofile(path)
        self.assertRegex(chromacomb.open(path, system="ntsc").warnings[-1], r"caf\\xe9")

    def test_bad_input_names_its_cause(self):
        for message, call in {
            "none.tbc": lambda: chromacomb.open("none.tbc"),
            "cannot decode ntsc": lambda: chromacomb.open(self.path, "pal2d"),
            "pixel format": lambda: chromacomb.open(self.path, pixels="bgr"),
            "chroma gain": lambda: chromacomb.open(self.path, chroma_gain=-1),
            r"shape \(n, 313, 1135\)": lambda: chromacomb.decode_fields(self.fields, "pal"),
            "no sync": lambda: chromacomb.decode_raw(np.zeros(1000), 14e6),
            "one dimension": lambda: chromacomb.decode_raw(self.fields, 14e6),
        }.items():
            with self.assertRaisesRegex(chromacomb.Error, message):
                call()
        with self.assertRaisesRegex(TypeError, "gian"):
            chromacomb.open(self.path, chroma_gian=1)
        self.assertIn("best", chromacomb.decoders())
        self.assertIn("white", chromacomb.options())


if __name__ == "__main__":
    unittest.main()
