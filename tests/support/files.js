import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), "afterwave-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** @param {string[]} words */
export function afterwave(...words) {
  return execFileSync(process.env.AFTERWAVE_PROGRAM ?? join(ROOT, "target/debug/afterwave"), words, { encoding: "utf8", stdio: "pipe" });
}

/** @param {number} minutes @param {number} seed */
export function simulated(minutes, seed, name = `simulated-${minutes}-${seed}.edf`) {
  const path = join(scratch, name);
  if (!existsSync(path)) afterwave("simulate", path, "--minutes", `${minutes}`, "--seed", `${seed}`);
  return path;
}

/** Writes files into a new folder of that name, and returns its path. @param {string} name @param {Record<string, string | Buffer>} files */
export function folder(name, files) {
  const root = join(mkdtempSync(join(scratch, "folder-")), name);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

/** A file as a file input takes it. @param {string} name @param {string | Buffer} content */
export function file(name, content) {
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
}

/** @param {number} count */
export const seconds = (count, from = 0) => Array.from({ length: count }, (_, second) => from + second);

/** 70 µV from peak to peak. @param {number} time */
export const alpha = (time) => 35 * Math.sin(2 * Math.PI * 10 * time);

/** The path of a real recording, and a reason to skip where it is absent. @param {string} name */
export function realData(name) {
  const path = resolve(ROOT, process.env.AFTERWAVE_DATA ?? "../shared/data", name);
  return { path, skip: !existsSync(path) && "the real recordings are absent (see AFTERWAVE_DATA)" };
}

/**
 * A small EDF+D file with a record of one second at each stamp, as a file input takes it.
 * @param {{name?: string, rate?: number, unit?: string, patient?: string, time?: string, stamps: number[], note?: string,
 *   signals: Record<string, (time: number) => number>}} plan
 */
export function edf({ name = "made.edf", rate = 256, unit = "uV", patient = "X X X X", time = "10.15.30", stamps, note, signals }) {
  const labels = [...Object.keys(signals), "EDF Annotations"];
  /** @param {number} width @param {(string | number)[]} values */
  const fields = (width, ...values) => values.map((value) => `${value}`.padEnd(width)).join("");
  /** @param {number} width @param {string | number} value */
  const each = (width, value) => fields(width, ...labels.map(() => value));
  const header = [
    fields(8, 0) + fields(80, patient, "Startdate X X X X") + fields(8, "14.03.21", time, 256 * (labels.length + 1)),
    fields(44, "EDF+D") + fields(8, stamps.length, 1) + fields(4, labels.length) + fields(16, ...labels) + each(80, ""),
    ...[unit, -3000, 3000, -30000, 30000].map((value) => each(8, value)),
    each(80, "") + each(8, rate) + each(32, ""),
  ];
  const records = stamps.flatMap((stamp, index) => [
    ...Object.values(signals).map((uv) => Int16Array.from({ length: rate }, (_, n) => Math.round(10 * uv(stamp + n / rate)))),
    Buffer.from(`+${stamp}\x14\x14\0${note && index === 0 ? `+1\x14${note}\x14` : ""}`.padEnd(2 * rate, "\0")),
  ]);
  const bytes = records.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength));
  return file(name, Buffer.concat([Buffer.from(header.join("")), ...bytes]));
}
