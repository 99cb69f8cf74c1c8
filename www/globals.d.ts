// What scripts/pack.py and wasm-bindgen put before the scripts in this folder, and what TypeScript lacks.

type Bindings = (options: { module_or_path: WebAssembly.Module }) => Promise<unknown>;

declare const BUILD: { id: string; isSite: boolean; parts: Record<string, string> };
declare const RELEASE: { id: string; script: string; files: Record<string, string> };
declare const pageBindings: Bindings;
declare const wasm_bindgen: Bindings;

interface Window {
  launchQueue?: { setConsumer(consume: (launch: { files: FileSystemFileHandle[] }) => void): void };
}
