import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import axe from "axe-core";

import { afterwave, edf, file, folder, seconds } from "./support/files.js";
import { browserTest } from "./support/suite.js";

/** Three minutes with a faint rhythm on the left for 20 s from each onset. Those that are negative have 18 Hz too. */
function recording(onsets, leads = ["F7-T7", "T7-P7", "F8-T8", "T8-P8"]) {
  let state = Math.abs(onsets[0]);
  const noise = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  const signal = (name) => (time) => {
    const onset = name.includes("T7") && onsets.find((onset) => time >= Math.abs(onset) && time < Math.abs(onset) + 20);
    return 80 * noise() + (onset ? 16 * Math.sin(38 * time) + (onset < 0 ? 16 * Math.sin(113 * time) : 0) : 0);
  };
  return edf({ rate: 128, stamps: seconds(180), signals: Object.fromEntries(leads.map((name) => [name, signal(name)])) }).buffer;
}

const marks = (onset) => `onset,duration,text\n${onset},20,seizure\n`;
const sheet = (app) => app.page.getByRole("dialog", { name: "A detector for this patient" });
const personal = (app) => app.page.locator("[data-detector=personal]").evaluateAll((items) => items.map(({ dataset }) => [Number(dataset.onset), Number(dataset.score)]));
const near = async (app) => (await personal(app)).map(([onset]) => 20 * Math.round(onset / 20));

browserTest("one mark teaches a detector, which learns from a rejection, is kept, saved and opened", async (app) => {
  const root = folder("one", { "a.edf": recording([20, 80]), "b.edf": recording([-40, 120]), "c.edf": recording([20], ["F7-T7", "F8-T8"]) });
  await app.analyse(`${root}/a.edf`);
  await app.click("Learn this patient");
  await sheet(app).getByText("Confirm a finding, or select a seizure").waitFor();
  await app.click("Close");
  await app.page.getByLabel("Page start").fill("20");
  await app.type("Enter");
  await app.page.getByLabel("Page start").blur();
  await app.addMark("seizure", ...Array(4).fill("<"), "[", ...Array(20).fill(">"), "]");
  await app.until("personal-done", () => app.click("Learn this patient"));
  await sheet(app).getByText("One seizure is too few for an estimate").waitFor();
  const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
  assert.deepEqual(violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id }) => id), []);
  await app.click("Close");
  assert.ok((await near(app)).includes(20));

  const again = await app.newTab();
  await again.until("personal-done", () => again.choose(`${root}/a.edf`));
  assert.deepEqual(await personal(again), await personal(app));
  await again.analyse(`${root}/b.edf`);
  assert.deepEqual(await personal(again), []);
});

browserTest("a folder is learned from and searched, as by the command line", async (app) => {
  const files = { "a.edf": recording([20]), "a.csv": marks(20), "b.edf": recording([100]), "b.csv": marks(100), "c.edf": recording([-40, 120]) };
  const root = folder("patient", { ...files, "d.edf": recording([20], ["F7-T7", "F8-T8"]) });
  await app.drop(root);
  await app.until("analysis-done", () => app.click("a.edf"));
  await app.click("Learn this patient");
  await app.click("Learn from all that have marks");
  await sheet(app).getByText("it found 2 of 2 seizures, with 0 false findings").waitFor();
  await sheet(app).getByRole("listitem").filter({ hasText: /^d.edf: .*lacks these leads.*: T7-P7, T8-P8/ }).waitFor();
  await sheet(app).getByRole("listitem").filter({ hasText: "c.edf: 2 possible seizures" }).waitFor();
  const saved = await app.download("Save as a file");

  await app.until("personal-done", () => app.click("c.edf"));
  assert.deepEqual(await near(app), [40, 120]);
  afterwave("train", "patient", root, "--out", `${root}/../native.json`);
  for (const model of [saved.path, `${root}/../native.json`]) {
    const { findings } = JSON.parse(afterwave("analyze", `${root}/c.edf`, "--json", "--model", model));
    assert.deepEqual(findings.filter(({ label }) => label === "seizure (personal)").map(({ onset, score }) => [onset, score]), await personal(app));
  }

  await app.page.locator("[data-detector=personal] > button").first().click();
  await app.type("n");
  await app.click("The personal detector");
  app.page.once("dialog", (question) => question.accept());
  await app.until("personal-done", () => app.click("Learn from this recording"));
  await sheet(app).getByText("2 seizures and 1 rejected finding in 3 recordings").waitFor();
  await sheet(app).getByText("It raises 1 finding here").waitFor();

  await app.click("Stop using it");
  await app.click("Close");
  await app.until("personal-done", () => app.choose(file("kept.json", readFileSync(saved.path))));
  await sheet(app).getByText("2 seizures and 0 rejected findings in 2 recordings").waitFor();
  await app.choose(file("bad.json", readFileSync(saved.path).subarray(0, 900)));
  await sheet(app).getByText("The personal detector's file is damaged").waitFor();
});

browserTest("the Lab gives each patient's figures, and offers no model of alcoholism", async (app) => {
  await app.page.getByRole("link", { name: "The Lab", exact: true }).click();
  await app.page.getByRole("link", { name: "Experiments" }).click();
  await app.page.getByLabel("Preset").selectOption({ label: "A patient's seizures: 15 feature sets, and ours" });
  await app.until("results-drawn", () => app.click("Run"));
  assert.equal(await app.page.locator(".results tbody tr").count(), 64);
  await app.page.getByRole("img", { name: "Least squares: every split of every person" }).waitFor();

  await app.page.getByLabel("Preset").selectOption({ label: "Alcoholism: people mixed and apart" });
  await app.page.getByLabel("Repeats").fill("1");
  await app.type("Tab");
  await app.until("results-drawn", () => app.click("Run"));
  await app.page.getByText("Accuracy (%), side by side").waitFor();
  assert.equal(await app.page.getByRole("button", { name: "Apply it to a recording" }).count(), 0);
});
