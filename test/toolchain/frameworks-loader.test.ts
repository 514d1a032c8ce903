import { createRequire } from "node:module";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { frameworkHeader, frameworkName, frameworkSupply } from "../../src/toolchain/index.js";

const loadedTables = (): string[] =>
  Object.keys(createRequire(import.meta.url).cache)
    .filter((path) => /generated.frameworks/.test(path))
    .map((path) => basename(path));

test("loads a table only for one of its framework's headers", () => {
  for (const name of ["vector", "queue", "queue.h", "quickjs.h", "glob.h", "GL/gl.h", "config.h"])
    frameworkHeader(name);
  frameworkName("QString", []);
  expect(loadedTables()).toEqual([]);

  const glib = frameworkHeader("glib.h")!;
  frameworkSupply(glib, "gtk_init");
  frameworkName("QString", [glib]);
  expect(loadedTables()).toEqual(["glib.json"]);
});
