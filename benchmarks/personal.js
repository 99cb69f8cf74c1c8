// Times "Learn this patient" on 15 simulated minutes of 18 leads, and the Renyi features, in Chromium.
import { startSite } from "../tests/support/app.js";
import { simulated } from "../tests/support/files.js";

const EPOCH_MS = 2000;

const site = await startSite();
const app = await site.visit();
await app.analyse(simulated(15, 1));
const start = Date.now();
await app.until("personal-done", () => app.click("Learn this patient"));
const learning = Date.now() - start;
await app.click("Close");

await app.page.evaluate(() => (location.hash = "lab/experiment"));
await app.page.getByLabel("Preset").selectOption({ label: "A patient's seizures: 15 feature sets, and ours" });
await app.until("results-drawn", () => app.click("Run"));
const row = app.page.locator(".tabled tr", { hasText: "RBF, intra, Renyi" }).first();
const each = Number(await row.locator("td").last().innerText());
console.table({
  "learning and searching, from the click (ms)": learning,
  "RBF, intra, Renyi: an epoch of 18 leads at 256 Hz (ms)": each,
  "the same, times real time": Math.round(EPOCH_MS / each),
});
await site.stop();
