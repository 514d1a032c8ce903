// Handles a CMake command that is defined outside the repository. Such a command may compile its arguments, change a
// target or set a variable.
import { literal, UNKNOWN, type Word } from "../conditional-text.js";
import { isSource } from "../file-types.js";
import { inRepository, ROOT } from "../paths.js";
import { NEVER } from "../presence-condition.js";
import { type ExpandedArg, items } from "./arguments.js";
import type { CommandInvocation } from "./parse.js";
import type { CMakeState } from "./state.js";

export function runUnknownCommand(state: CMakeState, args: readonly ExpandedArg[], command: CommandInvocation): void {
  if (isHarmless(command.name)) return;
  const words = items(args);
  listPossibleSources(state, words, command);
  for (const [index, { text, when }] of words.entries()) {
    const targets = state.project.find(text);
    const isSubject = index === 0 || words[index - 1]!.text === "TARGET";
    for (const { target } of isSubject ? targets : []) {
      for (const property of ["SOURCES", "COMPILE_OPTIONS", "LINK_LIBRARIES"]) {
        target.properties.append(property, literal(UNKNOWN), state.when.and(when));
      }
    }
    if (targets.length > 0 || !/^[A-Za-z_]\w*$/.test(text)) continue;
    const { value, defined } = state.scope.get(text);
    if (state.cache.get(text).defined !== NEVER) continue;
    state.set(text, defined === NEVER ? literal(UNKNOWN) : [...value, ...literal(`;${UNKNOWN}`)], when);
  }
  if (words.length > 0 && !/^(check_|find_)/.test(command.name))
    state.unreadTargets = state.unreadTargets.or(state.when);
}

const HARMLESS = new RegExp(
  `^(${[
    "message|install|export|enable_(testing|language)|mark_as_advanced|source_group|add_(test|dependencies)|define_property",
    "set_tests_properties|(target_)?link_directories|include_regular_expression|variable_watch|end\\w+|else(if)?",
    "cmake_(push|pop|reset)_check_state|cmake_print_\\w+|(write_basic|configure)_package_\\w+|cpack_\\w+|ctest_\\w+",
    "feature_summary|add_feature_info|set_package_properties|(gtest|catch|doctest)_(discover|add)_tests|doxygen_add_docs",
    "check_pie_supported|check_language|find_package_\\w+|qt_standard_project_setup|ament_(package|export_\\w+)",
  ].join("|")})$`,
);

export const isHarmless = (name: string): boolean => HARMLESS.test(name);

/** Records that a command which was not followed may compile the sources and folders in its arguments. */
export function listPossibleSources(state: CMakeState, words: readonly Word[], command: CommandInvocation): void {
  const { builder } = state;
  const compiled = state.when.and(builder.branches.unknown(`${command.name}()`));
  let keyword = "";
  for (const { text, when, at = command.at } of words) {
    if (/^[A-Z_]+$/.test(text)) keyword = text;
    const path = inRepository(state.inSource(text));
    if (path === undefined || /INCLUDE|EXCLUDE|DESTINATION|WORKING|REQUIRES|DEPENDS/.test(keyword)) continue;
    if (text.includes(UNKNOWN)) builder.markUnread(state.currentFolder);
    else if (isSource(path) && builder.tree.has(path)) builder.addListing(path, at, compiled.and(when));
    else if (builder.tree.isFolder(path) && (keyword.includes("DIR") || text.startsWith(ROOT)))
      builder.markUnread(path);
  }
}
