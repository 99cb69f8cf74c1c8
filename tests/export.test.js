import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { afterwave, alpha, edf, file, folder, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

function byCommandLine(name, ...options) {
  const path = join(folder("out", { keep: "" }), name);
  afterwave("export", simulated(5, 3), path, ...options);
  return readFileSync(path);
}

browserTest("the page writes the same files as the command line", async (app) => {
  const check = (label) => app.page.getByLabel(label).check();
  await app.analyse(simulated(5, 3));
  await app.click("Export");
  const whole = await app.download("Save");
  assert.equal(whole.name, "simulated-5-3_export.edf");
  assert.ok(readFileSync(whole.path).equals(byCommandLine("a.edf")));
  await app.page.getByText("Every sample is kept bit for bit").waitFor();

  await app.page.getByLabel("Clip end").fill("1:30");
  await check("As on the page");
  assert.ok(readFileSync((await app.download("Save")).path).equals(byCommandLine("a.edf", "--to", "90", "--montage", "bipolar")));
  await app.page.getByText(/rounding error is at most [\d.]+ µV/).waitFor();

  for (const [label, what, rows] of [["Band powers", "bands", 45], ["score for each second", "features", 90]]) {
    await check(label);
    const [ours, theirs] = [readFileSync((await app.download("Save")).path), byCommandLine("a.csv", "--what", what, "--to", "90")].map((bytes) => `${bytes}`.trim().split("\r\n"));
    assert.deepEqual([ours[0], ours.length], [theirs[0], rows + 1]);
  }
  await check("The detectors' findings");
  await check("SzCORE TSV");
  assert.equal(`${readFileSync((await app.download("Save")).path)}`, `${byCommandLine("a.tsv")}`);
});

browserTest("anonymising shows the texts first, and what is unticked stays out", async (app) => {
  const recording = edf({ name: "Haagse.edf", patient: "77123 F X Haagse", stamps: seconds(6), note: "Haagse awake", signals: { C3: alpha } });
  await app.analyse([recording, file("marks.csv", "onset,duration,text\n2,,Dr Who came\n3,,=1+1\n")]);
  await app.page.getByText("2 from marks.csv").waitFor();
  await app.click("Export");
  await app.page.getByLabel("Anonymise").check();
  assert.deepEqual(await app.page.locator(".texts label").allInnerTexts(), ["=1+1", "Dr Who came", "X awake"]);
  await app.page.getByLabel("Dr Who came").uncheck();
  const saved = await app.download("Save");
  assert.equal(saved.name, "anonymous_export.edf");
  assert.doesNotMatch(readFileSync(saved.path, "latin1"), /Haagse|77123|Who|14\.03/);
  await app.page.getByLabel("Your marks, and the annotations").check();
  assert.match(readFileSync((await app.download("Save")).path, "utf8"), /\r\n1,,X awake,.*\r\n3,,'=1\+1,/);
});

browserTest("a clip that cannot be is explained", async (app) => {
  await app.analyse(edf({ stamps: [...seconds(4), ...seconds(4, 60)], signals: { C3: alpha } }));
  await app.click("Export");
  await app.page.getByLabel("Clip start").fill("0:20");
  await app.page.getByText("The clip must end after it begins.").waitFor();
  await app.page.getByLabel("Clip end").fill("30");
  await app.click("Save");
  await app.page.getByText("there is no signal from 20 to 30 s").waitFor();
});
