// The CMake commands that declare targets and say how they are compiled and linked.
import type { BuildFileSpan } from "../../build-file.js";
import { type ConditionalText, literal, UNKNOWN, type Word } from "../../conditional-text.js";
import { isAbsolute } from "../../paths.js";
import { ALWAYS, anyOf, NEVER } from "../../presence-condition.js";
import {
  type ExpandedArg,
  hasKeyword,
  items,
  joinArgs,
  KeywordArguments,
  listOf,
  textAt,
  unclosedExpressions,
  valueAt,
} from "../arguments.js";
import { whereOn } from "../condition.js";
import type { CommandHandler, CommandHandlers } from "../handler.js";
import { DeclaredTarget } from "../project.js";
import type { CMakeState } from "../state.js";
import { listPossibleSources } from "../unknown-commands.js";
import { addUnknownFlags, UNREAD_SOURCES } from "../unread-code.js";

export const targetCommands: CommandHandlers = {
  add_executable: (state, args, { at }) => addTarget(state, args, at, true),
  add_library: (state, args, { at }) => addTarget(state, args, at, false),
  qt_add_executable: (state, args, { at }) => addTarget(state, args, at, true),
  qt_add_library: (state, args, { at }) => addTarget(state, args, at, false),
  qt6_add_executable: (state, args, { at }) => addTarget(state, args, at, true),
  qt6_add_library: (state, args, { at }) => addTarget(state, args, at, false),
  target_sources(state, args, command) {
    const { entries } = new KeywordArguments(items(args), {
      single: ["FILE_SET", "TYPE"],
      multiple: ["BASE_DIRS", "FILES", "PUBLIC", "PRIVATE", "INTERFACE"],
    });
    if (state.project.find(textAt(args, 0)).length === 0) listPossibleSources(state, items(args.slice(1)), command);
    usage("SOURCES", inSource)(state, args, command);
    if (!hasKeyword(args, "FILE_SET")) return;
    const bases = entries.filter(({ keyword }) => keyword === "BASE_DIRS").map(({ word }) => word);
    const folders = listOf(inSource(state, bases.length > 0 ? bases : literal(".")));
    forTargets(state, valueAt(args, 0), ({ properties }) => {
      for (const prefix of ["", "INTERFACE_"]) properties.append(`${prefix}INCLUDE_DIRECTORIES`, folders, state.when);
    });
  },
  target_include_directories(state, args, command) {
    for (const property of includeProperties(args)) usage(property, inSource)(state, args, command);
  },
  target_compile_definitions: usage("COMPILE_DEFINITIONS"),
  target_compile_options: usage("COMPILE_OPTIONS"),
  target_compile_features: usage("COMPILE_FEATURES"),
  target_precompile_headers: usage("PRECOMPILE_HEADERS", inSource),
  target_link_options: usage("LINK_OPTIONS"),
  target_link_libraries: usage("LINK_LIBRARIES", (_, words) =>
    words.filter((word, index) => word.text !== "debug" && words[index - 1]?.text !== "debug"),
  ),
  include_directories(state, args) {
    const folders = listOf(
      inSource(
        state,
        items(args).filter(({ text }) => !IGNORED_WORDS.test(text)),
      ),
    );
    for (const { properties } of [state.folder, ...state.folder.targets.map(({ target }) => target)]) {
      for (const property of includeProperties(args)) {
        if (hasKeyword(args, "BEFORE")) properties.prepend(property, folders, state.when);
        else properties.append(property, folders, state.when);
      }
    }
  },
  add_definitions: folderSetting("DEFINITIONS"),
  remove_definitions(state, args) {
    const undone = items(args).map((word) => ({ ...word, text: word.text.replace(/^-D(\w+).*/, "-U$1") }));
    state.folder.properties.append(
      "DEFINITIONS",
      listOf(undone.filter(({ text }) => text.startsWith("-U"))),
      state.when,
    );
  },
  add_compile_definitions: folderSetting("COMPILE_DEFINITIONS"),
  add_compile_options: folderSetting("COMPILE_OPTIONS"),
  add_link_options: folderSetting("LINK_OPTIONS"),
  link_libraries: folderSetting("LINK_LIBRARIES"),
};

const LIBRARY_KINDS = {
  STATIC: "static",
  SHARED: "shared",
  MODULE: "module",
  OBJECT: "objects",
  INTERFACE: "interface",
} as const;
const TARGET_FLAGS = [
  ...Object.keys(LIBRARY_KINDS),
  "UNKNOWN",
  "IMPORTED",
  "GLOBAL",
  "WIN32",
  "MACOSX_BUNDLE",
  "MANUAL_FINALIZATION",
  "EXCLUDE_FROM_ALL",
];
/** The properties that a new target takes from the variable `CMAKE_<name>`. */
const FROM_VARIABLES = [
  "C_STANDARD",
  "CXX_STANDARD",
  "AUTOMOC",
  "AUTOUIC",
  "UNITY_BUILD",
  "INTERPROCEDURAL_OPTIMIZATION",
];
/** The properties that a new target takes from its directory. */
const FROM_FOLDER = [
  "INCLUDE_DIRECTORIES",
  "SYSTEM_INCLUDE_DIRECTORIES",
  "COMPILE_OPTIONS",
  "LINK_OPTIONS",
  "LINK_LIBRARIES",
  "EXCLUDE_FROM_ALL",
];

const OWN = ["", "PRIVATE", "PUBLIC", "LINK_PRIVATE", "LINK_PUBLIC"];
const PASSED_ON = ["", "INTERFACE", "PUBLIC", "LINK_PUBLIC", "LINK_INTERFACE_LIBRARIES"];
const USAGE = {
  multiple: [...new Set([...OWN, ...PASSED_ON]), "REUSE_FROM"].filter((keyword) => keyword !== ""),
};
const IGNORED_WORDS = /^(SYSTEM|BEFORE|AFTER|general|optimized)$/;

/** Makes paths absolute against the current source folder, except inside generator expressions. */
export function inSource(state: CMakeState, words: readonly Word[]): Word[] {
  let depth = 0;
  return words.map((word) => {
    const { text } = word;
    const keep =
      depth > 0 || text.startsWith("$<") || text.startsWith(UNKNOWN) || isAbsolute(text) || /^[<"]/.test(text);
    depth = Math.max(0, depth + unclosedExpressions(text));
    return keep ? word : { ...word, text: `${state.folder.source}/${text}` };
  });
}

export function forTargets(state: CMakeState, name: ConditionalText, run: (target: DeclaredTarget) => void): void {
  state.forEachText(name, (text) => {
    if (text.includes(UNKNOWN)) {
      // An unknown name may be the name of any target in this folder.
      const maybe = state.builder.branches.unknown("a target whose name is not known");
      if (!state.project.targets.has(text))
        for (const { target } of state.folder.targets) state.within(maybe, () => run(target));
    }
    for (const { target } of state.project.find(text)) run(target);
  });
}

const includeProperties = (args: readonly ExpandedArg[]): string[] =>
  hasKeyword(args, "SYSTEM") ? ["INCLUDE_DIRECTORIES", "SYSTEM_INCLUDE_DIRECTORIES"] : ["INCLUDE_DIRECTORIES"];

function folderSetting(property: string): CommandHandler {
  return (state, args) => state.folder.properties.append(property, joinArgs(args), state.when);
}

function usage(
  property: string,
  prepare: (state: CMakeState, words: Word[]) => Word[] = (_, words) => words,
): CommandHandler {
  return (state, args) => {
    const sections = new KeywordArguments(
      items(args.slice(1)).filter(({ text }) => !IGNORED_WORDS.test(text)),
      USAGE,
    );
    const [own, passedOn] = [OWN, PASSED_ON].map((keywords) => listOf(prepare(state, sections.get(...keywords))));
    const reused = sections.get("REUSE_FROM").flatMap(({ text }) => state.project.find(text));
    forTargets(state, valueAt(args, 0), ({ properties }) => {
      if (hasKeyword(args, "BEFORE")) properties.prepend(property, own!, state.when);
      else properties.append(property, own!, state.when);
      properties.append(`INTERFACE_${property}`, passedOn!, state.when);
      for (const { target } of reused) properties.append(property, target.properties.get(property), state.when);
    });
  };
}

function addTarget(state: CMakeState, args: readonly ExpandedArg[], command: BuildFileSpan, executable: boolean): void {
  const sections = new KeywordArguments(items(args.slice(1)), { flags: TARGET_FLAGS, single: ["ALIAS"] });
  state.forEachText(valueAt(args, 0), (name, at = command) => {
    for (const { text, when } of sections.get("ALIAS")) state.project.addAlias(name, text, state.when.and(when));
    if (sections.has("ALIAS") !== NEVER) return;
    const target = state.project.targets.get(name) ?? new DeclaredTarget(name, at, state.folder);
    state.project.targets.set(name, target);
    if (state.when.truth > target.when.truth) [target.at, target.folder] = [at, state.folder];
    target.when = target.when.or(state.when);
    state.folder.targets.push({ target, when: state.when });
    for (const { kind, when } of kindsOf(state, sections, executable))
      target.kinds.push({ kind, when: state.when.and(when) });
    const { properties } = target;
    for (const property of FROM_VARIABLES) properties.set(property, state.get(`CMAKE_${property}`), state.when);
    for (const property of FROM_FOLDER) properties.append(property, state.folder.properties.get(property), state.when);
    properties.set("EXCLUDE_FROM_ALL", literal("ON"), state.when.and(sections.has("EXCLUDE_FROM_ALL")));
    properties.append("SOURCES", listOf(inSource(state, sections.get(""))), state.when);
    // An included file that was not read may have added any flag or library for this folder.
    addUnknownFlags(target, state.when.and(state.unreadCode));
    properties.append(UNREAD_SOURCES, literal(UNKNOWN), state.when.and(state.unreadProjectCode));
  });
}

function kindsOf(state: CMakeState, sections: KeywordArguments, executable: boolean): DeclaredTarget["kinds"] {
  const imported = sections.has("IMPORTED");
  const named = Object.entries(LIBRARY_KINDS).map(([keyword, kind]) => ({
    kind,
    when: sections.has(keyword),
  }));
  const unnamed = anyOf(named).not();
  const shared = whereOn(state, "BUILD_SHARED_LIBS");
  const kinds: DeclaredTarget["kinds"] = executable
    ? [{ kind: "executable", when: ALWAYS }]
    : [...named, { kind: "shared", when: unnamed.and(shared) }, { kind: "static", when: unnamed.unless(shared) }];
  return [
    ...kinds.map(({ kind, when }) => ({ kind, when: when.unless(imported) })),
    { kind: "imported" as const, when: imported },
  ].filter(({ when }) => when !== NEVER);
}
