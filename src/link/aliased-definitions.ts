// Finds the files that may define a symbol without declaring its name.
import { append, once } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import type { LinkInputs } from "./inputs.js";

const MAX_RENAMING_FILES = 200;
const MAX_ASSEMBLY_FILES = 300;

/** The files that may define a symbol with no declarator of its name: in inline assembly, or by renaming another. */
export function filesThatMayAlias(inputs: LinkInputs, name: string): string[] {
  const { files } = inputs;
  const renames = (path: string): boolean =>
    isSourceName(path) &&
    files.scan(path).directives.some(({ kind, text }) => kind === "define" && text.trim() === name);
  return [
    ...(hiddenNames(inputs).get(name) ?? []),
    ...[...files.mentioning(name)].slice(0, MAX_RENAMING_FILES).filter(renames),
  ];
}

const hiddenNames = once(({ files, builds }: LinkInputs) => {
  const found = new Map<string, string[]>();
  for (const { entry, targets } of builds.systems) {
    for (const flags of new Set(targets.flatMap(({ sources }) => sources.map((source) => source.flags))))
      for (const value of flags.defines.values()) if (value && !found.has(value)) append(found, value, entry);
  }
  const withAssembly = new Set(["asm", "__asm", "__asm__"].flatMap((word) => [...files.mentioning(word)]));
  for (const path of [...withAssembly].slice(0, MAX_ASSEMBLY_FILES)) {
    for (const [, exported, label] of files
      .text(path)
      .matchAll(/\.(?:globa?l|weak|set|equ)(?:\s|\\t)+([\w$]+)|asm_*\s*\(\s*"([\w$]+)"\s*\)/g))
      append(found, exported ?? label!, path);
  }
  return found;
});
