import assert from "node:assert/strict";

import { alpha, edf, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const TRACES = "EEG traces";

browserTest("keys turn pages and change gain, timebase and montage", async (app) => {
  await app.until("page-drawn", () => app.choose(simulated(5, 3)));
  for (const [key, position] of [["ArrowRight", "0:10"], ["Shift+ArrowRight", "0:11"], ["End", "4:50"], ["ArrowLeft", "4:40"]]) {
    await app.press(key);
    assert.equal(await app.position(), position);
  }
  for (const [key, control, value] of [["ArrowUp", "Sensitivity", "5"], ["-", "Timebase", "15"], ["m", "Montage", "1"]]) {
    await app.press(key);
    assert.equal(await app.page.getByLabel(control, { exact: true }).inputValue(), value);
  }
  assert.equal((await app.leadNames()).length, 21);
});

browserTest("the mouse scrolls, drags, and goes where the overview is clicked", async (app) => {
  await app.analyse(simulated(5, 3));
  const { mouse } = app.page;
  await mouse.move(900, 300);
  await app.until("page-drawn", () => mouse.wheel(0, 500));
  assert.equal(await app.position(), "0:10");
  await mouse.down();
  await app.until("page-drawn", () => mouse.move(340, 300));
  await mouse.up();
  assert.equal(await app.position(), "0:15");
  await app.until("page-drawn", () => app.page.locator(".overview .track").click());
  assert.equal(await app.position(), "2:25");
});

browserTest(
  "a 70 µV wave is 10 mm tall, and negative is up",
  async (app) => {
    const dip = (time) => (Math.abs(time - 6.5) < 0.02 ? -100 : 0);
    await app.analyse(edf({ stamps: seconds(12), signals: { C3: (time) => (time < 4 ? alpha(time) : dip(time)) } }));
    await app.until("page-drawn", () => app.page.getByLabel("Sensitivity", { exact: true }).selectOption("7"));
    const wave = await app.ink(TRACES, 0.1, 0.3);
    assert.ok(Math.abs((wave.bottom - wave.top) / 2 / (96 / 25.4) - 10) < 0.5, JSON.stringify(wave));
    const [baseline, spike] = [(wave.top + wave.bottom) / 2, await app.ink(TRACES, 0.6, 0.7)];
    assert.ok(baseline - spike.top > 3 * (spike.bottom - baseline));
  },
  { deviceScaleFactor: 2 },
);

browserTest("a gap is left empty, and a long one is leapt", async (app) => {
  await app.analyse(edf({ stamps: [...seconds(4), ...seconds(4, 6), ...seconds(30, 7200)], signals: { C3: alpha } }));
  assert.equal((await app.ink(TRACES, 0.41, 0.59)).colours, 0);
  assert.ok((await app.ink(TRACES, 0.61, 0.8)).colours > 0);
  await app.page.getByText("2 gaps").waitFor();
  await app.press("ArrowRight");
  assert.equal(await app.position(), "1:59:59");
});

browserTest("a filter that the rate does not allow is shown as off", async (app) => {
  await app.analyse(edf({ rate: 128, stamps: seconds(6), signals: { Ch1: alpha, Ch2: alpha } }));
  assert.equal(await app.page.locator(".filters").innerText(), "Low filter 1 Hz · High filter off");
  assert.deepEqual(await app.leadNames(), ["Ch1", "Ch2"]);
});

browserTest("a dropped file opens, and markup in it stays text", async (app) => {
  const file = edf({ name: "<i>a</i>.edf", stamps: seconds(6), note: "<img src=x>", signals: { "<b>C3</b>": alpha } });
  const dataTransfer = await app.page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [file.name, [...file.buffer]],
  );
  await app.until("analysis-done", () => app.page.dispatchEvent(".app", "drop", { dataTransfer }));
  for (const text of ["<i>a</i>.edf", "<img src=x>", "<b>C3</b>"]) assert.equal(await app.page.getByText(text).count(), 1);
});

browserTest("a file that is not EEG gets a clear message, and the app stays usable", async (app) => {
  const letter = { name: "letter.edf", mimeType: "text/plain", buffer: Buffer.from("%PDF-1.7 and so on") };
  const alert = app.page.getByRole("alert");
  await app.choose(letter);
  assert.match(await alert.innerText(), /“letter.edf” was not opened. This is not a recording that Afterwave reads: it is a PDF/);
  await app.analyse(simulated(5, 3));
  assert.equal(await alert.count(), 0);

  await app.choose(letter);
  await alert.waitFor();
  await app.press("ArrowRight");
  assert.equal((await app.findings()).length, 1);

  await app.analyse(edf({ stamps: seconds(6), signals: { ECG: alpha } }));
  await app.page.getByText("Not analysed: no signal in the file is scalp EEG.").waitFor();
});
