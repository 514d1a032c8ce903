// The CMake commands that look for files, take paths apart or write files.
import { basename, dirname, stem } from "../../../base/paths.js";
import { asPattern, type BuildFileSpan } from "../../build-file.js";
import { EXTERNAL, isKnown, literal, placeholderFor, textOf, UNKNOWN, type Word } from "../../conditional-text.js";
import { hasWildcard, nameMatcher } from "../../file-tree.js";
import { isHeader, isSource } from "../../file-types.js";
import { absolute, extensionOf, inRepository, isInBuildFolder, resolve } from "../../paths.js";
import { ALWAYS } from "../../presence-condition.js";
import {
  concatLists,
  type ExpandedArg,
  hasKeyword,
  items,
  KeywordArguments,
  listOf,
  textAt,
  valueAfter,
  valueAt,
} from "../arguments.js";
import type { CommandHandlers } from "../handler.js";
import { findMatches } from "../regex.js";
import type { CMakeState } from "../state.js";
import { rewrite } from "./string.js";
import { posix } from "node:path";

export const fileCommands: CommandHandlers = {
  file(state, [first, ...args], { at }) {
    const action = textOf(first?.value ?? []);
    const output = (index: number, path: ExpandedArg | undefined, change: (text: string) => string): void =>
      state.assign(valueAt(args, index), rewrite(path?.value ?? [], [], change));
    if (action.startsWith("GLOB")) return glob(state, args, action === "GLOB_RECURSE", at);
    switch (action) {
      case "READ":
      case "STRINGS":
        return state.assign(valueAt(args, 1), readFile(state, action, args));
      case "RELATIVE_PATH":
        return output(0, args[2], (path) => relative(textAt(args, 1), path));
      case "TO_CMAKE_PATH":
      case "TO_NATIVE_PATH":
        return output(1, args[0], (path) => path);
      case "REAL_PATH":
        return output(1, args[0], (path) => state.inSource(path));
      case "WRITE":
      case "APPEND":
      case "TOUCH":
        return state.builder.addGenerated(state.inSource(textAt(args, 0)));
      case "GENERATE":
      case "CONFIGURE":
        return state.builder.addGenerated(state.inBinary(textAt(args, 1)));
      case "COPY_FILE":
        return state.builder.addGenerated(state.inBinary(textAt(args, 1)), state.inSource(textAt(args, 0)));
      case "COPY":
      case "INSTALL":
      case "CREATE_LINK":
        return noteCopies(state, items(args));
      default:
        if (/^(SIZE|TIMESTAMP|READ_SYMLINK|MD5|SHA\w+)$/.test(action)) state.assign(valueAt(args, 1), literal(UNKNOWN));
    }
  },
  aux_source_directory(state, args, { at }) {
    const written = textAt(args, 0);
    const folder = isKnown(written) ? inRepository(state.inSource(written)) : undefined;
    const found =
      folder === undefined
        ? [UNKNOWN]
        : state.builder.tree.filesIn(folder).filter((path) => isSource(path) && !/\.(s|asm)$/i.test(path));
    const span = asPattern(valueAt(args, 0).at(-1)?.at ?? at);
    const words = found.toSorted().map((path) => ({ text: `${written}/${basename(path)}`, when: ALWAYS, at: span }));
    state.assign(valueAt(args, 1), concatLists(state.get(textAt(args, 1)), listOf(words)));
  },
  get_filename_component(state, args) {
    const mode = textAt(args, 2);
    const base = state.inSource(textOf(valueAfter(args, "BASE_DIR") ?? []));
    const part = mode === "ABSOLUTE" || mode === "REALPATH" ? (path: string) => resolve(base, path) : partOf(mode);
    state.assign(valueAt(args, 0), rewrite(valueAt(args, 1), [], part));
  },
  cmake_path(state, args) {
    const action = textAt(args, 0);
    const path = state.get(textAt(args, 1));
    const output = valueAfter(args, "OUTPUT_VARIABLE") ?? valueAt(args, 1);
    const base = state.inSource(textOf(valueAfter(args, "BASE_DIRECTORY") ?? []));
    if (action === "GET") {
      const mode = textAt(args, 2);
      state.assign(
        valueAt(args, -1),
        rewrite(path, [], partOf(hasKeyword(args, "LAST_ONLY") ? (mode === "STEM" ? "NAME_WLE" : "LAST_EXT") : mode)),
      );
    } else if (action === "SET") state.assign(output, valueAt(args, -1));
    else if (action === "ABSOLUTE_PATH")
      state.assign(
        output,
        rewrite(path, [], (text) => resolve(base, text)),
      );
    else if (action === "RELATIVE_PATH")
      state.assign(
        output,
        rewrite(path, [], (text) => relative(base, text)),
      );
    else if (action === "NORMAL_PATH")
      state.assign(
        output,
        rewrite(path, [], (text) => posix.normalize(text)),
      );
    else
      state.assign(
        /^(HAS_|IS_|COMPARE|CONVERT|NATIVE|HASH)/.test(action) ? valueAt(args, -1) : output,
        literal(UNKNOWN),
      );
  },
  configure_file(state, args) {
    const template = state.inSource(textAt(args, 0));
    state.forEachText(valueAt(args, 1), (written) => {
      const output = state.inBinary(written);
      state.builder.addGenerated(extensionOf(output) === "" ? `${output}/${basename(template)}` : output, template);
      if (!isKnown(output)) noteCopies(state, literal(template));
    });
  },
  generate_export_header(state, args) {
    const base = textOf(valueAfter(args, "BASE_NAME") ?? valueAt(args, 0)).toLowerCase();
    state.builder.addGenerated(
      state.inBinary(textOf(valueAfter(args, "EXPORT_FILE_NAME") ?? literal(`${base}_export.h`))),
    );
  },
  add_custom_command: readCustomCommand,
  add_custom_target: readCustomCommand,
};

const PATH_PARTS = new Map<string, (path: string) => string>([
  ["DIRECTORY", dirname],
  ["PATH", dirname],
  ["PARENT_PATH", dirname],
  ["NAME", basename],
  ["FILENAME", basename],
  ["NAME_WE", (path) => basename(path).split(".")[0]!],
  ["STEM", (path) => basename(path).split(".")[0]!],
  ["NAME_WLE", stem],
  ["EXT", (path) => /\..*/.exec(basename(path))?.[0] ?? ""],
  ["EXTENSION", (path) => /\..*/.exec(basename(path))?.[0] ?? ""],
  ["LAST_EXT", extensionOf],
]);

const CUSTOM_COMMAND = {
  flags: ["ALL", "VERBATIM", "APPEND", "USES_TERMINAL", "PRE_BUILD", "POST_BUILD", "PRE_LINK", "COMMAND_EXPAND_LISTS"],
  multiple: [
    "OUTPUT",
    "BYPRODUCTS",
    "COMMAND",
    "DEPENDS",
    "MAIN_DEPENDENCY",
    "WORKING_DIRECTORY",
    "COMMENT",
    "SOURCES",
    "TARGET",
    "DEPFILE",
    "IMPLICIT_DEPENDS",
  ],
};

const partOf = (mode: string) => (path: string) =>
  (isKnown(basename(path)) ? PATH_PARTS.get(mode)?.(path) : placeholderFor([path])) ?? UNKNOWN;
const relative = (from: string, to: string): string =>
  isKnown(from) && from.startsWith("/") && to.startsWith("/") ? posix.relative(from, to) : UNKNOWN;

function readCustomCommand(state: CMakeState, args: readonly ExpandedArg[], { at }: { at: BuildFileSpan }): void {
  const sections = new KeywordArguments(items(args), CUSTOM_COMMAND);
  for (const { text } of sections.get("OUTPUT", "BYPRODUCTS")) state.builder.addGenerated(state.inBinary(text));
  const words = sections.get("COMMAND");
  if (words.some(({ text }) => /^(copy\w*|create_symlink|cp|ln)$/.test(text))) noteCopies(state, words);
  if (!words.some(({ text }) => /^(-c|-o|.*\bcc|.*\+\+)$/.test(text))) return;
  const compiles = state.when.and(state.builder.branches.unknown("a custom command"));
  for (const word of words) {
    const path = inRepository(state.inSource(word.text));
    if (path && isSource(path) && state.builder.tree.has(path))
      state.builder.addListing(path, word.at ?? at, compiles.and(word.when));
  }
}

function noteCopies(state: CMakeState, words: readonly Word[]): void {
  const { tree } = state.builder;
  state.project.copiesHeaders ||=
    state.mayBeActive &&
    words.some(({ text }) => {
      const path = inRepository(state.inSource(text));
      return text.includes(UNKNOWN) || (path !== undefined && (isHeader(path) || tree.filesUnder(path).some(isHeader)));
    });
}

function glob(state: CMakeState, args: readonly ExpandedArg[], recursive: boolean, command: BuildFileSpan): void {
  const sections = new KeywordArguments(items(args.slice(1)), {
    flags: ["CONFIGURE_DEPENDS", "FOLLOW_SYMLINKS"],
    single: ["RELATIVE", "LIST_DIRECTORIES"],
  });
  const base = sections.get("RELATIVE")[0]?.text;
  const withFolders = /^(true|on|yes|1)$/i.test(sections.get("LIST_DIRECTORIES")[0]?.text ?? String(!recursive));
  const { tree, budget } = state.builder;
  const found = sections.get("").flatMap(({ text, when, at = command }): Word[] => {
    const written = state.inSource(text);
    const pattern = inRepository(written);
    if (pattern === undefined) return [{ text: EXTERNAL, when }];
    if (!isKnown(pattern) || isInBuildFolder(pattern) || tree.inSubmodule(pattern)) {
      return [{ text: `${dirname(written).split(/[*?[]/)[0]}/${UNKNOWN}${extensionOf(pattern)}`, when, at }];
    }
    const matches = nameMatcher(basename(pattern));
    const candidates = tree.glob(dirname(pattern).replace(/\*+/g, "*")).flatMap((folder) => tree.glob(`${folder}/*`));
    const below = (path: string): string[] =>
      recursive && tree.isFolder(path) ? [...tree.foldersUnder(path), ...tree.filesUnder(path)] : [path];
    const all = candidates.flatMap(below);
    budget.spend(all.length);
    const span = hasWildcard(text) ? asPattern(at) : at;
    return all
      .filter((path) => matches(basename(path)) && (withFolders || tree.has(path)))
      .sort()
      .map((path) => ({
        text: base === undefined ? absolute(path) : relative(state.inSource(base), absolute(path)),
        when,
        at: span,
      }));
  });
  state.assign(valueAt(args, 0), listOf(found));
}

/**
 * The result of `file(READ)` or `file(STRINGS)`. Only files that may hold lists are read. Projects often search a
 * header for a version number, and reading that header would make every edit to it a change to the build.
 */
function readFile(state: CMakeState, action: string, args: readonly ExpandedArg[]): readonly Word[] {
  const path = inRepository(state.inSource(textAt(args, 0)));
  if (path === undefined || isHeader(path) || isSource(path) || /version/i.test(path)) return literal(EXTERNAL);
  const file = action === "STRINGS" && !hasKeyword(args, "LIMIT_COUNT") ? state.builder.open(path) : undefined;
  if (!file) return literal(UNKNOWN);
  const pattern = textOf(valueAfter(args, "REGEX") ?? []);
  if (!isKnown(pattern) || !findMatches(pattern, "", 1)) return literal(UNKNOWN);
  const lines = [...file.text.matchAll(/[^\r\n]+/g)].filter(([line]) => findMatches(pattern, line, 1)?.length);
  return listOf(lines.map(({ 0: text, index }) => ({ text, when: ALWAYS, at: file.span(index, index + text.length) })));
}
