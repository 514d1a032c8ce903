// The CMake commands that probe the machine, such as `find_package` and `check_include_file`. Nothing is run, so a
// result is unknown unless the platform's table has it.
import { type ConditionalText, EXTERNAL, literal, textOf, under, UNKNOWN } from "../../conditional-text.js";
import { isSource } from "../../file-types.js";
import { inRepository, ROOT } from "../../paths.js";
import { ALWAYS } from "../../presence-condition.js";
import { type ExpandedArg, hasKeyword, items, textAt, valueAfter, valueAt } from "../arguments.js";
import type { CommandHandler, CommandHandlers } from "../handler.js";
import type { CommandInvocation } from "../parse.js";
import type { CMakeState } from "../state.js";

/** The `check_<name>` commands whose last argument is the variable for the result. */
const RESULT_IS_LAST =
  "c_compiler_flag cxx_compiler_flag compiler_flag linker_flag symbol_exists cxx_symbol_exists function_exists library_exists " +
  "variable_exists c_source_compiles cxx_source_compiles source_compiles c_source_runs cxx_source_runs source_runs " +
  "struct_has_member prototype_definition";

export const probeCommands: CommandHandlers = {
  find_package: (state, args) => findPackage(state, args),
  find_dependency: (state, args) => findPackage(state, args),
  pkg_check_modules: (state, args) => findPackage(state, args),
  pkg_search_module: (state, args) => findPackage(state, args),
  find_library: findFile,
  find_path: findFile,
  find_file: findFile,
  find_program: findFile,
  try_compile: tryBuild,
  try_run: tryBuild,
  ...Object.fromEntries(RESULT_IS_LAST.split(" ").map((name) => [`check_${name}`, probe(-1)])),
  check_include_file: probe(1),
  check_include_files: probe(1),
  check_include_file_cxx: probe(1),
  check_type_size(state, args) {
    for (const prefix of ["", "HAVE_"]) setResult(state, prefix + textAt(args, 1), EXTERNAL);
  },
  test_big_endian(state, args) {
    const { platform } = state;
    setResult(state, textAt(args, 0), platform ? (platform.isBigEndian ? "1" : "0") : EXTERNAL);
  },
  check_ipo_supported: (state, args) => setOutputs(state, args, EXTERNAL),
  cmake_host_system_information: (state, args) => setOutputs(state, args, EXTERNAL),
  processorcount: probe(0),
  site_name: probe(0),
  execute_process(state, args) {
    const words = items(args).map(({ text }) => text);
    const program = textOf(valueAfter(args, "COMMAND") ?? []);
    const isGit = words.some((word) => /^(describe|rev-parse|log|--version|-dumpversion)$/.test(word));
    setOutputs(state, args, isGit || QUERIES_HOST.test(program) ? EXTERNAL : UNKNOWN);
  },
};

function findPackage(state: CMakeState, args: readonly ExpandedArg[], name = textAt(args, 0)): void {
  if (name === "Threads" && state.platform) {
    for (const [variable, text] of Object.entries(state.platform.threadsVariables)) state.set(variable, literal(text));
    return;
  }
  state.packages.add(name.toLowerCase());
  const found = hasKeyword(args, "REQUIRED") ? ALWAYS : state.builder.branches.unknown(`${name}_FOUND`);
  for (const spelling of [name, name.toUpperCase()]) state.set(`${spelling}_FOUND`, under(literal("TRUE"), found));
}

/** Handles `find_library` and the like. A search that is given a folder of the repository may find a file there. */
function findFile(state: CMakeState, args: readonly ExpandedArg[], command: CommandInvocation): void {
  const [, ...words] = items(args).map(({ text }) => text);
  const name = words.find((word) => word !== "NAMES") ?? "";
  const isOwn = (word: string): boolean =>
    word.startsWith(ROOT) || state.builder.tree.isFolder(inRepository(state.inSource(word)) ?? "/");
  const placeholder = command.name !== "find_program" && words.slice(1).some(isOwn) ? UNKNOWN : EXTERNAL;
  const systemLibrary = command.name === "find_library" ? state.platform?.libraryPaths.get(name) : undefined;
  setResult(state, textAt(args, 0), systemLibrary ?? placeholder);
}

/** Caches the result of a probe. CMake skips a probe whose variable is already cached, for example by an option. */
function setResult(state: CMakeState, name: string, text: string): void {
  state.cache.set(name, literal(text), state.when.unless(state.cache.get(name).defined));
}

/**
 * The text of an argument that may be a keyword, or `""` if it has several pieces. A probe's flags and code often
 * depend on all earlier probes, so listing their alternatives would be expensive and of no use.
 */
const keywordIn = (value: ConditionalText): string => (value.length === 1 ? value[0]!.text : "");

/** A handler for a probe whose result variable is the argument at `index`. */
function probe(index: number): CommandHandler {
  return (state, args) => {
    const positional = args.findIndex(({ value }) =>
      /^(FAIL_REGEX|LANGUAGE|SRC_EXT|BUILTIN_TYPES_ONLY)$/.test(keywordIn(value)),
    );
    setResult(state, textAt(positional > 0 ? args.slice(0, positional) : args, index), EXTERNAL);
  };
}

function setOutputs(state: CMakeState, args: readonly ExpandedArg[], text: string): void {
  args.forEach(({ value }, index) => {
    if (/^(\w+_VARIABLE|RESULT|OUTPUT)$/.test(keywordIn(value))) state.assign(valueAt(args, index + 1), literal(text));
  });
}

function tryBuild(state: CMakeState, args: readonly ExpandedArg[], { at, name }: CommandInvocation): void {
  for (const { value } of args.slice(0, name === "try_run" ? 2 : 1)) setResult(state, textOf(value), EXTERNAL);
  setOutputs(state, args, EXTERNAL);
  const tried = state.when.and(state.builder.branches.unknown(name));
  for (const word of items(args.filter(({ value }) => value.some(({ text }) => isSource(text))))) {
    const path = inRepository(word.text);
    if (path && isSource(path) && state.builder.tree.has(path)) state.builder.addListing(path, word.at ?? at, tried);
  }
}

/** Programs that print facts about the machine or a version. Their output names no source or folder of the project. */
const QUERIES_HOST = /(^|\/)(git|uname|date|getconf|nproc|hostname|cc|c\+\+|[\w-]*-config)$/;
