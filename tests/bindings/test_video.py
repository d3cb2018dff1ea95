"""A Video as a Python object: slices, closing, pickles and forks, and what it gives besides frames."""

import contextlib
import gc
import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
import unittest
from pathlib import Path

import chromacomb
import numpy as np
from numpy.testing import assert_array_equal
from support import NTSC_RATE, encode_grating, signal_of, tool, with_dropout

FRAMES = 8
PATIENCE = 60  # Seconds after which another process is taken to have hung.

inherited = None


def inherited_frame(number):
    return inherited[number]


def open_files():
    return {path.resolve() for path in Path("/proc/self/fd").iterdir() if path.exists()}


class VideoTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.path = Path(folder.name, "film.tbc").resolve()
        cls.fields = encode_grating(cls.path, FRAMES)
        cls.frames = np.frombuffer(tool("decode", "-f", "ntsc2d", cls.path), np.uint16).reshape(-1, 488, 760, 3)

    def open(self, **options):
        return chromacomb.open(self.path, "ntsc2d", **options)

    def open_each_kind(self):
        return [self.open(), self.open(threads=1), chromacomb.open_fields(self.fields, "ntsc", "ntsc2d"),
                chromacomb.open_raw(signal_of(self.fields), NTSC_RATE, "ntsc2d")]

    def test_the_version_is_the_tools(self):
        self.assertEqual(chromacomb.__version__, tool("--version").decode().split()[-1])

    def test_slices_choose_as_a_list_does(self):
        video = self.open()
        slices = np.s_[2:5, :100, 5:2, 50:, -3:, 1::3, ::-2, 6:-100:-1]
        for outer in slices:
            assert_array_equal(np.asarray(video[outer]), self.frames[outer])
            for inner in slices:
                part, wanted = video[outer][inner], self.frames[outer][inner]
                self.assertEqual(len(part), len(wanted))
                if len(wanted) > 0:
                    assert_array_equal(part[-1], wanted[-1])
                with self.assertRaises(IndexError):
                    part[len(wanted)]
        assert_array_equal([frame for frame in video[3::2]], self.frames[3::2])
        self.assertEqual([video[3::2].measure_field(n).stored_index for n in (0, 3, -1)], [6, 11, 15])

    def test_closing_lets_the_file_go_and_keeps_frames(self):
        gc.collect()
        with self.open() as video:
            frame, part = video[1], video[2:]
            self.assertIn(self.path, open_files())
        self.assertNotIn(self.path, open_files())
        self.assertTrue(video.closed and part.closed)
        assert_array_equal(frame, self.frames[1])
        for use in (len, list, pickle.dumps, lambda closed: closed[0]):
            with self.assertRaisesRegex(ValueError, "closed"):
                use(part)
        video.close()

    def test_a_pickle_opens_the_same_frames(self):
        for video in self.open_each_kind():
            wanted = video[3]
            assert_array_equal(pickle.loads(pickle.dumps(video[1::2]))[1], wanted)

    def test_a_pickle_holds_in_another_folder(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.path.parent)
        pickled = pickle.dumps(chromacomb.open("film.tbc", "ntsc2d", input_metadata="film.tbc.json"))
        os.chdir("/")
        assert_array_equal(pickle.loads(pickled)[2], self.frames[2])

    def test_a_pool_reads_a_video_that_is_in_use(self):
        global inherited
        for inherited in self.open_each_kind():
            wanted = np.asarray(inherited)
            inherited[0]
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert_array_equal(pool.map_async(inherited_frame, [1, 2, 3, 7]).get(PATIENCE), wanted[[1, 2, 3, 7]])
                parts = pool.map_async(np.asarray, [inherited[:2], inherited[6:]]).get(PATIENCE)
            assert_array_equal(np.concatenate(parts), wanted[[0, 1, 6, 7]])
            assert_array_equal(inherited[1], wanted[1])
        inherited = None

    def test_a_child_can_drop_what_it_inherited(self):
        held = [(video, video[0]) for video in self.open_each_kind()]
        child = os.fork()
        if child == 0:
            signal.alarm(PATIENCE)
            held.clear()
            gc.collect()
            os._exit(0)
        self.assertEqual(os.waitpid(child, 0)[1], 0)

    def test_threads_share_a_video(self):
        video = self.open()
        frames = {}
        threads = [threading.Thread(target=lambda n=n: frames.update({n: video[n]})) for n in range(FRAMES)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert_array_equal([frames[n] for n in range(FRAMES)], self.frames)

    def test_a_pipe_is_read_once(self):
        pipe = self.path.with_name("pipe")
        os.mkfifo(pipe)
        writer = threading.Thread(target=pipe.write_bytes, args=[self.fields.tobytes()], daemon=True)
        writer.start()
        with contextlib.closing(chromacomb.open(pipe, "ntsc2d", system="ntsc")) as video:
            with self.assertRaisesRegex(chromacomb.Error, "pipe"):
                pickle.dumps(video)
            assert_array_equal(list(video), self.frames)
            with self.assertRaisesRegex(chromacomb.Error, "only once"):
                video[0]
        writer.join()

    def test_options_that_change_the_frames_shape(self):
        video = self.open(pixels="yuv422p10", bt601=True, progressive=np.True_, start=np.int64(3), length=2)
        self.assertEqual((len(video), video.frame_shape), (2, (720 * 244 * 2,)))
        self.assertEqual(np.asarray(video).tobytes(), tool("decode", "-f", "ntsc2d", "--yuv422p10", "--bt601",
                                                           "--progressive", "-s", 4, "-l", 2, self.path))
        self.assertEqual(video.measure_field(1).stored_index, 4)

    def test_luma_and_chroma_add_up_to_the_signal(self):
        luma, chroma = self.open().separated(2)
        whole = chromacomb.open(self.path, "mono").separated(2).luma
        self.assertEqual(luma.shape, (488, 760))
        self.assertGreater(chroma.std(), 0.05)
        np.testing.assert_allclose(luma + chroma, whole, atol=1e-3)

    def test_a_field_reports_what_was_put_in_it(self):
        black_to_white, noise, amplitude, frequency = 51200 - 18048, 0.01, 0.02, 1.2e6
        fields = self.fields[:4].astype(float)
        fields[0] += np.random.default_rng(1).normal(0, noise * black_to_white, fields[0].shape)
        time = np.arange(fields[1].size).reshape(fields[1].shape) / NTSC_RATE
        fields[1] += amplitude * black_to_white * np.sin(2 * np.pi * frequency * time)
        video = chromacomb.open_fields(fields.clip(0, 65535).astype(np.uint16), "ntsc")
        self.assertAlmostEqual(video.measure_field(0).noise, noise, delta=0.2 * noise)
        tone = video.measure_field(1).tones[0]
        self.assertAlmostEqual(tone.frequency, frequency, delta=0.01 * frequency)
        self.assertAlmostEqual(tone.amplitude, amplitude, delta=0.2 * amplitude)
        self.assertAlmostEqual(video.measure_field(2).burst_level, 1, delta=0.05)
        with self.assertRaisesRegex(IndexError, "no field 4"):
            video.measure_field(4)

        metadata = self.path.with_name("damaged.json")
        metadata.write_text(with_dropout(self.path.with_suffix(".tbc.json")))
        self.assertEqual(self.open(input_metadata=metadata).measure_field(0).dropouts, [(108, 300, 600)])


if __name__ == "__main__":
    unittest.main()
