// The CMake commands that bring in other files, such as `project`, `include` and `add_subdirectory`.
import { basename, dirname } from "../../../base/paths.js";
import type { BuildFileSpan } from "../../build-file.js";
import { type ConditionalText, EXTERNAL, isKnown, literal, textOf, UNKNOWN } from "../../conditional-text.js";
import { absolute, child, inRepository, isAbsolute, isInBuildFolder } from "../../paths.js";
import { ALWAYS, mayBeActive } from "../../presence-condition.js";
import { concatLists, elements, hasKeyword, items, textAt, valueAfter, valueAt } from "../arguments.js";
import { whereOn } from "../condition.js";
import type { CommandHandler, CommandHandlers, CommandRunner } from "../handler.js";
import type { CMakeDirectory } from "../project.js";
import type { CMakeState } from "../state.js";
import { assumeAnyFlags, skipCode } from "../unread-code.js";
import { declareOption } from "./assignments.js";

export const folderCommands = (runner: CommandRunner): CommandHandlers => ({
  project(state, args, { at }) {
    const name = textAt(args, 0);
    const isTop = state.folder.source === textOf(state.get("CMAKE_SOURCE_DIR"));
    const version = textOf(valueAfter(args, "VERSION") ?? []);
    const part = (index: number): string => (isKnown(version) ? (version.split(".")[index] ?? "") : EXTERNAL);
    const facts = {
      SOURCE_DIR: state.folder.source,
      BINARY_DIR: state.folder.binary,
      IS_TOP_LEVEL: isTop ? "ON" : "OFF",
      VERSION: version,
      VERSION_MAJOR: part(0),
      VERSION_MINOR: part(1),
      VERSION_PATCH: part(2),
    };
    for (const [suffix, text] of Object.entries(facts)) {
      state.set(`PROJECT_${suffix}`, literal(text));
      state.cache.set(`${name}_${suffix}`, literal(text), state.when);
      if (isTop) state.set(`CMAKE_PROJECT_${suffix}`, literal(text));
    }
    state.set("PROJECT_NAME", literal(name));
    if (!isTop) return;
    state.set("CMAKE_PROJECT_NAME", literal(name));
    const toolchain = textOf(state.get("CMAKE_TOOLCHAIN_FILE"));
    if (toolchain !== "" && isKnown(toolchain)) include(runner, toolchain, false, at);
  },
  include(state, args, { at }) {
    state.forEachText(valueAt(args, 0), (name) => include(runner, name, hasKeyword(args, "OPTIONAL"), at));
    state.assign(valueAfter(args, "RESULT_VARIABLE") ?? [], literal(EXTERNAL));
  },
  include_guard(state, args, { at }) {
    const scope = args.length > 0 ? state.cache : state.scope;
    const name = `included ${at.file.path}`;
    const { defined } = scope.get(name);
    scope.set(name, [], state.when);
    state.within(defined, () => runner.runReturn());
  },
  add_subdirectory(state, args, { at }) {
    const binary = textAt(args, 1).replace(/^(EXCLUDE_FROM_ALL|SYSTEM)$/, "");
    state.forEachText(valueAt(args, 0), (folder) =>
      addFolder(runner, folder, binary, at, hasKeyword(args, "EXCLUDE_FROM_ALL")),
    );
  },
  subdirs(state, args, { at }) {
    for (const { text, when } of items(args)) state.within(when, () => addFolder(runner, text, "", at));
  },
  cmake_language(state, args, command) {
    const call = args.findIndex(({ value }) => textOf(value) === "CALL");
    if (call >= 0) runner.invoke(textAt(args, call + 1).toLowerCase(), args.slice(call + 2), command);
    else if (textAt(args, 0) === "EVAL") skipCode(state, command.at, "evaluates code that it puts together");
  },
  fetchcontent_declare: fetchContent,
  fetchcontent_populate: fetchContent,
  fetchcontent_makeavailable: fetchContent,
  fetchcontent_getproperties: fetchContent,
});

/** Modules that come with CMake or a test framework, and set nothing that affects the model. */
const STANDARD_MODULE =
  /^(Check|CMake|CPack|CTest|Test[A-Z]|Use[A-Z]|(GNUInstallDirs|FetchContent|ExternalProject|FeatureSummary|GenerateExportHeader|GoogleTest|InstallRequiredSystemLibraries|ProcessorCount|WriteCompilerDetectionHeader|SelectLibraryConfigurations|BundleUtilities|AddFileDependencies|ExternalData|GetPrerequisites|WriteBasicConfigVersionFile|Catch|doctest|FindPackage\w+)$)/;

/** Files that a package manager or an earlier step writes in order to say where outside packages are. */
const DESCRIBES_PACKAGES = /conan|vcpkg|hunter|^cpm|toolchain|(paths|version)\.cmake$/i;

const fetchContent: CommandHandler = (state, args) => {
  state.packages.add(textAt(args, 0).toLowerCase());
  state.unreadTargets = state.unreadTargets.or(state.when);
  const source = inRepository(textOf(valueAfter(args, "SOURCE_DIR") ?? []));
  if (source !== undefined && state.builder.tree.isFolder(source)) state.builder.markUnread(source);
};

function include(runner: CommandRunner, name: string, optional: boolean, at: BuildFileSpan): void {
  const { state } = runner;
  const isModule = !isAbsolute(name) && !name.endsWith(".cmake");
  const searched = isModule ? elements(state.get("CMAKE_MODULE_PATH")).map(({ text }) => `${text}/${name}.cmake`) : [];
  const candidates = [...searched, name].map((path) => inRepository(state.inSource(path)));
  const file = state.builder.open(candidates.find((path) => path !== undefined && state.builder.tree.has(path)));
  if (file) return runner.runFile(file);
  if (name === "CTest") declareOption(state, "BUILD_TESTING", literal("ON"));
  else if (isModule && /^Find(?!Package)/.test(name)) state.packages.add(name.slice("Find".length).toLowerCase());
  else if (isModule && STANDARD_MODULE.test(name)) return;
  else if (state.mayBeActive && (!optional || !isKnown(name) || isWrittenByBuild(state, name))) {
    const cause = isKnown(basename(name))
      ? `includes ${basename(name)}, which is not in the repository`
      : "includes a file whose name is not known";
    const path = inRepository(state.inSource(name));
    const isOutside =
      !name.includes(UNKNOWN) &&
      (isModule ||
        path === undefined ||
        state.builder.tree.inSubmodule(path) ||
        DESCRIBES_PACKAGES.test(basename(name)));
    if (!isOutside) return skipCode(state, at, cause);
    assumeAnyFlags(state);
    state.builder.skipStatement(at, cause, { folder: state.currentFolder });
  }
}

const isWrittenByBuild = (state: CMakeState, name: string): boolean =>
  isInBuildFolder(name) || state.builder.isGenerated(inRepository(state.inSource(name)) ?? "");

function addFolder(runner: CommandRunner, written: string, binary: string, at: BuildFileSpan, excluded = false): void {
  const { state } = runner;
  const source = state.inSource(written);
  const path = isKnown(source) ? inRepository(source) : undefined;
  const file = path === undefined ? undefined : state.builder.open(child(path, "CMakeLists.txt"));
  if (!file) {
    state.unreadTargets = state.unreadTargets.or(state.when);
    if (source.includes(UNKNOWN)) state.unnamedFolders.push({ text: source, when: state.when, at });
    return;
  }
  const parent = state.folder;
  const below = source.startsWith(`${parent.source}/`) ? source.slice(parent.source.length + 1) : basename(source);
  const folder = { source, binary: state.inBinary(binary || below), properties: parent.properties.copy(), targets: [] };
  if (excluded) folder.properties.set("EXCLUDE_FROM_ALL", literal("ON"), ALWAYS);
  const policy = state.policyVersion;
  runner.inNewScope(() => runFolder(runner, folder));
  [state.folder, state.policyVersion] = [parent, policy];
}

/** Marks the folders that an `add_subdirectory` of an unknown name may add: those whose CMakeLists.txt was not read. */
export function skipUnnamedFolders({ builder, unnamedFolders }: CMakeState): void {
  const unread = builder.tree.filesNamed("CMakeLists.txt").filter((path) => !builder.hasOpened(path));
  for (const word of unnamedFolders) {
    const start = word.text.split(UNKNOWN)[0]!;
    builder.budget.spend(unread.length);
    for (const path of unread.filter((each) => absolute(each).startsWith(start))) {
      if (mayBeActive(word)) builder.skipFolder(word.at!, "adds a folder whose name is not known", dirname(path));
      else builder.markUnread(dirname(path));
    }
  }
}

export function runFolder(runner: CommandRunner, folder: CMakeDirectory): void {
  const { state } = runner;
  state.folder = folder;
  state.scope.set("CMAKE_CURRENT_SOURCE_DIR", literal(folder.source), ALWAYS);
  state.scope.set("CMAKE_CURRENT_BINARY_DIR", literal(folder.binary), ALWAYS);
  const file = state.builder.open(child(state.currentFolder, "CMakeLists.txt"));
  if (file) runner.runFile(file);
  applyFolderSettings(state);
}

/**
 * Copies settings such as `CMAKE_C_FLAGS` to the folder's targets, as properties whose names start with `folder `.
 * CMake uses the value that they have at the end of the folder, even for targets that were declared earlier.
 */
function applyFolderSettings(state: CMakeState): void {
  const { folder } = state;
  const buildType = textOf(state.get("CMAKE_BUILD_TYPE")).toUpperCase();
  const flags = (name: string): ConditionalText =>
    concatLists(
      state.get(name),
      isKnown(buildType) ? state.get(`${name}_${buildType}`) : literal(`-DNDEBUG=${EXTERNAL}`),
    );
  for (const { target, when } of folder.targets) {
    state.within(when, () => {
      const set = (name: string, value: ConditionalText): void =>
        target.properties.append(`folder ${name}`, value, state.when);
      set("BUILD_TYPE", literal(buildType));
      set("C_FLAGS", flags("CMAKE_C_FLAGS"));
      set("CXX_FLAGS", flags("CMAKE_CXX_FLAGS"));
      set("LINKER_FLAGS", flags(target.kind === "executable" ? "CMAKE_EXE_LINKER_FLAGS" : "CMAKE_SHARED_LINKER_FLAGS"));
      set("LIBRARIES", concatLists(state.get("CMAKE_C_STANDARD_LIBRARIES"), state.get("CMAKE_CXX_STANDARD_LIBRARIES")));
      set("DEFINITIONS", folder.properties.get("COMPILE_DEFINITIONS"));
      set("OPTIONS", folder.properties.get("DEFINITIONS"));
      const current = literal(`${folder.binary};${folder.source}`);
      state.within(whereOn(state, "CMAKE_INCLUDE_CURRENT_DIR"), () => set("INCLUDES", current));
      state.within(whereOn(state, "CMAKE_INCLUDE_CURRENT_DIR_IN_INTERFACE"), () =>
        target.properties.append("INTERFACE_INCLUDE_DIRECTORIES", current, state.when),
      );
    });
  }
}
