// `npm run docs`: writes the pages that come from the rules and from the configuration's schema.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generatePages, ROOT, RULES_FOLDER } from "./pages.js";

const pages = await generatePages();
rmSync(join(ROOT, RULES_FOLDER), { recursive: true, force: true });
for (const [path, text] of pages) {
  mkdirSync(dirname(join(ROOT, path)), { recursive: true });
  writeFileSync(join(ROOT, path), text);
}
console.log(`Wrote ${pages.size} pages.`);
