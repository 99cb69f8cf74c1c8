import js from "@eslint/js";
import globals from "globals";

const packed = ["BUILD", "RELEASE", "pageBindings", "wasm_bindgen", "afterwaveCanRun", "afterwaveCannot", "discard"];

export default [
  { ignores: ["dist/", "target/", ".tools/"] },
  js.configs.recommended,
  // Functions that are handed to the browser sit inside the Node scripts.
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["www/*.js"], ignores: ["www/check.js", "www/discard.js"], languageOptions: { globals: Object.fromEntries(packed.map((name) => [name, "readonly"])) } },
  { files: ["www/check.js"], languageOptions: { ecmaVersion: 5, sourceType: "script", globals: { Uint8Array: "readonly" } } },
];
