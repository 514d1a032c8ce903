// Finds the files that may define a symbol without declaring it under its own name.
import { append, memoize } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import type { LinkInputs } from "./inputs.js";

const MAX_RENAMING_FILES = 200;
const MAX_ASSEMBLY_FILES = 300;

/**
 * Lists the files that may define `name` in assembly, or by renaming another function or variable:
 *   asm(".globl name");        // a symbol defined in inline assembly
 *   int other() asm("name");   // an assembler label
 *   #define other name         // in a source file
 * A flag such as `-Dother=name` counts too. The file listed for it is the build system's entry file.
 */
export function filesThatMayAlias(inputs: LinkInputs, name: string): string[] {
  const { files } = inputs;
  const hasRenamingMacro = (path: string): boolean =>
    isSourceName(path) &&
    files.scan(path).directives.some(({ kind, text }) => kind === "define" && text.trim() === name);
  return [
    ...(aliasingFilesByName(inputs).get(name) ?? []),
    ...[...files.mentioning(name)].slice(0, MAX_RENAMING_FILES).filter(hasRenamingMacro),
  ];
}

/** Maps each name that is the value of a `-D` flag, or that assembly defines, to the files responsible. */
const aliasingFilesByName = memoize(({ files, builds }: LinkInputs) => {
  const byName = new Map<string, string[]>();
  for (const { entry, targets } of builds.systems) {
    for (const flags of new Set(targets.flatMap(({ sources }) => sources.map((source) => source.flags))))
      for (const value of flags.defines.values()) if (value && !byName.has(value)) append(byName, value, entry);
  }
  const withAssembly = new Set(["asm", "__asm", "__asm__"].flatMap((word) => [...files.mentioning(word)]));
  for (const path of [...withAssembly].slice(0, MAX_ASSEMBLY_FILES)) {
    for (const [, exported, label] of files
      .text(path)
      .matchAll(/\.(?:globa?l|weak|set|equ)(?:\s|\\t)+([\w$]+)|asm_*\s*\(\s*"([\w$]+)"\s*\)/g))
      append(byName, exported ?? label!, path);
  }
  return byName;
});
