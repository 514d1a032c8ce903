// Reads from preprocessed text which file includes which, which macros each defines, and whose each stretch of text is.
// It does not look into the standard headers, or those of another framework.
import { readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { countBelow, remember } from "../../src/base/collections.js";
import { ALL_HEADERS } from "../standard-library/headers.js";
import type { Package, Version } from "./packages.js";

/** The framework's own files go by their names in the table, and those of the system by their paths. */
export interface IncludeGraph {
  readonly includes: Map<string, Set<string>>;
  /** The included headers that have another table. */
  readonly external: Set<string>;
  /** For each macro that is left defined, the files that define it. */
  readonly macros: Map<string, Set<string>>;
  /** The file that the text at this offset comes from. Undefined inside an external header. */
  readonly fileAt: (offset: number) => string | undefined;
}

const DIRECTIVE = /^#(?: \d+ "(.*)" ([12])|(define|undef) (\w+)|include(?:_next)? ([<"].*?)[>"])/gm;
const GUARDED_INCLUDE = /^\s*#\s*if(?:ndef\s+|\s*!\s*defined\W*)(\w+)\W*?\n\s*#\s*include\s*([<"].*?)[>"]/gm;
const STANDARD_HEADERS = new Set(ALL_HEADERS);

export function readIncludeGraph(text: string, version: Version, framework: Package): IncludeGraph {
  const includes = new Map<string, Set<string>>();
  const external = new Set<string>();
  const macros = new Map<string, Set<string>>();
  const undefinedMacros = new Set<string>();
  const offsets: number[] = [];
  const files: (string | undefined)[] = [];

  const entered = new Set([...text.matchAll(/^# 1 "(.*)" 1/gm)].map(([, path = ""]) => normalize(path)));
  const folders = version.flags.filter((flag) => flag.startsWith("-I")).map((flag) => flag.slice("-I".length));
  folders.push("/usr/include/x86_64-linux-gnu", "/usr/include");
  const nameOf = (path: string): string => framework.files.exec(path)?.[1] ?? path;

  /** The file that an include names, unless it is the compiler's own. `written` starts with its `<` or `"`. */
  const resolve = (written: string, includer: string): string | undefined => {
    const name = written.slice(1);
    const searched = written.startsWith('"') ? [dirname(includer), ...folders] : folders;
    const path = searched.map((folder) => join(folder, name)).find((candidate) => entered.has(candidate)) ?? "";
    const isStandard = STANDARD_HEADERS.has(name) && !framework.files.test(path);
    const externalName = isStandard ? name : framework.externalFiles?.exec(path)?.[1];
    if (externalName) external.add(externalName);
    return externalName ?? (path && !framework.textualFiles?.test(path) ? nameOf(path) : undefined);
  };

  const stack: { path: string; file?: string; isExternal: boolean }[] = [{ path: "", isExternal: false }];
  let included: string | undefined;
  for (const { 1: path = "", 2: flag, 3: directive, 4: macro = "", 5: written, index } of text.matchAll(DIRECTIVE)) {
    const top = stack.at(-1)!;
    if (flag === "1") {
      const isExternal = top.isExternal || external.has(included ?? "");
      const file = isExternal ? undefined : (included ?? top.file);
      stack.push({ path: normalize(path), file, isExternal });
      if (file) remember(includes, file, () => new Set());
    } else if (flag === "2") stack.pop();
    else if (written) {
      included = top.isExternal ? undefined : resolve(written, top.path);
      if (top.file && included) includes.get(top.file)!.add(included);
    } else if (top.file && directive === "define") {
      remember(macros, macro, () => new Set()).add(top.file);
      undefinedMacros.delete(macro);
    } else if (top.file) {
      macros.get(macro)?.delete(top.file);
      undefinedMacros.add(macro);
    }
    if (flag) {
      offsets.push(index);
      files.push(stack.at(-1)!.file);
    }
  }
  for (const macro of undefinedMacros) macros.delete(macro);

  // An includer that tests the guard itself skips the `#include`, which then leaves no trace in the text:
  //   #ifndef BOOST_CONFIG_HPP
  //   #include <boost/config.hpp>
  for (const path of entered) {
    if (!framework.files.test(path)) continue;
    for (const [, guard = "", written = ""] of readFileSync(path, "latin1").matchAll(GUARDED_INCLUDE)) {
      const file = macros.has(guard) ? resolve(written, path) : undefined;
      if (file && macros.get(guard)?.has(file)) includes.get(nameOf(path))?.add(file);
    }
  }
  return { includes, external, macros, fileAt: (offset) => files[countBelow(offsets, offset) - 1] };
}
