// Where the configuration may sit. This file loads no library, so a repository without one pays for none.
import type { Tree } from "../sources/tree.js";

/** The first of these that exists is read, and the others are not. */
export const CONFIG_PATHS: readonly string[] = [".headerbot", ".github/.headerbot", ".github/headerbot"].flatMap(
  (stem) => [`${stem}.yml`, `${stem}.yaml`],
);

export const configPathIn = (tree: Tree): string | undefined =>
  CONFIG_PATHS.find((path) => (tree.get(path)?.kind ?? "submodule") !== "submodule");
