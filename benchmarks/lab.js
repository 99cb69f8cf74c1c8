// Times the screening preset on a dropped folder of the Bonn data, and a lesson's slider, in Chromium.
import { startSite } from "../tests/support/app.js";
import { realData } from "../tests/support/files.js";
import { milliseconds, quantile } from "./meters.js";

const MOVES = 9;

const [site, bonn] = [await startSite(), realData("bonn")];
const app = await site.visit();
app.page.setDefaultTimeout(10 * 60_000);
/** @param {string} place */
const go = (place) => app.page.evaluate((place) => (location.hash = `lab/${place}`), place);

/** @type {Record<string, number | string>} */
const figures = {};
for (const lesson of ["sampling", "spectrum", "entropy", "emd", "boundaries", "threshold", "csp"]) {
  await app.until("lesson-drawn", () => go(lesson));
  await app.page.getByRole("slider").first().focus();
  const times = [];
  for (let move = 0; move < MOVES; move++) times.push(await milliseconds(app, "lesson-drawn", () => app.page.keyboard.press(move % 2 ? "ArrowLeft" : "ArrowRight")));
  figures[`${lesson}, slider to redraw, median (ms)`] = Math.round(quantile(times, 0.5));
}
await go("experiment");
await app.page.getByRole("button", { name: "Run" }).waitFor();
async function dropAndRun() {
  await app.drop(bonn.path);
  await app.page.locator("option:checked", { hasText: "Your 500 files" }).waitFor({ state: "attached" });
  await app.click("Run");
}
figures["screening on Bonn, drop to results (s)"] = bonn.skip || Math.round((await milliseconds(app, "results-drawn", dropAndRun)) / 1000);
const person = realData("motor-imagery/S001");
if (!person.skip) {
  await app.page.getByLabel("Preset").selectOption({ label: "Imagery: the thesis's lags alone" });
  await app.drop(person.path);
  await app.page.locator("option:checked", { hasText: "Your 6 files" }).waitFor({ state: "attached" });
}
figures["100 splits at each L of 0 to 5, on 21 channels (s)"] = person.skip || Math.round((await milliseconds(app, "results-drawn", () => app.click("Run"))) / 100) / 10;
console.table(figures);
await site.stop();
