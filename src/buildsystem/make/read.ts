// Reads a GNU Make build without running Make or any recipe.
import { dirname } from "../../base/paths.js";
import { BuildModelBuilder } from "../build-model-builder.js";
import { literal } from "../conditional-text.js";
import type { FileTree } from "../file-tree.js";
import type { BuildSystem } from "../model.js";
import { RuleWalker } from "./rule-walker.js";
import { TargetCollector } from "./target-collector.js";
import { simpleVariable } from "./variables.js";

export function readMake(tree: FileTree, entry: string): BuildSystem {
  const builder = new BuildModelBuilder(tree, "make", entry);
  return builder.build(() => {
    const file = builder.open(entry);
    if (!file) return;
    const inherited = new Map(
      [...builder.configuration.options].map(([name, value]) => {
        const text = typeof value === "string" ? value : value ? "1" : "";
        return [name, simpleVariable(literal(text), "command line")];
      }),
    );
    const walker = new RuleWalker(builder);
    walker.run({ folder: dirname(entry), path: entry, goals: [], inherited }, file.span(0, 0));
    builder.position = undefined;
    new TargetCollector(builder, walker).collect();
  });
}
