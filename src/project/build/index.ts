import { readCMake } from "./cmake/read.js";
import { FileTree } from "./file-tree.js";
import { readMake } from "./make/read.js";
import type { BuildEditor, BuildInput, BuildSystem } from "./model.js";

export function readBuildSystems(input: BuildInput): BuildSystem[] {
  const tree = new FileTree(input);
  const systems = [];
  if (input.has("CMakeLists.txt")) systems.push(readCMake(tree, "CMakeLists.txt"));
  if (input.has("Makefile")) systems.push(readMake(tree, "Makefile"));
  return systems;
}

export const isBuildFile = (path: string): boolean => /(^|\/)(CMakeLists\.txt|Makefile)$|\.(cmake|mk)$/.test(path);

export function buildEditor(input: BuildInput): BuildEditor {
  const none = (): undefined => void input;
  return { addSource: none, removeSource: none, renameSource: none, addLibrary: none, moveLinkLast: none };
}
