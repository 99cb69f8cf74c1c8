// Runs before all else, in any browser however old, so it keeps to ES5.
/* exported afterwaveCanRun */

/** @param {string} message */
function afterwaveCannot(message) {
  var paragraph = document.createElement("p");
  paragraph.className = "unable";
  paragraph.setAttribute("role", "alert");
  paragraph.appendChild(document.createTextNode(message));
  document.body.appendChild(paragraph);
}

var afterwaveCanRun = (function () {
  // A module whose one function takes a 128-bit vector.
  var withSimd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0];
  var hasWasm = typeof WebAssembly === "object" && !!WebAssembly;
  var needs = [
    ["WebAssembly", hasWasm],
    ["WebAssembly SIMD", !hasWasm || WebAssembly.validate(new Uint8Array(withSimd))],
    ["web workers", typeof Worker === "function"],
    ["dialogs", typeof HTMLDialogElement === "function"],
    ["decompression streams", typeof DecompressionStream === "function"],
    ["current CSS", typeof CSS === "object" && CSS.supports("selector(:has(a))")]
  ];
  var lacking = [];
  for (var index = 0; index < needs.length; index++) {
    if (!needs[index][1]) lacking.push(needs[index][0]);
  }
  if (lacking.length > 0) {
    afterwaveCannot(
      "This browser is too old for Afterwave, or has parts turned off. It lacks " + lacking.join(", ") +
        ". Use Chrome or Edge 111, Firefox 121, Safari 16.4, or anything newer."
    );
  }
  return lacking.length === 0;
})();
