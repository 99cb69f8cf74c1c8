// Run as a script, this fails when there is no Chromium, or with the argument `firefox`, no Firefox.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @param {string | undefined} chosen @param {string[]} programs @param {string[]} onMacos */
function find(chosen, programs, onMacos) {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => programs.map((name) => join(folder, name)));
  const applications = onMacos.map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
  return [chosen, ...onPath, ...applications].find((path) => path && existsSync(path));
}

export function findChromium() {
  const programs = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  const found = find(process.env.CHROMIUM, programs, ["Chromium", "Google Chrome"]);
  if (!found) throw new Error("No Chromium or Chrome was found. Set CHROMIUM to its path.");
  return found;
}

export const findFirefox = () => find(process.env.FIREFOX, ["firefox-esr", "firefox"], ["Firefox"]);

if (process.argv[1] === fileURLToPath(import.meta.url)) process.exit((process.argv[2] === "firefox" ? findFirefox() : findChromium()) ? 0 : 1);
