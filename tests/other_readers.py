"""edfio, pyedflib and MNE read what `afterwave export` writes."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import edfio
import mne
import numpy as np
import pyedflib

ROOT = Path(__file__).parent.parent
DATA = ROOT / os.environ.get("AFTERWAVE_DATA", "../shared/data")
NOTES = [(0.5, None, "eyes closed"), (2.25, 3.5, "crise légère, 発作"), (9.0, 0.5, "=last")]


def afterwave(*words):
    return subprocess.run(
        [ROOT / "target/debug/afterwave", *map(str, words)], capture_output=True, text=True, check=True
    )


def by_edfio(path):
    edf = (edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf)(path)
    return [signal.data for signal in edf.signals], [tuple(note) for note in edf.annotations]


def by_pyedflib(path):
    with pyedflib.EdfReader(str(path)) as edf:
        notes = zip(*edf.readAnnotations(), strict=True)
        return [edf.readSignal(n) for n in range(edf.signals_in_file)], [
            (at, max(length, 0), text) for at, length, text in notes
        ]


def by_mne(path):
    raw = mne.io.read_raw(path, verbose="error")
    return list(1e6 * raw.get_data()), [
        (note["onset"], note["duration"], note["description"]) for note in raw.annotations
    ]


class Exports(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.signals = np.random.default_rng(1).normal(0, 40, (3, 2560))

    def source(self, ending):
        kind, signal = (edfio.Bdf, edfio.BdfSignal) if ending == "bdf" else (edfio.Edf, edfio.EdfSignal)
        signals = [
            signal(row, 256, label=label, physical_dimension="uV")
            for row, label in zip(self.signals, ["C3", "C4", "Cz"], strict=True)
        ]
        path = self.folder / f"source.{ending}"
        kind(signals, annotations=[edfio.EdfAnnotation(*note) for note in NOTES]).write(path)
        return path

    def export(self, source, ending, *options):
        out = self.folder / f"out.{ending}"
        return out, afterwave("export", source, out, *options).stderr

    def assert_read_back(self, path, signals, notes, error=1e-9, readers=(by_edfio, by_pyedflib, by_mne)):
        for reader in readers:
            got_signals, got_notes = reader(path)
            for got, wanted in zip(got_signals, signals, strict=True):
                np.testing.assert_allclose(got, wanted, rtol=0, atol=error, err_msg=reader.__name__)
            self.assertEqual(
                *(
                    [(round(at, 4), round(length or 0, 4), text) for at, length, text in each]
                    for each in (got_notes, notes)
                )
            )

    def test_edf_and_bdf_keep_every_bit(self):
        for ending in ["edf", "bdf"]:
            source = self.source(ending)
            self.assert_read_back(self.export(source, ending)[0], by_edfio(source)[0], NOTES)

    def test_an_anonymous_clip_that_starts_between_seconds(self):
        source = self.source("edf")
        out, _ = self.export(source, "edf", "--from", 1.25, "--to", 4, "--anonymize")
        self.assert_read_back(out, [row[320:1024] for row in by_edfio(source)[0]], [(1.0, 1.75, NOTES[1][2])])

    def test_text_is_rounded_by_no_more_than_is_stated(self):
        source = self.folder / "source.csv"
        np.savetxt(source, self.signals.T, delimiter=",", header="C3,C4,Cz", comments="")
        for ending in ["edf", "bdf"]:
            out, said = self.export(source, ending, "--rate", 256, "--unit", "uV")
            self.assert_read_back(out, self.signals, [], error=float(re.search(r"at most ([\d.]+) µV", said)[1]))

    def test_gaps_are_seen_by_edfio(self):
        source = self.folder / "source.csv"
        times = np.arange(2560) / 256 + 20 * (np.arange(2560) >= 1024)
        np.savetxt(source, np.c_[times, self.signals.T.round()], delimiter=",", header="time,C3,C4,Cz", comments="")
        out, _ = self.export(source, "edf", "--unit", "uV")
        self.assertFalse(edfio.read_edf(out).is_continuous)
        self.assert_read_back(out, self.signals.round(), [], readers=[by_edfio])

    @unittest.skipUnless((DATA / "formats").exists(), "the real recordings are absent (see AFTERWAVE_DATA)")
    def test_every_public_test_file_becomes_one_that_all_three_open(self):
        for folder in [DATA / "formats", DATA / "quirks"]:
            for name, wanted in json.loads((folder / "expected.json").read_text()).items():
                if wanted["expect"] == "refuse" or wanted["gaps"] or not wanted["duration_s"] or not wanted["signals"]:
                    continue
                with self.subTest(name):
                    out, said = self.export(folder / name, "edf")
                    if "end in .bdf" in said:
                        out = out.rename(out.with_suffix(".bdf"))
                    own = json.loads(afterwave("annotations", folder / name, "--json").stdout)
                    for signals, notes in [by_edfio(out), by_pyedflib(out)]:
                        self.assertEqual(sorted(text for *_, text in notes), sorted(note["text"] for note in own))
                        for got, signal in zip(signals, wanted["signals"], strict=True):
                            if signal["max"] is not None:
                                error = 1e-4 * max(abs(signal["min"]), abs(signal["max"]))
                                np.testing.assert_allclose(
                                    [*got[: len(signal["first3"])], got.max()],
                                    [*signal["first3"], signal["max"]],
                                    rtol=0,
                                    atol=error,
                                )
                    self.assertEqual(len(by_mne(out)[0]), len(wanted["signals"]))
