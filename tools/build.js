// Bundles `src` into `dist`. One bundle starts several times faster than a hundred modules do.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const { dependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));

/** Small packages on the command line's path. The rest load from `node_modules`, and only when needed. */
const BUNDLED = ["commander", "diff", "fastest-levenshtein", "js-yaml", "picomatch", "zod"];

const { values: options } = parseArgs({
  options: { clean: { type: "boolean" }, out: { type: "string", default: "dist" } },
});

if (options.clean) rmSync(options.out, { recursive: true, force: true });

/** V8 reads JSON faster than the same data as code. */
const tablesAsText = {
  name: "tables-as-text",
  setup: ({ onLoad }) =>
    onLoad({ filter: /generated.*\.json$/ }, ({ path }) => {
      const text = JSON.stringify(JSON.parse(readFileSync(path, "utf8")));
      return { contents: `export default JSON.parse(${JSON.stringify(text)});`, loader: "js" };
    }),
};

const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [tablesAsText],
  logLevel: "warning",
};
const define = { HEADERBOT_VERSION: JSON.stringify(version) };

// What src/toolchain/frameworks/loader.ts loads. These tables stay out of the bundles, which every review reads whole.
const FRAMEWORK_TABLES = "generated/frameworks";
mkdirSync(join(options.out, FRAMEWORK_TABLES), { recursive: true });
for (const file of readdirSync(join("src/toolchain", FRAMEWORK_TABLES))) {
  replace(join(FRAMEWORK_TABLES, file), readFileSync(join("src/toolchain", FRAMEWORK_TABLES, file)));
}

await build({
  ...shared,
  define,
  entryPoints: { headerbot: "src/cli/main.ts", worker: "src/cli/worker.ts" },
  outdir: options.out,
  splitting: true,
  format: "esm",
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});

// What src/cli/precompiled.ts loads.
const { outputFiles } = await build({
  ...shared,
  define: { ...define, "import.meta.url": "moduleUrl" },
  entryPoints: ["src/cli/program.ts"],
  format: "cjs",
  supported: { "dynamic-import": false },
  legalComments: "eof",
  banner: { js: '(function (module, require, moduleUrl) { "use strict";' },
  footer: { js: "})" },
  write: false,
});
const script = Buffer.from(outputFiles[0].contents);
setFlagsFromString("--no-lazy");
const compiled = new Script(script.toString());
setFlagsFromString("--lazy");
replace("local.js", script);
replace("local.js.cache", compiled.createCachedData());

/** In one step, since a command may be starting. */
function replace(name, content) {
  const path = join(options.out, name);
  writeFileSync(`${path}.${process.pid}`, content);
  renameSync(`${path}.${process.pid}`, path);
}
