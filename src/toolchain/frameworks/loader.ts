// Loads a framework's table, which is a module of its own, when it is first needed. Name lookup cannot wait for an
// `import()`, and a static import would make every review read all the tables. The build copies them next to the
// bundles.
import { createRequire } from "node:module";
import { remember } from "../../base/collections.js";
import type { Framework } from "./conventions.js";
import { FrameworkTable, type FrameworkTableData } from "./table.js";

const IS_BUNDLED = !new URL(import.meta.url).pathname.endsWith(".ts");
const TABLES = IS_BUNDLED ? "./generated/frameworks" : "../generated/frameworks";

const loaded = new Map<Framework, FrameworkTable>();

export function tableOf(framework: Framework): FrameworkTable {
  return remember(loaded, framework, () => {
    const path = `${TABLES}/${framework.toLowerCase()}.json`;
    return new FrameworkTable(createRequire(import.meta.url)(path) as FrameworkTableData);
  });
}
