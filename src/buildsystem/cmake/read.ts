// Reads a CMake project without running CMake.
import { platformOfCMakeProject } from "../../toolchain/platform-detection.js";
import { Draft } from "../draft.js";
import type { FileTree } from "../file-tree.js";
import { ALWAYS } from "../guard.js";
import type { BuildSystem } from "../model.js";
import { literal, textOf } from "../value.js";
import { assignmentCommands } from "./commands/assignments.js";
import { fileCommands } from "./commands/files.js";
import { folderCommands, runFolder } from "./commands/folders.js";
import { listCommands } from "./commands/list.js";
import { probeCommands } from "./commands/probes.js";
import { propertyCommands } from "./commands/properties.js";
import { stringCommands } from "./commands/string.js";
import { targetCommands } from "./commands/targets.js";
import { generateTargets } from "./generate.js";
import type { Handler } from "./handler.js";
import { Interpreter } from "./interpreter.js";
import { State } from "./state.js";

export function readCMake(tree: FileTree, entry: string): BuildSystem {
  const draft = new Draft(tree, "cmake", entry);
  return draft.complete(() => {
    const state = new State(draft);
    const handlers = new Map<string, Handler>();
    const interpreter = new Interpreter(state, handlers);
    const groups = [
      assignmentCommands(interpreter),
      folderCommands(interpreter),
      fileCommands,
      listCommands,
      probeCommands,
      propertyCommands,
      stringCommands,
      targetCommands,
    ];
    for (const [name, handler] of groups.flatMap((group) => Object.entries(group))) handlers.set(name, handler);
    for (const owner of ["CMAKE", "PROJECT"]) {
      state.scope.set(`${owner}_SOURCE_DIR`, literal(state.folder.source), ALWAYS);
      state.scope.set(`${owner}_BINARY_DIR`, literal(state.folder.binary), ALWAYS);
    }
    runFolder(interpreter, state.folder);
    const systemName = textOf(state.get("CMAKE_SYSTEM_NAME"));
    draft.detectedPlatform = platformOfCMakeProject(systemName, draft.open(entry)?.text ?? "");
    generateTargets(draft, state.project);
  });
}
