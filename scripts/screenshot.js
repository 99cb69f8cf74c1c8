// Takes the README's picture: the simulated example, a little way into its seizure.
import { join } from "node:path";

import { startSite } from "../tests/support/app.js";
import { ROOT } from "../tests/support/files.js";

const site = await startSite();
const app = await site.visit({ viewport: { width: 1366, height: 720 } });
await app.analyseExample();
await app.press("j");
await app.page.locator(".why .scalp").waitFor();
await app.page.screenshot({ path: join(ROOT, "docs/screenshot.png") });
await site.stop();
