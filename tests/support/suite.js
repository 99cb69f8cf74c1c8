import assert from "node:assert/strict";
import { after, test } from "node:test";

import { startSite } from "./app.js";

export const site = await startSite();
after(() => site.stop());

/** A test with a fresh page. Whatever it does, nothing may be logged as an error, be sent, or leave the origin. */
export function browserTest(name, body, { skip = false, ...options } = {}) {
  test(name, { skip }, async () => {
    const app = await site.visit(options);
    try {
      await body(app);
      assert.deepEqual(app.errors, []);
      assert.ok(app.requests.some((request) => request.url().endsWith(".wasm")), "requests are seen");
      for (const request of app.requests) {
        const url = new URL(request.url());
        assert.deepEqual([url.origin, url.search, request.method(), request.postData()], [site.origin, "", "GET", null]);
      }
    } finally {
      await app.page.context().close();
    }
  });
}
