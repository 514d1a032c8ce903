// A local review is over in about a second, so compiling our own code would be much of it. The build bundles the
// program once more as one script, with V8's bytecode beside it. Another version of Node compiles the script anew.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

type Program = typeof import("./program.js");
type Wrapper = (module: { exports?: Program }, require: NodeJS.Require, url: string) => void;

/** Few functions run long enough to repay the optimizing compiler, and most objects live to the end. Measured on Node 20. */
const SHORT_RUN = "--interrupt-budget=3000000 --semi-space-growth-factor=16";

export function loadProgram(): Program {
  const filename = fileURLToPath(new URL("local.js", import.meta.url));
  const script = new Script(readFileSync(filename, "utf8"), {
    filename,
    cachedData: readFileSync(`${filename}.cache`),
  });
  const module: Parameters<Wrapper>[0] = {};
  (script.runInThisContext() as Wrapper)(module, createRequire(import.meta.url), import.meta.url);
  // V8 takes bytecode only under the flags that made it, so these come last.
  if (process.versions.v8.startsWith("11.")) setFlagsFromString(SHORT_RUN);
  return module.exports!;
}
