import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import axe from "axe-core";

import { alpha, edf, file, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const answers = (app) => app.page.locator("[data-finding=seizure]").evaluateAll((items) => items.map((item) => item.dataset.answer));
const haagse = () => edf({ name: "Haagse.edf", patient: "77123 F X Haagse", stamps: seconds(30), note: "Haagse awake", signals: { C3: alpha } });

/** Everything in the browser's storage, as text. */
function stored(app) {
  return app.page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open("afterwave"));
    const shelves = [...database.objectStoreNames].map((name) => database.transaction(name).objectStore(name));
    const all = await Promise.all(shelves.flatMap((shelf) => [done(shelf.getAllKeys()), done(shelf.getAll())]));
    database.close();
    return JSON.stringify([...all.flat(), ...Object.values(localStorage)]);
  });
}

browserTest("a review by keyboard survives a reload and a new name, and is exported and printed", async (app) => {
  await app.analyse(simulated(180, 2));
  assert.equal((await app.findings()).length, 3);
  await app.addMark("sharp wave", ".");
  await app.addMark("slowing", "ArrowRight", "[", ">", ">", "]");
  await app.type("j");
  await app.page.locator(".why .scalp").waitFor();
  assert.match(await app.page.locator(".why").innerText(), /times as large as before[^]*strongest rhythm/);
  await app.type("y", "n", "m");
  await app.saved();
  const [marks, position] = [await app.entries("marks"), await app.position()];
  assert.deepEqual(marks, ["0:04 sharp wave", "0:12 slowing 2 s"]);

  await app.page.waitForTimeout(400);
  await app.page.reload();
  await app.until("analysis-done", async () => app.drop(simulated(180, 2, "renamed.edf")));
  await app.type("u");
  assert.deepEqual([await answers(app), await app.position(), await app.chosen("Montage")], [["Yes", "No", "Maybe"], position, "Longitudinal (LB-18.1)"]);
  await app.type("Home", "w");
  assert.deepEqual(await app.entries("marks"), marks);

  await app.type("e");
  await app.page.getByLabel("Your marks, and the annotations").focus();
  await app.type("Space");
  const [download] = await Promise.all([app.page.waitForEvent("download"), app.type("Enter")]);
  const own = readFileSync(await download.path(), "utf8").split("\r\n").filter((row) => row.includes("reader"));
  assert.deepEqual(own.map((row) => row.split(",")[2]), ["sharp wave", "slowing", "seizure", "seizure?"]);

  await app.type("Escape", "r");
  // A headless browser never closes its print dialog.
  await app.page.evaluate(() => void (window.print = () => (document.title = "printed")));
  await app.page.locator(".report .primary:enabled").press("Enter");
  await app.page.emulateMedia({ media: "print" });
  assert.match(await app.page.locator("body").innerText(), /^EEG report[^]*Confirmed: 1 seizure[^]*1:00:00\s+60.0\s+60.0\s+0\s+0.0[^]*is not a medical device[^]*model 1-\w{8}[^]*newborns/);
  assert.equal(await app.page.title(), "printed");
  assert.match((await app.page.pdf({ format: "A4" })).toString("latin1"), /\/Count [2-4]\b/);
});

browserTest("a mark is made on some leads, moved, resized, doubted, deleted, undone and redone", async (app) => {
  await app.analyse(simulated(5, 3));
  await app.pick("Timebase", "10 s/page");
  await app.dragOver([0.2, 0.07], [0.4, 0.12]);
  await app.click("Mark");
  const [item, { width }] = [app.page.locator(".marks li"), await app.page.locator(".paper").boundingBox()];
  const span = async () => Promise.all(["data-onset", "data-duration"].map(async (name) => Math.round(await item.getAttribute(name))));
  assert.deepEqual([await span(), await app.page.locator(".editor summary").innerText()], [[2, 2], "Fp1-F7, F7-T7"]);
  for (const [part, expected] of [[".text", [3, 2]], [".grip.last", [3, 3]]]) {
    const box = await app.page.locator(`.handle ${part}`).boundingBox();
    await app.page.mouse.move(box.x + 3, box.y + 5);
    await app.page.mouse.down();
    await app.page.mouse.move(box.x + 3 + width / 10, box.y + 5, { steps: 3 });
    await app.page.mouse.up();
    assert.deepEqual(await span(), expected);
  }
  await app.page.getByLabel("Doubtful").check();
  await app.type("Delete");
  assert.deepEqual(await app.entries("marks"), []);
  await app.type("Control+z");
  assert.match((await app.entries("marks"))[0], /event\? 3 s$/);
  await app.type("Control+z", "Control+z", "Control+z", "Control+y");
  assert.deepEqual(await span(), [3, 2]);
});

browserTest("leaving is questioned while a note is being saved, and not after", async (app) => {
  await app.analyse(haagse());
  await app.page.getByRole("button", { name: "Marks", exact: true }).click();
  const isQuestioned = (text) =>
    app.page.getByLabel("Your notes").evaluate((notes, text) => {
      if (text) Object.assign(notes, { value: text }).dispatchEvent(new Event("input", { bubbles: true }));
      return !dispatchEvent(new Event("beforeunload", { cancelable: true }));
    }, text);
  assert.equal(await isQuestioned("drowsy"), true);
  await app.saved();
  assert.equal(await isQuestioned(), false);
  assert.match(await stored(app), /drowsy/);
});

browserTest("two tabs add to one review, and neither overwrites the other", async (app) => {
  const other = await app.newTab();
  for (const tab of [app, other]) await tab.analyse(haagse());
  await app.addMark("one", ".");
  await other.addMark("two", ">");
  await app.addMark("three", "<");
  for (const tab of [app, other]) {
    await tab.page.locator(".marks li").nth(2).waitFor();
    assert.deepEqual(await tab.entries("marks"), ["0:03 three", "0:04 one", "0:05 two"]);
  }
});

browserTest("no name is stored, one button hides the patient, and one erases everything", async (app) => {
  await app.analyse(haagse());
  await app.addMark("Haagse jerks", ".");
  await app.saved();
  assert.match(await stored(app), /jerks/);
  assert.doesNotMatch(await stored(app), /haagse|77123/i);

  await app.click("Hide patient");
  for (const name of ["Annotations", "Details", "Close", "Report", "Close"]) {
    await app.click(name);
    assert.doesNotMatch(await app.page.locator("body").innerHTML(), /haagse|77123|2021-03/i);
  }
  await app.click("Settings");
  app.page.on("dialog", (dialog) => dialog.accept());
  await Promise.all([app.page.waitForEvent("load"), app.click("Erase everything")]);
  await app.page.getByRole("button", { name: "Try an example" }).waitFor();
  assert.equal(await stored(app), "[]");
});

const SABOTAGE = {
  refused: () => (IDBFactory.prototype.open = () => { throw new DOMException("No", "SecurityError"); }),
  full: () => (IDBObjectStore.prototype.put = () => { throw new DOMException("No", "QuotaExceededError"); }),
};
for (const [kind, sabotage] of Object.entries(SABOTAGE)) {
  browserTest(`storage that is ${kind} is told of, and the download loads elsewhere`, async (app) => {
    const elsewhere = await app.newTab();
    await app.page.addInitScript(sabotage);
    await app.page.reload();
    await app.analyse(haagse());
    await app.addMark("Haagse jerks", ".");
    assert.match(await app.page.getByRole("alert").innerText(), new RegExp(`not being stored.*${kind.slice(0, 4)}`));
    const { name, path } = await app.download("Download the review");

    await elsewhere.analyse([haagse(), file(name, readFileSync(path))]);
    await elsewhere.click("Mine: go on with it");
    assert.deepEqual(await elsewhere.entries("marks"), ["0:04 Haagse jerks"]);
  });
}

browserTest("another reader's marks are compared with one's own", async (app) => {
  await app.analyse(haagse());
  await app.addMark("spike", ".");
  await app.addMark("seizure", "[", ">", ">", "]");
  await app.choose(file("theirs.csv", "onset,duration,text\n4.1,,Spike\n4,2,sz\n20,,spike\n"));
  await app.click("Compare");
  await app.page.getByText("kappa for seizure seconds: 1.00").waitFor();
  assert.match(await app.page.locator(".comparison").innerText(), /seizure\s+1\s+0\s+0\s+spike\s+1\s+0\s+1/);
  await app.until("page-drawn", () => app.page.getByTitle("Go to the next spike that only they marked").click());
  assert.equal(await app.position(), "0:17");
});

browserTest("a page saves as SVG with its text as text, and as PNG", async (app) => {
  await app.analyse(edf({ stamps: seconds(12), note: "<script>alert(1)</script>", signals: { "C3 <b>": alpha } }));
  await app.click("Export");
  await app.page.getByLabel("This page of traces").check();
  const png = readFileSync((await app.download("Save")).path);
  assert.ok(png.toString("latin1", 1, 4) === "PNG" && png.readUInt32BE(16) > 2000 && png.length > 20_000);
  await app.page.getByLabel("SVG").check();
  const svg = readFileSync((await app.download("Save")).path, "utf8");
  const texts = await app.page.evaluate((svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map((text) => text.textContent), svg);
  assert.ok(texts.includes("<script>alert(1)</script>") && texts.includes("C3 <b>") && texts[0].includes("7 µV/mm · 30 mm/s"), `${texts}`);
});

for (const colorScheme of ["light", "dark"]) {
  browserTest(
    `axe-core finds nothing serious in the ${colorScheme} theme, and it all fits 1366 x 768`,
    async (app) => {
      const check = async (where) => {
        const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
        const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
        assert.deepEqual(serious.map(({ id, nodes }) => `${where}: ${id} at ${nodes[0].html}`), []);
        assert.deepEqual(await app.page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]), [1366, 768]);
      };
      await check("welcome");
      await app.analyse(simulated(5, 3));
      const steps = [["j", "y"], [">"], ["["], ["a", "Enter"], ["l"], ["Escape", "e"], ["Escape", "r"], ["Escape", "?"], ["Escape"]];
      for (const keys of steps) {
        await app.type(...keys);
        await check(keys);
      }
      for (const names of [["Compare"], ["Details"], ["Close", "Settings"], ["Close", "Choose trends"], ["Close", "Leads", "Edit montages"]]) {
        for (const name of names) await app.click(name);
        await check(names);
      }
    },
    { colorScheme },
  );
}

browserTest("a finding is answered from beyond its end, corrected, and reported once", async (app) => {
  await app.analyse(simulated(5, 3));
  const [{ onset, duration }] = await app.findings();
  await app.type("j", ...Array(Math.ceil(duration / 8) + 2).fill("ArrowRight"), "n");
  await app.click("Export");
  await app.page.getByLabel("The detectors' findings").check();
  await app.page.getByLabel("CSV", { exact: true }).check();
  assert.match(readFileSync((await app.download("Save")).path, "utf8"), /,not seizure,/);
  await app.type("Escape", "y");
  await app.click("Correct its start or end");
  await app.page.getByLabel("Mark's end").fill(`${onset + 12}`);
  await app.type("Enter", "Escape", "r");
  await app.page.locator(".report .primary:enabled").waitFor();
  assert.match(await app.page.locator(".report").innerText(), /Confirmed: 1 seizure, 12 s in all/);
  assert.equal(await app.page.locator(".report figure img").count(), 1);
});

browserTest("what is loaded to compare changes nothing else, and a hidden patient's refused file has no name", async (app) => {
  await app.analyse(haagse());
  await app.click("Compare");
  await app.page.getByLabel("Load another reader's marks").setInputFiles(file("theirs.csv", "onset,duration,text\n4,2,seizure\n"));
  await app.page.locator(".comparison").getByText("seizure").waitFor();
  await app.click("Annotations");
  assert.deepEqual(await app.entries("annotations"), ["0:01 Haagse awake"]);
  await app.click("Hide patient");
  await app.choose(file("Haagse.pdf", "%PDF-1.7\n"));
  assert.match(await app.page.getByRole("alert").innerText(), /^“…” was not opened/);
});

browserTest("an opening that is cancelled while storage is slow leaves no trouble behind", async (app) => {
  await app.analyse(simulated(1, 1));
  const shelf = await app.page.evaluateHandle(async () => {
    const database = await new Promise((done) => (indexedDB.open("afterwave").onsuccess = ({ target }) => done(target.result)));
    const [places, { get }] = [database.transaction("places", "readwrite").objectStore("places"), IDBObjectStore.prototype];
    let isHeld = true;
    const hold = () => isHeld && (places.count().onsuccess = hold);
    hold();
    const asked = new Promise((done) => {
      IDBObjectStore.prototype.get = function (key) {
        if (this.name === "places") done();
        return get.call(this, key);
      };
    });
    return { asked, release: () => (isHeld = false) };
  });
  await app.choose(simulated(2, 1));
  await shelf.evaluate(({ asked }) => asked);
  await app.page.locator(".busy").getByRole("button", { name: "Cancel" }).click();
  await shelf.evaluate(({ release }) => release());
  await app.analyse(simulated(2, 1));
});

browserTest("a mark that is added the moment the first page shows takes its label", async (app) => {
  await app.page.evaluate(() => {
    const { mark } = performance;
    performance.mark = (name) => {
      if (name === "afterwave:page-drawn") {
        performance.mark = mark;
        queueMicrotask(() => dispatchEvent(new KeyboardEvent("keydown", { key: "a" })));
      }
      return mark.call(performance, name);
    };
  });
  await app.analyse(simulated(1, 1));
  assert.equal(await app.page.evaluate(() => document.activeElement.id), "mark-label");
});
