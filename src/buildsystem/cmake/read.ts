// Reads a CMake project without running CMake.
import { platformOfCMakeProject } from "../../toolchain/index.js";
import { BuildModelBuilder } from "../build-model-builder.js";
import { literal, textOf } from "../conditional-text.js";
import type { FileTree } from "../file-tree.js";
import type { BuildSystem } from "../model.js";
import { ALWAYS } from "../presence-condition.js";
import { assignmentCommands } from "./commands/assignments.js";
import { fileCommands } from "./commands/files.js";
import { folderCommands, runFolder, skipUnnamedFolders } from "./commands/folders.js";
import { listCommands } from "./commands/list.js";
import { probeCommands } from "./commands/probes.js";
import { propertyCommands } from "./commands/properties.js";
import { stringCommands } from "./commands/string.js";
import { targetCommands } from "./commands/targets.js";
import { generateTargets } from "./generate.js";
import type { CommandHandler } from "./handler.js";
import { Interpreter } from "./interpreter.js";
import { CMakeState } from "./state.js";

export function readCMake(tree: FileTree, entry: string): BuildSystem {
  const builder = new BuildModelBuilder(tree, "cmake", entry);
  return builder.build(() => {
    const state = new CMakeState(builder);
    const handlers = new Map<string, CommandHandler>();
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
    builder.detectedPlatform = platformOfCMakeProject(systemName, builder.open(entry)?.text ?? "");
    builder.position = undefined;
    skipUnnamedFolders(state);
    generateTargets(builder, state.project);
  });
}
