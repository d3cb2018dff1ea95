"""The tool, C++, C and Python give the same frames, notes and warnings for every kind of input.

CHROMACOMB_DUMP_CPP and CHROMACOMB_DUMP_C name the programs built from dump.cpp and dump.c.
"""

import contextlib
import hashlib
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import NamedTuple

import chromacomb
import numpy as np
from support import NTSC_RATE, encode_grating, encode_secam_labelled_pal, signal_of, tool, with_dropout

FRAMES = 4
RAW = {"raw": "u16", "rate": NTSC_RATE}


class Outcome(NamedTuple):
    size: int
    digest: str
    notes: list
    warnings: list


def outcome_of(frames, notes, warnings):
    def respelt(lines):
        """Advice names an option as its reader would type it: --system pal, or system="pal"."""
        lines = (re.sub(r'(\w+)="([\w.-]+)"', r"--\1 \2", line) for line in lines)
        return [re.sub(r"'(\w+)'", lambda found: "--" + found[1].replace("_", "-"), line) for line in lines]

    return Outcome(len(frames), hashlib.sha256(frames).hexdigest(), respelt(notes), respelt(warnings))


def labelled(lines, label):
    return [line.removeprefix(label) for line in lines if line.startswith(label)]


def by_tool(path, options, is_in_memory):
    flags = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    done = subprocess.run([os.environ["CHROMACOMB_TOOL"], "decode", *flags, "-" if is_in_memory else path],
                          input=path.read_bytes() if is_in_memory else None, capture_output=True)
    lines = labelled(done.stderr.decode().splitlines(), "chromacomb: ")
    # What stops the tool after some frames is a warning to those who ask for frames by number.
    faults = [re.sub(r"; wrote \d+ frames?$", "", lines.pop())] if done.returncode != 0 else []
    # The tool's last line sums up `Video::mends`, which are counts and not messages.
    notes = [line for line in lines if not line.startswith(("warning: ", "mended "))]
    return outcome_of(done.stdout, notes, labelled(lines, "warning: ") + faults)


def by_program(program, path, options, is_in_memory):
    settings = [text for name, value in options.items() for text in (name, "true" if value is True else str(value))]
    done = subprocess.run([program, "memory" if is_in_memory else "file", path, *settings], capture_output=True)
    assert done.returncode == 0, done.stderr
    lines = done.stderr.decode().splitlines()
    return outcome_of(done.stdout, labelled(lines, "note: "), labelled(lines, "warning: "))


def by_python(path, options, is_in_memory):
    if not is_in_memory:
        video = chromacomb.open(path, **options)
    elif "raw" in options:
        video = chromacomb.open_raw(np.fromfile(path, np.uint16), **{k: v for k, v in options.items() if k != "raw"})
    else:
        video = chromacomb.open_fields(np.fromfile(path, np.uint16).reshape(-1, 263, 910), **options)
    frames = []
    with video:
        try:
            frames.extend(video)
        except chromacomb.Error as error:
            assert str(error) in video.warnings
        return outcome_of(b"".join(frames), video.notes, video.warnings)


class SameEverywhere(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.tbc = cls.folder / "film.tbc"
        cls.fields = encode_grating(cls.tbc, FRAMES)
        cls.signal = signal_of(cls.fields)

    def agreed(self, path, is_in_memory=False, frames=FRAMES, **options):
        """What all four make of it, which must be this many frames."""
        case = (path, options, is_in_memory)
        wanted = by_tool(*case)
        self.assertEqual(by_program(os.environ["CHROMACOMB_DUMP_CPP"], *case), wanted, "C++")
        self.assertEqual(by_program(os.environ["CHROMACOMB_DUMP_C"], *case), wanted, "C")
        self.assertEqual(by_python(*case), wanted, "Python")
        self.assertIn(wanted.size / frames / 6, (760 * 488, 928 * 576))
        return wanted

    def write(self, name, samples):
        samples.tofile(self.folder / name)
        return self.folder / name

    def write_cvbs(self, name, state):
        with contextlib.closing(sqlite3.connect(self.folder / f"{name}.meta")) as database:
            database.execute("CREATE TABLE cvbs_file AS SELECT 1 AS cvbs_file_id, 'NTSC' AS preset, 'composite' AS "
                             "signal_type, 'CVBS_U16_4FSC' AS sample_encoding_preset, ? AS signal_state_preset",
                             [state])
            database.commit()
        return self.write(f"{name}.composite", self.signal)

    def write_flac(self, name):
        subprocess.run(["ffmpeg", "-v", "error", "-f", "u16le", "-ar", str(NTSC_RATE // 1000), "-ac", "1", "-i", "-",
                        self.folder / name], input=self.signal.tobytes(), check=True)
        return self.folder / name

    def test_tbc_with_sqlite_or_json(self):
        outcomes = []
        for kind in ("db", "json"):
            path = self.write(f"{kind}.tbc", self.fields)
            shutil.copy(f"{self.tbc}.{kind}", f"{path}.{kind}")
            outcomes.append(self.agreed(path))
        self.assertEqual(outcomes[0], outcomes[1])
        self.assertEqual(outcomes[0].notes + outcomes[0].warnings, [])

    def test_a_pair(self):
        path = self.folder / "pair.tbc"
        encode_grating(path, FRAMES, "--separate-chroma")
        self.assertNotEqual(self.agreed(path).digest, self.agreed(path, ignore_chroma_file=True).digest)

    def test_secam_labelled_pal(self):
        path = self.folder / "secam.tbc"
        encode_secam_labelled_pal(path)
        self.assertRegex(self.agreed(path, frames=2).notes[0], "its signal is secam")

    def test_cvbs(self):
        self.agreed(self.write_cvbs("locked", "STANDARD_TBC_LOCKED"))

    def test_cvbs_that_is_raw(self):
        self.agreed(self.write_cvbs("loose", "STANDARD_RAW"))

    def test_raw_samples_with_a_gap(self):
        signal = self.signal.copy()
        signal[600_000:1_300_000] = 15360
        path = self.write("gap.u16", signal)
        outcome = self.agreed(path, **RAW)
        self.assertRegex(outcome.warnings[0], "no sync in")
        self.assertEqual(self.agreed(path, is_in_memory=True, **RAW), outcome)

    def test_the_white_level_that_a_warning_advises(self):
        blanking = 15360
        shallow = np.where(self.signal < 6000, (self.signal + blanking) // 2, self.signal).astype(np.uint16)
        path = self.write("shallow.u16", shallow)
        self.assertRegex(self.agreed(path, decoder="ntsc2d", **RAW).warnings[0], "white level")
        self.assertEqual(self.agreed(path, decoder="ntsc2d", white=51200, **RAW).warnings, [])

    def test_flac(self):
        self.assertEqual(self.agreed(self.write_flac("whole.flac")).warnings, [])

    def test_damaged_flac(self):
        path = self.write_flac("damaged.flac")
        damaged = np.fromfile(path, np.uint8)
        damaged[len(damaged) // 2:][:100] ^= 0x55
        damaged.tofile(path)
        self.assertRegex(self.agreed(path).warnings[-1], "is damaged")

    def test_a_truncated_file(self):
        path = self.write("short.tbc", self.fields.ravel()[:-1000])
        shutil.copy(f"{self.tbc}.db", f"{path}.db")
        self.assertRegex(self.agreed(path, frames=FRAMES - 1).warnings[-1], "short.tbc")

    def test_fields_in_memory(self):
        self.assertEqual(self.agreed(self.tbc, is_in_memory=True, system="ntsc").digest,
                         hashlib.sha256(tool("decode", self.tbc)).hexdigest())

    def test_options_of_each_kind(self):
        metadata = self.folder / "damaged.json"
        metadata.write_text(with_dropout(self.folder / "film.tbc.json"))
        outcome = self.agreed(self.tbc, frames=2, decoder="restore", strength=0.5, length=2, input_metadata=metadata,
                              dropouts=True, chroma_phase=-7.5, chroma_shift_x=2, pad=40, saved_settings=True)
        self.assertEqual(len(outcome.warnings), 2)

    def test_every_input_and_picture_flag_is_an_option(self):
        text = tool("decode", "--help").decode()
        flags = set(re.findall(r"^  (?:-\w,)?--([\w-]+)", text[text.index("Input:"):text.index("Output:")], re.M))
        # Three have no effect, and the last is auto_colour=False.
        flags -= {"ffll", "lfll", "ntsc-phase-comp", "no-auto-colour"}
        self.assertGreater(len(flags), 25)
        for flag in flags:
            # An unknown option would be a TypeError.
            with self.subTest(flag), self.assertRaises(chromacomb.Error):
                chromacomb.open(self.folder / "none.tbc", **{flag.replace("-", "_"): 1})


if __name__ == "__main__":
    unittest.main()
