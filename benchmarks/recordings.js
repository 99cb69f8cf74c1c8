// Large recordings, made from the simulator's. They are kept in target/, since they take minutes to make.
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

import { afterwave, ROOT } from "../tests/support/files.js";

const FOLDER = join(ROOT, "target/recordings");
/** Of each field of a signal's header. */
const WIDTHS = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];

/** @param {string} name @param {(path: string) => void} make */
function kept(name, make) {
  const [path, draft] = [join(FOLDER, name), join(FOLDER, `draft-${name}`)];
  if (!existsSync(path)) {
    mkdirSync(FOLDER, { recursive: true });
    make(draft);
    renameSync(draft, path);
  }
  return path;
}

/** 21 channels at 256 Hz. @param {number} hours */
export const simulatedHours = (hours) => kept(`${hours}-hours.edf`, (path) => afterwave("simulate", path, "--minutes", `${60 * hours}`, "--seed", "1"));

/** Its signals' header fields, and each second's samples and annotations. @param {string} path */
function parts(path) {
  const bytes = readFileSync(path);
  const [count, seconds] = [Number(bytes.toString("latin1", 252, 256)), Number(bytes.toString("latin1", 236, 244))];
  const start = (/** @type {number} */ field) => 256 + count * WIDTHS.slice(0, field).reduce((sum, width) => sum + width, 0);
  const signals = Array.from({ length: count }, (_, own) => WIDTHS.map((width, field) => bytes.toString("latin1", start(field) + own * width, start(field) + (own + 1) * width)));
  const [size, samples] = [(bytes.length - start(10)) / seconds, 512 * (count - 1)];
  const record = (/** @type {number} */ second) => bytes.subarray(start(10) + (second % seconds) * size).subarray(0, size);
  return {
    head: bytes.toString("latin1", 0, 256),
    signals,
    seconds,
    samples: (/** @type {number} */ second) => record(second).subarray(0, samples),
    notes: (/** @type {number} */ second) => record(second).toString("latin1", samples).replace(/\0+$/, ""),
  };
}

/** The last signal holds the annotations. @param {string} path @param {string} head @param {string[][]} signals @param {number} seconds @param {(second: number) => [Buffer, string]} record */
function write(path, head, signals, seconds, record) {
  const [file, notes] = [openSync(path, "w"), /** @type {string[]} */ (signals.pop()).with(8, "48")];
  const [all, field] = [[...signals, notes], (/** @type {string | number} */ value, /** @type {number} */ width) => `${value}`.padEnd(width)];
  const fields = WIDTHS.flatMap((width, place) => all.map((signal) => field(signal[place], width))).join("");
  writeSync(file, head.slice(0, 184) + field(256 * (all.length + 1), 8) + head.slice(192, 236) + field(seconds, 8) + head.slice(244, 252) + field(all.length, 4) + fields, null, "latin1");
  for (let second = 0; second < seconds; second++) {
    const [samples, text] = record(second);
    writeSync(file, Buffer.concat([samples, Buffer.from(text.padEnd(96, "\0"), "latin1")]));
  }
  closeSync(file);
}

/** One day seven times over, with its annotations. */
export const week = () =>
  kept("week.edf", (path) => {
    const day = parts(simulatedHours(24));
    const later = (/** @type {number} */ second) => (/** @type {string} */ onset) => `+${Number(onset) + second - (second % day.seconds)}`;
    write(path, day.head, day.signals, 7 * day.seconds, (second) => [day.samples(second), day.notes(second).replace(/\+\d+/g, later(second))]);
  });

/** 20 minutes of 256 channels at 2048 Hz: other times of the 21, with each sample held. */
export const dense = () =>
  kept("dense.edf", (path) => {
    const [hour, record] = [parts(simulatedHours(1)), new Int16Array(256 * 2048)];
    const signal = (/** @type {number} */ own) => hour.signals[own % 21].with(8, "2048").with(0, own < 21 ? hour.signals[own][0] : `EEG E${own + 1}`);
    write(path, hour.head, [...Array.from({ length: 256 }, (_, own) => signal(own)), hour.signals[21]], 1200, (second) => {
      for (let own = 0; own < 256; own++) {
        const samples = hour.samples(second + 100 * Math.floor(own / 21));
        for (let at = 0; at < 2048; at++) record[2048 * own + at] = samples.readInt16LE(512 * (own % 21) + 2 * (at >> 3));
      }
      return [Buffer.from(record.buffer), `+${second}\x14\x14`];
    });
  });
