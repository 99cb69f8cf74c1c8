import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { ROOT, alpha, edf, file, seconds, simulated } from "./support/files.js";
import { serve } from "./support/host.js";
import { browserTest, site } from "./support/suite.js";

test("through a whole review and export, the host hears only plain requests for the app's files", async () => {
  const host = await serve();
  const app = await site.visit({}, host.url);
  try {
    await app.analyse(simulated(5, 3));
    await app.type("j", "y");
    await app.addMark("sharp wave", ".");
    await app.click("Export");
    for (const what of ["Your review", "This page", "The recording, as", "The detectors' findings", "Band powers"]) {
      await app.page.getByLabel(what).first().check();
      await app.download("Save");
    }
    await app.type("Escape", "r");
    await app.page.locator(".report .primary:enabled").waitFor();
    const own = ["where", ...readdirSync(host.folder)];
    assert.deepEqual(host.log.filter(({ method, url, bytes }) => method !== "GET" || bytes > 0 || !own.includes(basename(url))), []);
    assert.deepEqual(app.requests.filter((request) => new URL(request.url()).origin !== host.origin || request.postData()), []);
    assert.deepEqual(app.errors, []);
  } finally {
    await Promise.all([app.page.context().close(), host.stop()]);
  }
});

const tryToFetch = (url) => fetch(url, { mode: "no-cors" }).then(() => "sent", () => "blocked");

for (const form of ["site", "single file"]) {
  test(`in the ${form}, neither the page nor a worker can reach another origin or folder`, async () => {
    const [host, second] = await Promise.all([serve(), serve()]);
    const app = await site.visit({}, form === "site" ? host.url : pathToFileURL(join(ROOT, "target/dist/afterwave.html")).href);
    try {
      await app.analyse(simulated(1, 3));
      const places = [app.page, ...app.page.workers()];
      assert.ok(places.length >= 4);
      for (const place of places) {
        const outcomes = [second.url, `${host.origin}/elsewhere`, `${host.url}manifest.json`].map((url) => place.evaluate(tryToFetch, url));
        assert.deepEqual(await Promise.all(outcomes), ["blocked", "blocked", form === "site" ? "sent" : "blocked"]);
      }
      await app.page.evaluate((src) => new Promise((onerror) => Object.assign(new Image(), { onerror, src })), second.url);
      assert.deepEqual([second.log, host.log.filter(({ url }) => url === "/elsewhere")], [[], []]);
    } finally {
      await Promise.all([app.page.context().close(), host.stop(), second.stop()]);
    }
  });
}

browserTest("markup in a patient, a label, an annotation or a file's name is text everywhere", async (app) => {
  const recording = edf({ name: "<x-name>.edf", patient: "1 F X <x-patient>", stamps: seconds(20), note: "<x-note>", signals: { "C3 <x-lead>": alpha } });
  await app.analyse([recording, file("<x-list>.csv", "onset,duration,text\n2,,<x-entry>\n")]);
  await app.page.getByText("<x-entry>").waitFor();
  await app.addMark("seizure <x-mark>", "[", ">", "]");
  await app.page.getByPlaceholder("Your notes").fill("<x-notes>");
  let seen = "";
  for (const name of ["Annotations", "Compare", "Details", "Close", "Leads", "Close", "Export", "Close", "Report"]) {
    await app.click(name);
    if (name === "Report") await app.page.locator(".report .primary:enabled").waitFor();
    seen += await app.page.locator("body").textContent();
    assert.deepEqual(await app.page.evaluate(() => [...document.all].map(({ localName }) => localName).filter((name) => name.startsWith("x-"))), []);
  }
  for (const tag of ["name", "patient", "note", "lead", "list", "entry", "mark", "notes"]) assert.ok(seen.includes(`<x-${tag}>`), tag);
});
