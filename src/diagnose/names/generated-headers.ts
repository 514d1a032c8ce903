// Decides what a header that the build generates may hold.
import { basename } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import type { Inclusion } from "../../preprocess/index.js";
import type { Declared } from "./own-names.js";

/**
 * Whether the include is of a generated header that may declare the name, or include the header that does. Generators
 * such as `uic` and `protoc` write only the names and includes that their input spells.
 */
export function mayBeGeneratedInto(
  { files, graph }: Project,
  { resolution }: Inclusion,
  { name, path }: Declared,
  isMacro: boolean,
): boolean {
  if (resolution.kind !== "external" || resolution.supplies === "system") return false;
  if (resolution.supplies !== "anything") return isMacro;
  if (!resolution.generatedFrom) return true;
  return resolution.generatedFrom.some((input) => {
    const text = files.text(input);
    const headers = Array.from(text.matchAll(/[\w./-]+\.h\w*\b/g), ([spelling]) => files.named(basename(spelling)));
    return new RegExp(`\\b${name.replaceAll("$", "\\$")}\\b`).test(text) || headers.flat().some(graph.leadsTo([path]));
  });
}
