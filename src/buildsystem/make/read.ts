// Reads a GNU Make build without running make or any recipe.
import { dirname } from "../../base/paths.js";
import { Draft } from "../draft.js";
import type { FileTree } from "../file-tree.js";
import type { BuildSystem } from "../model.js";
import { literal } from "../value.js";
import { Programs } from "./programs.js";
import { simpleVariable } from "./variables.js";
import { Walk } from "./walk.js";

export function readMake(tree: FileTree, entry: string): BuildSystem {
  const draft = new Draft(tree, "make", entry);
  return draft.complete(() => {
    const file = draft.open(entry);
    if (!file) return;
    const inherited = new Map(
      [...draft.configuration.options].map(([name, value]) => {
        const text = typeof value === "string" ? value : value ? "1" : "";
        return [name, simpleVariable(literal(text), "command line")];
      }),
    );
    const walk = new Walk(draft);
    walk.run({ folder: dirname(entry), path: entry, goals: [], inherited }, file.span(0, 0));
    new Programs(draft, walk).assemble();
  });
}
