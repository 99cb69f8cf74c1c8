import assert from "node:assert/strict";

import axe from "axe-core";

import { afterwave, edf, folder, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const ELECTRODES = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(" ");
const WORDS = { exact: true };

/** A minute with a blink in second 2 and muscle at T8 from 5 to 8 s. C3 is dead. */
function restless() {
  const tones = (time, lead, count, size) => seconds(count, 1).reduce((sum, n) => sum + size(n) * Math.sin(n * (6.1 + 0.037 * lead) * time + n * n * (lead + 1)), 0);
  const signal = (name, lead) => (time) => {
    const blink = (name.startsWith("Fp") ? 220 : name.startsWith("F") ? 60 : 0) * Math.exp(-(((time - 2.5) / 0.1) ** 2));
    const muscle = name === "T8" && time >= 5 && time < 8 ? tones(time, lead, 100, (n) => (n > 20 ? 8 : 0)) : 0;
    return name === "C3" ? 0 : tones(time, lead, 24, (n) => 18 / (n + 2)) + blink + muscle;
  };
  return edf({ stamps: seconds(60), signals: Object.fromEntries(ELECTRODES.map((name, lead) => [name, signal(name, lead)])) });
}

const listed = (app) =>
  app.page.locator("[data-finding=artifact]").evaluateAll((items) => items.map((item) => [item.dataset.label, Number(item.dataset.onset), Number(item.dataset.duration), item.textContent.split(": ")[1]]));
const picture = (app) => app.page.getByRole("img", { name: "EEG traces" }).evaluate((canvas) => canvas.toDataURL());

browserTest("wasm labels every page as the command line does", async (app) => {
  const path = simulated(2, 3);
  await app.analyse(path);
  const cells = (findings) => findings.flatMap(([label, onset, duration, leads]) => seconds(duration, onset).flatMap((second) => leads.split(", ").map((lead) => `${second} ${lead} ${label}`)));
  const { findings } = JSON.parse(afterwave("analyze", path, "--json", "--only", "artifact"));
  const expected = cells(findings.map(({ label, onset, duration, channels }) => [label, onset, duration, channels.join(", ")]));
  const shown = new Set();
  for (let last; last !== (await app.position()); await app.type("ArrowRight")) {
    last = await app.position();
    cells(await listed(app)).forEach((cell) => shown.add(cell));
  }
  assert.ok(expected.length > 30);
  assert.deepEqual([...shown].sort(), expected.sort());
});

browserTest("artifacts are shaded, can be hidden for good, and left out of a spectrum", async (app) => {
  const path = `${folder("one", { "a.edf": restless().buffer })}/a.edf`;
  await app.analyse(path);
  assert.ok((await listed(app)).some((found) => `${found}` === "muscle,5,3,F8-T8, T8-P8"), `${await listed(app)}`);
  const shaded = await picture(app);
  await app.type("x");
  assert.notEqual(await picture(app), shaded);
  await app.type("x");
  assert.equal(await picture(app), shaded);

  await app.dragOver([0.02, 0.02], [0.98, 0.97]);
  const gamma = async () => Number(await app.page.getByRole("row", { name: /gamma/ }).getByRole("cell").first().innerText());
  const whole = await gamma();
  await app.page.getByRole("checkbox", { name: "Leave artifacts out of spectra and trends" }).check();
  await app.page.getByText("Artifacts left out", WORDS).waitFor();
  await app.page.waitForFunction((whole) => Number(document.querySelector(".bands tr:last-child td").textContent) < whole / 10, whole);

  await app.page.getByLabel("Shade them").uncheck();
  const again = await app.newTab();
  await again.analyse(path);
  assert.equal(await again.page.getByLabel("Shade them").isChecked(), false);
});

browserTest("the map of quality shows a dead electrode, which one click marks bad", async (app) => {
  await app.analyse(restless());
  await app.type("Shift+X");
  const sheet = app.page.getByRole("dialog", { name: "Signal quality" });
  await sheet.getByText("C3 is flat for 100 % of the time.").waitFor();
  assert.match(await sheet.getByRole("listitem").filter({ hasText: "F3-C3" }).innerText(), /flat 100 %/);
  assert.ok((await app.colours("Artifacts and faults, by lead and time", 0, 0.2)) >= 3);
  const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
  assert.deepEqual(violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id }) => id), []);
  await app.until("analysis-done", () => sheet.getByRole("button", { name: "Mark it bad" }).click());
  await sheet.getByText("Marked bad, and so not on the map: C3.").waitFor();
  await app.until("page-drawn", () => sheet.getByRole("img").click());
  assert.match(await app.position(), /0:2\d|0:30/);
});

browserTest("a seizure says which artifacts it overlaps", async (app) => {
  await app.analyse(simulated(5, 3));
  await app.type("j");
  await app.page.locator("[data-finding=seizure]").getByText("Artifacts in its leads:").waitFor();
  await app.type("r");
  await app.page.getByRole("dialog").getByText("Electrode and shiver have not been tested on real marks").waitFor();
});

browserTest("the Lab trains the network with a live loss curve, and gives the thesis's tables", async (app) => {
  await app.page.getByRole("link", { name: "The Lab", ...WORDS }).click();
  await app.page.getByRole("link", { name: "Experiments" }).click();
  await app.page.getByLabel("Preset").selectOption({ label: "Artifacts: the thesis's tables, and ours" });
  for (const [label, value] of [["Filters", "16"], ["Training epochs", "3"], ["Mixed folds too (0 for none)", "0"]]) {
    await app.page.getByLabel(label, WORDS).fill(value);
    await app.type("Tab");
  }
  await app.click("Train the network, and watch");
  await app.page.getByRole("img", { name: /after epoch 3/ }).waitFor();
  assert.equal(await app.page.evaluate(() => performance.getEntriesByName("afterwave:curves-drawn").length), 3);

  await app.until("results-drawn", () => app.click("Run"));
  const saved = await app.download("Save this experiment");
  const native = JSON.parse(afterwave("experiment", saved.path, "--json")).results.map(({ accuracy }) => (100 * accuracy).toFixed(1));
  const shown = await app.page.locator(".results tbody td:nth-child(4)").allInnerTexts();
  assert.equal(shown.length, 20);
  assert.ok(shown.every((text, row) => Math.abs(text - native[row]) < 2), `${shown} ${native}`);
  await app.page.getByText("Raw samples: all-classes").waitFor();
  await app.page.getByText("Inception features: all-classes").waitFor();
});
