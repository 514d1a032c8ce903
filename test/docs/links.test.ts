import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/docs/pages.js";

const pagesIn = (folder) =>
  fs
    .readdirSync(join(ROOT, folder), { recursive: true })
    .flatMap((path) => (path.endsWith(".md") ? [join(folder, path)] : []));

test("each link between pages leads to a file", () => {
  const links = ["README.md", ...pagesIn("docs"), ...pagesIn("tools")].flatMap((page) => {
    const prose = fs.readFileSync(join(ROOT, page), "utf8").replace(/```[^]*?```|`[^`\n]*`/g, "");
    return Array.from(prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, target]) => ({ page, target }));
  });
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter(({ page, target }) => !fs.existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
