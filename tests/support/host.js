// A plain static host on the loopback address: no special headers, and not even a type for wasm.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";

import { ROOT } from "./files.js";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".png": "image/png", ".json": "application/json" };

export async function serve(folder = join(ROOT, "dist"), path = "/some/where/") {
  /** Every request that arrived, whatever sent it. @type {{method?: string, url?: string, bytes: number}[]} */
  const log = [];
  const server = createServer(async (request, response) => {
    log.push({ method: request.method, url: request.url, bytes: Buffer.concat(await request.toArray()).length });
    const name = request.url === path ? "index.html" : basename(request.url ?? "");
    const body = request.url?.startsWith(path) && (await readFile(join(host.folder, name)).catch(() => undefined));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body || "");
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", () => ready(undefined)));
  const origin = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  const stop = () => new Promise((stopped) => server.close(stopped).closeAllConnections());
  const host = { origin, url: origin + path, folder, log, stop };
  return host;
}
