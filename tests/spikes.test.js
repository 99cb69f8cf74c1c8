import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import axe from "axe-core";

import { afterwave, edf, folder, realData, seconds } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const PLACES = {
  Fp1: [-1, 2], Fp2: [1, 2], F7: [-2, 1], F3: [-1, 1], Fz: [0, 1], F4: [1, 1], F8: [2, 1], T7: [-2, 0], C3: [-1, 0], Cz: [0, 0],
  C4: [1, 0], T8: [2, 0], P7: [-2, -1], P3: [-1, -1], Pz: [0, -1], P4: [1, -1], P8: [2, -1], O1: [-1, -2], O2: [1, -2],
};

function spikeAndWave(since) {
  const arch = (from, to) => (since >= from && since < to ? Math.sin((Math.PI * (since - from)) / (to - from)) : 0);
  return -Math.max(0, 1 - (since < 0 ? -since / 0.025 : since / 0.04)) + 0.35 * arch(0.03, 0.1) - 0.5 * arch(0.1, 0.38);
}

/** Two minutes with a discharge at 2 s and every 4 s after it: twenty at T7, and every third at F4. */
function twoFoci(uv = 150) {
  const signal = ([x, y], lead) => (time) => {
    const [focusX, focusY] = PLACES[Math.floor(time / 4) % 3 === 2 ? "F4" : "T7"];
    const rhythms = seconds(24, 1).reduce((sum, n) => sum + (9 / (n + 2)) * Math.sin(n * (6.1 + 0.037 * lead) * time + n * n * (lead + 1)), 0);
    return 2 * rhythms + uv * spikeAndWave((time % 4) - 2) * Math.exp(-0.7 * ((x - focusX) ** 2 + (y - focusY) ** 2));
  };
  return edf({ stamps: seconds(120), signals: Object.fromEntries(Object.entries(PLACES).map(([name, place], lead) => [name, signal(place, lead)])) });
}

const section = (app) => app.page.getByRole("region", { name: "Spikes" });
const titles = (app) => section(app).locator(".about strong").allInnerTexts();
const says = (app, text) => section(app).getByText(text).first().waitFor();
const listed = (app) => app.page.locator("[data-finding=spike]").evaluateAll((items) => items.map(({ dataset }) => ({ ...dataset })));

browserTest("the page lists the spikes that the command line finds, in their groups", async (app) => {
  const path = `${folder("one", { "a.edf": twoFoci().buffer })}/a.edf`;
  await app.analyse(path);
  const { findings } = JSON.parse(afterwave("analyze", path, "--json", "--only", "spike"));
  assert.equal(findings.length, 30);
  await says(app, "30 possible spikes");
  assert.deepEqual(await titles(app), ["Left temporal, T7", "Right frontal, F4"]);
  await says(app, "20 spikes, 10 a minute");
  await section(app).getByRole("img", { name: /Greatest at T7/ }).waitFor();

  await section(app).getByRole("button", { name: /Right frontal/ }).click();
  await says(app, /Meets [4-6] of the 6 IFCN criteria/);
  assert.equal(await app.page.locator(".drawn .point").count(), 5);
  const shown = await listed(app);
  assert.equal(shown.length, 10);
  for (const { onset, score } of shown) {
    assert.ok(findings.some((found) => Math.abs(found.onset - onset) < 0.002 && Math.abs(found.score - score) < 0.002));
  }
  assert.equal(await app.page.locator(".pin.chosen").count(), 1);
});

browserTest("thirty are judged in three keys, which are undone, kept, exported and reported", async (app) => {
  await app.analyse(twoFoci());
  await app.type("j");
  const before = await listed(app);
  await app.type("n");
  await says(app, "29 to answer");
  assert.ok((await listed(app)).every(({ rank, score }) => Number(rank) < Number(score)));
  await app.type("Control+z");
  assert.deepEqual(await listed(app), before);

  await app.type("Shift+Y", "Shift+N");
  await says(app, "all answered");
  await app.type("Control+z");
  await says(app, "10 to answer");
  await app.type("Control+y", "Escape");
  await app.click("Marks");
  await app.saved();

  await app.page.reload();
  await app.analyse(twoFoci());
  await says(app, "20 yes");
  await app.type("r");
  const rows = await app.page.locator("table.groups tbody tr").allInnerTexts();
  assert.match(rows[0], /Left temporal, T7[^]*20 spikes, 10 a minute[^]*20\s+0\s+0\s+0/);
  assert.match(rows[1], /Right frontal, F4\s+0\s+10\s+0\s+0/);
  assert.match(await app.page.locator(".report").innerText(), /No seizure was confirmed[^]*Confirmed: 20 discharges[^]*simulated discharges alone/);
  await app.page.getByRole("img", { name: /Traces of the confirmed discharge/ }).waitFor();
  await app.page.locator(".report .primary:enabled").waitFor();

  await app.type("Escape", "e");
  await app.page.getByLabel("The detectors' findings").check();
  const table = readFileSync((await app.download("Save")).path, "utf8");
  assert.deepEqual([table.match(/confirmed/g).length, table.match(/not spike/g).length], [20, 10]);
});

browserTest("S goes through the spikes in time, and no key answers one that is off the page", async (app) => {
  await app.analyse(twoFoci());
  await app.type("s", "s", "u");
  assert.match(await section(app).locator(".discharge").innerText(), /^0:(10|09.99)/);
  await says(app, "1 maybe");
  await app.press("End");
  await app.type("y");
  await says(app, "29 to answer");
});

browserTest("a search starts from a mark on a wave that the detector passed over", async (app) => {
  await app.analyse(twoFoci(45));
  await app.page.getByLabel("Spike sensitivity").fill("-45");
  await says(app, "No spike at this sensitivity");
  await app.page.locator(".paper").click({ position: { x: 5, y: 200 } });
  await app.type(">", ">");
  await app.click("Mark");
  await app.click("Find more like this");
  await says(app, /Found \d+ waves/);
  const onsets = await section(app).locator(".gallery li").evaluateAll((items) => items.map(({ dataset }) => Number(dataset.onset)));
  const right = onsets.slice(0, 10).filter((onset) => [2, 6].includes(Math.round(onset) % 12));
  assert.ok(right.length >= 8, `${onsets}`);
  await app.type("y", "y");
  await app.click("Clear");
  await says(app, "2 yes");
  assert.ok(!(await titles(app)).includes("Like the one you chose"));
});

for (const colorScheme of ["light", "dark"]) {
  browserTest(
    `axe-core finds nothing serious in an open group, or in the card, in the ${colorScheme} theme`,
    async (app) => {
      const check = async () => {
        const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
        assert.deepEqual(violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id, nodes }) => `${id} at ${nodes[0].html}`), []);
      };
      await app.analyse(twoFoci());
      await app.type("s", "y");
      await says(app, "IFCN");
      await check();
      await app.click("About the spike detector");
      await app.page.getByText("never been trained on a real discharge").waitFor();
      await check();
    },
    { colorScheme },
  );
}

browserTest("the Lab's preset compares the classifiers on simulated signal", async (app) => {
  await app.page.getByRole("link", { name: "The Lab", exact: true }).click();
  await app.page.getByRole("link", { name: "Experiments" }).click();
  await app.page.getByLabel("Preset").selectOption({ label: "Spikes: the classifiers" });
  await app.until("results-drawn", () => app.click("Run"));
  assert.equal(await app.page.locator(".results tbody tr").count(), 28);
  await app.page.getByText("Readers and classifiers, each against each").waitFor();
});

const real = realData("spikes/spikenet_sample.edf");
browserTest(
  "a real recording with left-sided discharges has a left group first",
  async (app) => {
    await app.analyse(real.path);
    assert.match((await titles(app))[0], /^Left/);
  },
  { skip: real.skip },
);
