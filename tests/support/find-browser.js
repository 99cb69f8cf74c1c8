// Run as a script, this fails when there is no browser.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const ON_MACOS = ["Chromium", "Google Chrome"].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

/** @returns {string} */
export function findChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = [process.env.CHROMIUM, ...onPath, ...ON_MACOS].find((path) => path && existsSync(path));
  if (!found) throw new Error("No Chromium or Chrome was found. Set CHROMIUM to its path.");
  return found;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(findChromium());
