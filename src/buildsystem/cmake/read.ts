// Reads a CMake project without running CMake.
import type { Platform } from "../../toolchain/platforms.js";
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
import { Interpreter } from "./interpreter.js";
import { type Handler, State } from "./state.js";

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
    draft.platform = platformOf(state);
    generateTargets(draft, state.project);
  });
}

function platformOf(state: State): Platform {
  const system = textOf(state.get("CMAKE_SYSTEM_NAME"));
  if (system === "Windows") return "windows";
  if (system === "Darwin" || system === "iOS") return "macos";
  const usesBoardKit = state.draft
    .open(state.draft.entry)
    ?.text.match(/IDF_PATH|pico_sdk_init|find_package\(Zephyr|arm-none-eabi/);
  return system.startsWith("Generic") || usesBoardKit ? "embedded" : "linux";
}
