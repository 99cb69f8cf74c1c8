import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import axe from "axe-core";

import { afterwave, alpha, edf, file, folder, realData, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const follow = (app, name) => app.page.getByRole("link", { name, exact: true }).click();
const lesson = (app, name) => app.until("lesson-drawn", () => follow(app, name));
const run = (app) => app.until("results-drawn", () => app.click("Run"));
const shown = (app) => app.page.locator(".shown").innerText();
const drawn = async (app) => (await app.page.locator(".shown").innerHTML()).replaceAll("<!---->", "");
const column = (app, number) => app.page.locator(`.results tbody td:nth-child(${number})`).allInnerTexts();
const accuracies = (...words) => JSON.parse(afterwave("experiment", ...words, "--json")).results.map(({ accuracy }) => 100 * accuracy);
const isNear = (texts, numbers) => texts.length === numbers.length && texts.every((text, row) => Math.abs(text - numbers[row]) < 0.051);

async function openBench(app) {
  await follow(app, "The Lab");
  await follow(app, "Experiments");
  await app.page.getByRole("button", { name: "Run" }).waitFor();
}

/** Two classes of six people, whose rhythms overlap. */
function study() {
  const text = (n) => Array.from({ length: 1100 }, (_, i) => Math.round(30 * Math.sin(i * (0.3 + 0.1 * (n % 2) + 0.03 * (n % 5))) + ((i * i * 7919 + n * i) % 61))).join("\n");
  return folder("study", Object.fromEntries(seconds(24).map((n) => [`${["ill", "<x-well>"][n % 2]}/p${n % 12}/${n}.txt`, text(n)])));
}

async function enter(app, label, value) {
  await app.page.getByRole("textbox", { name: label, exact: true }).fill(value);
  await app.type("Enter");
}

browserTest("each lesson redraws from a slider, and its address brings it back", async (app) => {
  await app.until("lesson-drawn", () => follow(app, "The Lab"));
  const names = (await app.page.locator(".contents a").allInnerTexts()).slice(0, -3);
  assert.equal(names.length, 10);
  for (const name of names.reverse()) {
    await lesson(app, name);
    const before = await drawn(app);
    await app.until("lesson-drawn", () => app.page.getByRole("slider").first().press("ArrowRight"));
    await app.page.waitForURL(/#lab\/\w+\?\w+=/);
    const after = await drawn(app);
    const pupil = await app.newTab();
    await pupil.page.getByText("Source: ").waitFor();
    assert.ok(before !== after && after === (await drawn(pupil)), name);
    await pupil.page.close();
  }
});

browserTest("a lesson runs on a selection from Review, which is as it was on return", async (app) => {
  await app.analyse(edf({ stamps: seconds(30), signals: { C3: alpha } }));
  await app.dragOver([0.2, 0.4], [0.7, 0.6]);
  await lesson(app, "Study this selection in the Lab");
  await lesson(app, "EMD and the Hilbert-Huang image");
  await app.page.getByRole("img", { name: /^C3, from Review/ }).waitFor();
  await app.type("ArrowRight");
  await follow(app, "Review");
  assert.equal(await app.position(), "0:00");
  await app.press("ArrowRight");
});

browserTest("an experiment on a dropped folder is explored, saved, and rerun alike by the command line", async (app) => {
  const data = study();
  await openBench(app);
  await app.drop(data);
  await app.page.locator("option:checked", { hasText: "Your 24 files" }).waitFor({ state: "attached" });
  await app.click("Run");
  assert.match(await app.page.getByRole("alert").innerText(), /shorter than an epoch/);
  await enter(app, "Seconds in an epoch", "3");
  await enter(app, "Repeats", "1");
  for (const name of ["Multilayer perceptron", "Gradient boosting", "Fisher's discriminant"]) await app.page.getByRole("checkbox", { name }).check();
  await run(app);
  assert.match(await shown(app), /48 epochs[^]*One person is on both sides[^]*Shapiro-Wilk[^]*Nadeau/);
  const saved = await app.download("Save this experiment");
  assert.ok(isNear(await column(app, 4), accuracies(saved.path, data)));

  await app.click("Accuracy (%)");
  const sorted = (await column(app, 4)).map(Number);
  assert.deepEqual(sorted, sorted.toSorted((a, b) => b - a));
  await app.until("results-drawn", () => app.page.locator(".matrices polygon").nth(3).click());
  await app.page.getByRole("heading", { name: "Truly ill, called ill" }).waitFor();
  assert.equal(await app.page.getByRole("img", { name: /^ill\/p\d+\/\d+.txt from/ }).count(), 6);
  const saving = async (name) => readFileSync((await app.download(name)).path, "latin1");
  assert.match(await saving("Save ROC as SVG"), /^<svg[^]*AUC/);
  assert.match(await saving("Save ROC as PNG"), /^.PNG/);
  assert.equal((await saving("Save Results as CSV")).split("\r\n").length, sorted.length + 2);
  assert.equal((await saving("Save the features")).split("\r\n").length, 50);
  assert.equal(await app.page.locator("x-well").count(), 0);

  const model = await saving("Save it as a model");
  await app.page.getByRole("combobox", { name: "Validation" }).selectOption("People apart");
  await run(app);
  assert.doesNotMatch(await shown(app), /on both sides/);
  await app.page.getByLabel("Open", { exact: true }).last().setInputFiles(file("mine.json", readFileSync(saved.path)));
  await app.page.locator("option:checked", { hasText: "Stratified" }).waitFor({ state: "attached" });

  await follow(app, "Apply a model");
  await app.page.getByLabel("Open a model").setInputFiles(file("model.json", Buffer.from(model, "latin1")));
  await app.page.getByText("one of: <x-well>, ill").waitFor();
  await app.page.getByLabel("Choose recordings").setInputFiles(simulated(1, 3));
  await app.page.getByRole("img", { name: "The class of each epoch" }).waitFor();
  assert.equal(await app.page.locator(".tabled").first().locator("tbody tr").count(), 19);
});

browserTest("the preset runs with no files, after being cancelled once, and offline", async (app) => {
  await app.page.waitForFunction(() => navigator.serviceWorker.controller);
  await app.page.context().setOffline(true);
  await app.page.reload();
  await openBench(app);
  await app.click("Run");
  await app.page.getByText("Measuring features").waitFor();
  await app.click("Cancel");
  await app.page.getByRole("progressbar").waitFor({ state: "hidden" });
  await enter(app, "Repeats", "1");
  await run(app);
  assert.match(await shown(app), /simulated signal, so its figures say nothing/);
  assert.ok(isNear(await column(app, 4), accuracies((await app.download("Save this experiment")).path)));
  await follow(app, "Apply a model");
  await app.page.getByText("must never be used to call a person").waitFor();
});

const bonn = realData("bonn");
browserTest(
  "the Bonn data, dropped, gives the command line's figures beside the thesis's",
  async (app) => {
    app.page.setDefaultTimeout(300_000);
    await openBench(app);
    await app.drop(bonn.path);
    await app.page.locator("option:checked", { hasText: "Your 500 files" }).waitFor({ state: "attached" });
    await run(app);
    assert.ok(isNear(await column(app, 4), accuracies("screening", bonn.path)));
    assert.ok((await column(app, 5)).includes("98.2"));
  },
  { skip: bonn.skip },
);

for (const colorScheme of ["light", "dark"]) {
  browserTest(
    `axe-core finds nothing serious in the Lab's ${colorScheme} theme`,
    async (app) => {
      const check = async () => {
        const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
        const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
        assert.deepEqual(serious.map(({ id, nodes }) => `${id} at ${nodes[0].html}`), []);
        assert.deepEqual(await app.page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]), [1366, 768]);
      };
      await app.until("lesson-drawn", () => follow(app, "The Lab"));
      await check();
      await follow(app, "Experiments");
      await app.drop(study());
      await app.page.locator("option:checked", { hasText: "Your 24 files" }).waitFor({ state: "attached" });
      await enter(app, "Seconds in an epoch", "3");
      await run(app);
      await check();
    },
    { colorScheme },
  );
}
