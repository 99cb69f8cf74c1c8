// Draws the installed app's icons from www/icon.svg.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";

import { ROOT } from "../tests/support/files.js";
import { findChromium } from "../tests/support/find-browser.js";

const svg = readFileSync(join(ROOT, "www/icon.svg"), "utf8");
const browser = await chromium.launch({ executablePath: findChromium() });
// A system may cut a maskable icon down to its middle 80 %.
const icons = { 192: [192, "margin: 0"], 512: [512, "margin: 0"], maskable: [512, "margin: 12%; background: #b45309"] };
for (const [name, [size, style]] of Object.entries(icons)) {
  const page = await browser.newPage({ viewport: { width: Number(size), height: Number(size) } });
  await page.setContent(`<body style="${style}">${svg}</body>`);
  await page.screenshot({ path: join(ROOT, `www/icon-${name}.png`), omitBackground: true });
}
await browser.close();
