// Finds the files that may define a symbol without declaring it under its own name.
import { BoundedSearch } from "../base/bounded-search.js";
import { append, memoize } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import type { LinkInputs } from "./inputs.js";

/** The index leaves out string literals, so each file with inline assembly has to be read. */
const MAX_ASSEMBLY_FILES = 1000;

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
  const { byName, unread } = aliasingFiles(inputs);
  return [...(byName.get(name) ?? []), ...unread, ...[...files.mentioning(name)].filter(hasRenamingMacro)];
}

/**
 * Maps each name that is the value of a `-D` flag, or that assembly defines, to the files responsible. `unread` are the
 * files with assembly that are past the limit, which may define any name.
 */
const aliasingFiles = memoize(({ files, builds, skipped }: LinkInputs) => {
  const byName = new Map<string, string[]>();
  for (const { entry, targets } of builds.systems) {
    for (const flags of new Set(targets.flatMap(({ sources }) => sources.map((source) => source.flags))))
      for (const value of flags.defines.values()) if (value && !byName.has(value)) append(byName, value, entry);
  }
  const withAssembly = [...new Set(["asm", "__asm", "__asm__"].flatMap((word) => [...files.mentioning(word)]))];
  const unread = new Set(withAssembly);
  for (const path of new BoundedSearch(withAssembly, {
    limit: MAX_ASSEMBLY_FILES,
    candidates: "files whose inline assembly may define a symbol",
    path: withAssembly[MAX_ASSEMBLY_FILES] ?? "",
    skipped,
  })) {
    unread.delete(path);
    for (const [, exported, label] of files
      .text(path)
      .matchAll(/\.(?:globa?l|weak|set|equ)(?:\s|\\t)+([\w$]+)|asm_*\s*\(\s*"([\w$]+)"\s*\)/g))
      append(byName, exported ?? label!, path);
  }
  return { byName, unread };
});
