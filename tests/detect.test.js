import assert from "node:assert/strict";

import { afterwave, realData, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const OVERVIEW = "The whole recording";

async function assertAgreesWithCommandLine(app, path, ...flags) {
  const report = JSON.parse(afterwave("analyze", path, "--json", "--only", "seizure", ...flags));
  const shown = await app.findings();
  assert.ok(shown.length > 0);
  const exact = ({ kind, onset, duration, channels }) => ({ kind, onset, duration, channels });
  assert.deepEqual(shown.map(exact), report.findings.map(exact));
  shown.forEach(({ score }, index) => assert.ok(Math.abs(score - report.findings[index].score) < 0.002));

  const { sample, event } = report.agreement;
  const cells = (await app.page.locator(".confusion td").allInnerTexts()).map(Number);
  assert.deepEqual(cells, [sample.true_positives, sample.false_negatives, sample.false_positives, sample.true_negatives]);
  assert.equal(event.sensitivity, 1);
  assert.match(await app.page.locator(".szcore").innerText(), new RegExp(`Found\\s+${event.true_positives} of ${event.true_positives}`));
}

async function assertShowsTracesAndSpectrogram(app) {
  assert.deepEqual((await app.leadNames()).slice(0, 5), ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp2-F8"]);
  const { top, bottom } = await app.traces(0, 0.8);
  assert.ok(bottom - top > 400, "traces fill the page");
  assert.ok((await app.colours(OVERVIEW, 0.7, 0.8)) > 25, "the spectrogram is filled in");
}

const real = realData("examples/chb01_26_10s_seizure_60s.edf");
browserTest(
  "a real recording gives traces, a spectrogram, its seizure and the confusion matrix",
  async (app) => {
    await app.analyse(real.path);
    await assertShowsTracesAndSpectrogram(app);
    await assertAgreesWithCommandLine(app, real.path);
    assert.equal(await app.page.locator(".badge").count(), 0);
  },
  { skip: real.skip },
);

browserTest("the example gives the same, and is labelled as simulated", async (app) => {
  await app.analyseExample();
  await assertShowsTracesAndSpectrogram(app);
  await assertAgreesWithCommandLine(app, simulated(20, 1));
  assert.equal(await app.page.locator(".badge").innerText(), "Simulated");
});

browserTest("a finding is reached by a click and by a key", async (app) => {
  await app.analyse(simulated(5, 3));
  const onset = (await app.findings())[0].onset - 3;
  const expected = `${Math.floor(onset / 60)}:${`${onset % 60}`.padStart(2, "0")}`;
  await app.until("page-drawn", () => app.page.locator("[data-finding=seizure] > button").click());
  assert.equal(await app.position(), expected);
  await app.press("Home");
  await app.press("j");
  assert.equal(await app.position(), expected);
});

browserTest("the sensitivity control changes the findings without a new analysis", async (app) => {
  await app.analyse(simulated(20, 1));
  const seconds = async () => (await app.findings()).reduce((sum, finding) => sum + finding.duration, 0);
  const usual = await seconds();
  await app.page.getByLabel("Seizure sensitivity").fill("25");
  assert.ok((await seconds()) > usual);
  await assertAgreesWithCommandLine(app, simulated(20, 1), "--threshold", `${1 / (1 + Math.exp(2.5))}`);
  await app.page.getByRole("button", { name: "Reset" }).click();
  assert.equal(await seconds(), usual);
  assert.equal(await app.count("analysis-done"), 1);
});

browserTest("an analysis can be paged through, cancelled and resumed", async (app) => {
  const path = simulated(240, 5);
  await app.until("page-drawn", () => app.choose(path));
  await app.press("ArrowRight");
  await app.page.getByRole("button", { name: "Cancel" }).click();
  await app.page.getByText(/Stopped at \d+ %/).waitFor();
  await app.press("End");
  assert.equal(await app.count("analysis-done"), 0);
  await app.until("analysis-done", () => app.page.getByRole("button", { name: "Resume" }).click());
  await assertAgreesWithCommandLine(app, path);
});

browserTest("a recording opened during an analysis gets only its own findings", async (app) => {
  await app.until("page-drawn", () => app.choose(simulated(240, 5)));
  await app.analyse(simulated(5, 3));
  await assertAgreesWithCommandLine(app, simulated(5, 3));
});

browserTest("the model's card can be read", async (app) => {
  await app.page.getByRole("button", { name: "About the detector" }).click();
  assert.match(await app.page.getByRole("dialog").innerText(), /It found \d+ of \d+ seizures[^]*CHB-MIT[^]*Limits/);
  await app.page.keyboard.press("Escape");
  await app.page.getByRole("dialog").waitFor({ state: "hidden" });
});
