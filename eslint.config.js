import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "target/", ".tools/"] },
  js.configs.recommended,
  // Functions that are handed to the browser sit inside the Node scripts.
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
