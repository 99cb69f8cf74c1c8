// Follows the worker's bindings. Its first message brings the compiled module, so a worker needs no network at all.

/** Whether the lock was had. It is held until this worker ends. @param {string} name @returns {Promise<boolean>} */
function hold(name) {
  return new Promise((done) => {
    if (!navigator.locks) return done(false);
    navigator.locks.request(name, () => new Promise(() => done(true))).catch(() => done(false));
  });
}

// A page that has been sent is let go of at once. Left to the collector, a hundred would pile up first.
const send = postMessage;
Object.assign(self, {
  postMessage(/** @type {Reply} */ message) {
    send(message);
    discard(message);
  },
});

onmessage = ({ data: { module, lock } }) => {
  Promise.all([hold(lock), wasm_bindgen({ module_or_path: module })]).then(([isHeld]) => postMessage(isHeld), reportError);
};
