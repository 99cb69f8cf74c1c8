// Follows the worker's bindings. Its first message brings the compiled module, so a worker needs no network at all.

/** Whether the lock was had. It is held until this worker ends. @param {string} name @returns {Promise<boolean>} */
function hold(name) {
  return new Promise((done) => {
    if (!navigator.locks) return done(false);
    navigator.locks.request(name, () => new Promise(() => done(true))).catch(() => done(false));
  });
}

onmessage = ({ data: { module, lock } }) => {
  Promise.all([hold(lock), wasm_bindgen({ module_or_path: module })]).then(([isHeld]) => postMessage(isHeld), reportError);
};
