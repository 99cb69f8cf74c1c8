// Shared by the page and its workers.

/** @typedef {boolean | [{Page?: {traces: {points: {buffer: {transfer?: (bytes: number) => unknown}}}[]}}]} Reply */

/** Frees the traces of a reply, where the browser can. @param {Reply} reply */
// eslint-disable-next-line no-unused-vars
function discard(reply) {
  if (Array.isArray(reply)) reply[0]?.Page?.traces.forEach(({ points }) => points.buffer.transfer?.(0));
}
