import assert from "node:assert/strict";
import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { alpha, edf, file, folder, seconds } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const tenSeconds = (plan) => edf({ stamps: seconds(10), signals: { C3: alpha }, ...plan });
const samples = seconds(2500).map((n) => Math.round(alpha(n / 250)));
const marks = (app) => app.entries("annotations");

async function waveHeightMm(app) {
  const { top, bottom } = await app.traces(0.3, 0.6);
  return Math.round((bottom - top) / (96 / 25.4));
}

browserTest("BrainVision's three files open together, and a missing one is named", async (app) => {
  const common = "[Common Infos]\nDataFile=a.eeg\nMarkerFile=a.vmrk\nNumberOfChannels=1\nSamplingInterval=4000\n";
  const header = file("a.vhdr", `Brain Vision Data Exchange Header File Version 1.0\n${common}[Channel Infos]\nCh1=C3,,1\n`);
  const markers = file("a.vmrk", "Brain Vision Data Exchange Marker File\n[Marker Infos]\nMk1=Comment,blink,501,0,0\n");
  await app.choose([header, markers]);
  assert.match(await app.page.getByRole("alert").innerText(), /the samples are in "a.eeg"/);
  await app.analyse([markers, file("a.eeg", Buffer.from(Int16Array.from(samples).buffer)), header]);
  assert.deepEqual([await app.leadNames(), await marks(app), await waveHeightMm(app)], [["C3"], ["0:02 Comment/blink"], 10]);
});

browserTest("gzipped text is asked for its rate and then its unit", async (app) => {
  await app.choose(file("Z001.dat", gzipSync(["C3", ...samples.map((uv) => uv / 1000)].join("\r\n"))));
  await app.page.getByRole("combobox", { name: "Sample rate" }).fill("250");
  await app.until("analysis-done", () => app.page.keyboard.press("Enter"));
  await app.page.getByText("The numbers would suit mV").waitFor();
  await app.until("analysis-done", () => app.click("mV"));
  assert.equal(await waveHeightMm(app), 10);
});

browserTest("a unit that cannot be right is corrected by one click, on the same page", async (app) => {
  await app.analyse(tenSeconds({ unit: "mV", stamps: seconds(30) }));
  await app.press("ArrowRight");
  await app.until("analysis-done", () => app.click("Correct to µV"));
  assert.deepEqual([await waveHeightMm(app), await app.position(), await app.page.getByText("cannot be right").count()], [10, "0:08", 0]);
  await app.click("Details");
  assert.match(await app.page.getByRole("dialog").innerText(), /Format\s+EDF\+D[^]*C3\s+EEG C3\s+256\s+µV, not mV/);
});

browserTest("annotation files come before, with or after their recording, and can be removed", async (app) => {
  const table = (name, row) => file(name, Buffer.from(`\ufeffOnset;Duration;Text\r\n${row}\r\n`, "utf16le"));
  await app.choose(table("before.csv", "1,5;2;früh"));
  await app.page.getByText("Open their recording").waitFor();
  await app.analyse([tenSeconds(), table("with.csv", "10:15:33;4;seizure")]);
  await app.page.getByText("1 from before.csv").waitFor();
  await app.choose(table("after.csv", "9;;<b>late</b>"));
  await app.page.getByText("1 from after.csv").waitFor();
  assert.deepEqual(await marks(app), ["0:01 früh 2 s", "0:03 seizure 4 s", "0:09 <b>late</b>"]);
  assert.equal(await app.page.locator(".confusion").count(), 1);
  await app.click("Remove with.csv");
  await app.page.locator(".confusion").waitFor({ state: "detached" });
  await app.choose(table("bad.csv", "soon;1;a"));
  assert.match(await app.page.getByRole("alert").innerText(), /“bad.csv” was not added.*line 2 has "soon"/);
});

browserTest("times that fit both clocks are asked about", async (app) => {
  await app.analyse([tenSeconds({ time: "00.00.02" }), file("marks.csv", "onset,duration,text\n00:00:05,1,a\n")]);
  await app.click("They are times of day");
  await app.page.getByText("1 from marks.csv").waitFor();
  assert.deepEqual(await marks(app), ["0:03 a 1 s"]);
});

const summary = "File Name: chb90_02.edf\nNumber of Seizures in File: 1\nSeizure Start Time: 2 seconds\nSeizure End Time: 6 seconds\n";
const ward = folder("ward", {
  "chb90/chb90_01.edf": tenSeconds().buffer,
  "chb90/chb90_02.edf": tenSeconds({ time: "10.16.30" }).buffer,
  "chb90/chb90-summary.txt": summary,
  "chb91/chb91_01.edf": tenSeconds().buffer,
  "chb91/notes.pdf": "%PDF-1.7",
});

browserTest("a dropped folder is listed by person, and one person's files are read as a study", async (app) => {
  await app.drop(ward);
  assert.match(await app.page.getByRole("dialog").innerText(), /3 recordings of 2 people[^]*chb90_02.edf.*chb90-summary.txt[^]*chb91[^]*1 file left out/);
  await app.until("analysis-done", () => app.click("Read 2 files as one study"));
  await app.page.getByText("1 from chb90-summary.txt").waitFor();
  assert.deepEqual(await marks(app), ["1:02 seizure 4 s"]);
  await app.click("Recordings");
  await app.until("analysis-done", () => app.click("chb91_01.edf"));
  assert.deepEqual(await marks(app), []);
});

browserTest("a folder can be chosen, and searched", async (app) => {
  await app.page.getByLabel("Choose a folder").setInputFiles(ward);
  await app.page.getByLabel("Find a person or a file").fill("91_");
  assert.deepEqual(await app.page.getByRole("dialog").locator("td button").allInnerTexts(), ["chb91_01.edf"]);
});

browserTest("unpacking shows its progress and can be cancelled", async (app) => {
  const rows = seconds(20_000).map((n) => `${samples[n % 2500]}.5,${n % 97}\n`).join("");
  const packed = Buffer.concat([gzipSync("# fs = 250\nC3,C4\n"), ...Array(4000).fill(gzipSync(rows.replace(/\.5/g, () => Math.random().toFixed(1).slice(1))))]);
  await app.analyse(tenSeconds());
  await app.choose(join(folder("large", { "long.csv.gz": packed }), "long.csv.gz"));
  await app.page.locator(".busy progress[value]").waitFor();
  await app.page.getByText("Opening long.csv.gz").waitFor();
  await app.click("Cancel");
  await app.press("ArrowUp");
  await app.analyse(tenSeconds({ signals: { O1: alpha } }));
  assert.deepEqual(await app.leadNames(), ["O1"]);
});

browserTest("a file above 4 GB opens, and its last page is right", async (app) => {
  // All but its ends is a hole, which takes no room on disk. A wave fills the last 4 s.
  const [records, rate, channels] = [180_000, 256, 50];
  const signals = (uv) => Object.fromEntries(seconds(channels).map((n) => [n ? `Resp ${n}` : "C3", n ? () => 0 : uv]));
  const part = (stamps, uv) => edf({ rate, stamps, signals: signals(uv) }).buffer;
  const [head, tail] = [part(seconds(1), () => 0), part(seconds(10, records - 10), (time) => (time >= records - 4 ? alpha(time) : 0))];
  const [headerBytes, recordBytes] = [256 * (channels + 2), 2 * rate * (channels + 1)];
  head.write(`${records}`, 236);
  const path = join(folder("huge", { "huge.edf": head }), "huge.edf");
  const handle = openSync(path, "r+");
  writeSync(handle, tail, headerBytes, 10 * recordBytes, headerBytes + (records - 10) * recordBytes);
  closeSync(handle);
  assert.ok(statSync(path).size > 2 ** 32 + 2 ** 28);

  await app.until("page-drawn", () => app.choose(path));
  await app.pick("Timebase", "10 s/page");
  await app.press("End");
  await app.pick("Sensitivity", "20 µV/mm");
  assert.equal(await app.position(), "49:59:50");
  const [flat, wave] = [await app.traces(0.05, 0.45), await app.traces(0.7, 0.85)];
  assert.ok(Math.abs(flat.top - wave.top - (35 / 20) * (96 / 25.4)) <= 1.5, JSON.stringify([flat, wave]));
});
