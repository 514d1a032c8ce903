// Bundles `src` into `dist`. One bundle starts several times faster than a hundred modules do.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const { dependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));

/** Small packages on the command line's path. The rest load from `node_modules`, and only when needed. */
const BUNDLED = ["commander", "diff", "fastest-levenshtein", "js-yaml", "picomatch", "zod"];

const entryPoints = { headerbot: "src/cli/main.ts", worker: "src/cli/worker.ts" };

if (process.argv.includes("--clean")) rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, file]) => existsSync(file))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { HEADERBOT_VERSION: JSON.stringify(version) },
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
});
