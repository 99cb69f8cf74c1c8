import assert from "node:assert/strict";

import { alpha, edf, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

browserTest("keys turn pages and change gain, timebase and montage", async (app) => {
  await app.until("page-drawn", () => app.choose(simulated(5, 3)));
  assert.deepEqual([await app.chosen("Sensitivity"), await app.chosen("Timebase")], ["7 µV/mm", "30 mm/s"]);
  for (const [key, position] of [["ArrowRight", "0:08"], ["Shift+ArrowRight", "0:09"], ["End", "4:52"], ["ArrowLeft", "4:44"]]) {
    await app.press(key);
    assert.equal(await app.position(), position);
  }
  for (const [key, control, value] of [["ArrowUp", "Sensitivity", "5 µV/mm"], ["-", "Timebase", "20 mm/s"], ["Shift+M", "Montage", "As recorded"]]) {
    await app.press(key);
    assert.equal(await app.chosen(control), value);
  }
  const firstLeads = [];
  for (let montage = 0; montage < 8; montage++) {
    await app.press("m");
    firstLeads.push((await app.leadNames())[4]);
  }
  assert.deepEqual(firstLeads, ["Fp2-F8", "Fp1-F3", "F3-Fz", "T8-A2", "T8-Cz", "T8-Avg", "T8-Lap", "Fp2-F8"]);
});

browserTest("the mouse scrolls, drags, and goes where the trends are clicked, at any zoom", async (app) => {
  await app.analyse(simulated(5, 3));
  await app.pick("Timebase", "10 s/page");
  await app.page.mouse.move(900, 300);
  await app.until("page-drawn", () => app.page.mouse.wheel(0, 500));
  assert.equal(await app.position(), "0:10");
  await app.click("Move");
  await app.dragOver([0.75, 0.5], [0.25, 0.5]);
  assert.match(await app.position(), /^0:1(5|4\.9)/);
  const track = app.page.locator(".trends .track");
  await app.until("page-drawn", () => track.click());
  assert.equal(await app.position(), "2:25");
  await app.type("z", "z");
  await app.until("page-drawn", () => track.click({ position: { x: 1, y: 9 } }));
  assert.equal(await app.position(), "1:53");
});

browserTest("a time can be gone to on either clock, and pages turn by themselves to the end", async (app) => {
  await app.analyse(edf({ stamps: seconds(60), signals: { C3: alpha } }));
  await app.type("c", "g");
  await app.page.keyboard.type("10:16:00");
  await app.press("Enter");
  await app.type("c");
  assert.equal(await app.position(), "0:30");
  await app.page.getByLabel("Paging speed").selectOption({ label: "5 page/s" });
  await app.click("Play");
  await app.page.getByRole("button", { name: "Play", pressed: false }).waitFor();
  assert.equal(await app.position(), "0:52");
});

browserTest(
  "a 70 µV wave is 10 mm tall and a second 30 mm wide, once calibrated too, and negative is up",
  async (app) => {
    const dip = (time) => (Math.abs(time - 5) < 0.02 ? -100 : 0);
    await app.analyse(edf({ stamps: seconds(12), signals: { C3: (time) => (time < 3 ? alpha(time) : dip(time)) } }));
    const check = async (pxPerMm, isUp) => {
      const share = (time) => app.page.locator(".paper").boundingBox().then(({ width }) => (time * 30 * pxPerMm) / width);
      const wave = await app.traces(await share(1), await share(2));
      assert.ok(Math.abs((wave.bottom - wave.top) / 2 / pxPerMm - 10) < 0.4, JSON.stringify(wave));
      const [baseline, spike] = [(wave.top + wave.bottom) / 2, await app.traces(await share(4.97), await share(5.03))];
      assert.ok((isUp ? baseline - spike.top : spike.bottom - baseline) / 2 / pxPerMm > 11);
    };
    await check(96 / 25.4, true);
    await app.click("Settings");
    await app.page.getByLabel("Width of the card").fill("428");
    await app.click("Close");
    await app.press("i");
    await app.press("ArrowRight");
    await app.press("Home");
    await check(5, false);
  },
  { deviceScaleFactor: 2 },
);

browserTest("mains is noticed, and one click removes it", async (app) => {
  await app.analyse(edf({ stamps: seconds(30), signals: { C3: (time) => 60 * Math.sin(2 * Math.PI * 60 * time) } }));
  await app.page.getByText("Mains at 60 Hz").waitFor();
  await app.until("page-drawn", () => app.click("Use the notch"));
  const { top, bottom } = await app.traces(0.3, 0.6);
  assert.deepEqual([await app.chosen("Notch filter"), bottom - top <= 2], ["Notch 60 Hz", true]);
});

browserTest("the ruler and a selection measure a wave", async (app) => {
  await app.analyse(edf({ stamps: seconds(12), signals: { C3: alpha } }));
  await app.pick("Timebase", "2 s/page");
  const { height } = await app.page.locator(".paper").boundingBox();
  await app.click("Ruler");
  await app.dragOver([0.5, 0.4], [0.6, 0.4 + (20 * 96) / 25.4 / height]);
  const [uv, ms, hz] = (await app.page.locator(".reading").innerText()).match(/[\d.]+/g).map(Number);
  assert.ok(Math.abs(uv - 140) < 3 && Math.abs(ms - 200) < 3 && Math.abs(hz - 5) < 0.1, `${uv} ${ms} ${hz}`);
  await app.click("Select");
  await app.dragOver([0.1, 0.4], [0.9, 0.6]);
  await app.page.getByText("Peak at 10.0 Hz").waitFor();
  assert.match(await app.page.locator(".bands").innerText(), /alpha\s+61\d\s+100/);
});

browserTest("a lead can be hidden, and a bad electrode leaves the detector", async (app) => {
  await app.analyse(simulated(5, 3));
  const electrode = (await app.findings())[0].channels[0].split("-")[1];
  await app.type("l");
  await app.until("page-drawn", () => app.page.getByLabel("Fz-Cz", { exact: true }).uncheck());
  await app.until("analysis-done", () => app.page.getByRole("dialog").getByLabel(electrode, { exact: true }).check());
  assert.ok(!(await app.leadNames()).includes("Fz-Cz"));
  const named = (await app.findings()).flatMap((finding) => finding.channels);
  assert.ok(named.length > 0 && named.every((lead) => !lead.includes(electrode)));
});

browserTest("a montage can be made, and is there on the next visit", async (app) => {
  await app.analyse(simulated(5, 3));
  await app.type("l");
  for (const name of ["Edit montages", "Clear", "Add a lead", "Add a lead"]) await app.click(name);
  for (const [label, text] of [["1, first", "T3"], ["1, second", "T4"], ["2, first", "O1"], ["2, second", "avg"]]) {
    await app.page.getByLabel(`Lead ${label} input`).fill(text);
  }
  await app.page.getByLabel("Name").fill("Mine");
  await app.until("page-drawn", () => app.click("Save and use"));
  await app.page.reload();
  await app.analyse(simulated(3, 4));
  await app.pick("Montage", "Mine");
  assert.deepEqual(await app.leadNames(), ["T7-T8", "O1-Avg"]);
});

browserTest("annotations are searched, and jumped to", async (app) => {
  await app.analyse(simulated(5, 3));
  await app.type("/");
  await app.page.keyboard.type("SEIZ");
  await app.press("Enter");
  assert.equal((await app.entries("annotations")).length, 1);
  await app.page.locator("[data-finding=seizure].current").waitFor();
});

browserTest(
  "a finger swipes to the next page on a tablet",
  async (app) => {
    await app.analyse(simulated(5, 3));
    const session = await app.page.context().newCDPSession(app.page);
    const touch = (type, x, timestamp) => session.send("Input.dispatchTouchEvent", { type, timestamp, touchPoints: x ? [{ x, y: 400 }] : [] });
    const now = Date.now() / 1000;
    for (const [type, x, after] of [["touchStart", 500, 0], ["touchMove", 440, 0.05], ["touchMove", 380, 0.1], ["touchEnd", 0, 0.12]]) await touch(type, x, now + after);
    assert.match(await app.position(), /^0:0[5-7]$/);
  },
  { viewport: { width: 1180, height: 820 }, hasTouch: true, isMobile: true },
);

browserTest("a gap is left empty, and a long one is leapt", async (app) => {
  await app.analyse(edf({ stamps: [...seconds(4), ...seconds(4, 6), ...seconds(30, 7200)], signals: { C3: alpha } }));
  await app.pick("Timebase", "10 s/page");
  assert.equal((await app.traces(0.41, 0.59)).pixels, 0);
  assert.ok((await app.traces(0.61, 0.8)).pixels > 0);
  await app.page.getByText("2 gaps").waitFor();
  await app.press("ArrowRight");
  assert.equal(await app.position(), "1:59:59");
});

browserTest("a filter that the rate does not allow is shown as off", async (app) => {
  await app.analyse(edf({ rate: 128, stamps: seconds(6), signals: { Ch1: alpha, Ch2: alpha } }));
  assert.deepEqual([await app.chosen("Low filter"), await app.chosen("High filter")], ["Low 1 Hz", "High off"]);
  assert.deepEqual(await app.leadNames(), ["Ch1", "Ch2"]);
});

browserTest("a dropped file opens, and markup in it stays text", async (app) => {
  const file = edf({ name: "<i>a.edf", stamps: seconds(6), note: "<img src=x>", signals: { "<b>C3</b>": alpha } });
  const dataTransfer = await app.page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [file.name, [...file.buffer]],
  );
  await app.until("analysis-done", () => app.page.dispatchEvent(".app", "drop", { dataTransfer }));
  for (const text of ["<i>a.edf", "<img src=x>", "<b>C3</b>"]) assert.equal(await app.page.getByText(text).count(), 1, text);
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
