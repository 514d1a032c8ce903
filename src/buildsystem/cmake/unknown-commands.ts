// Handles a CMake command that is defined outside the repository. Such a command may compile its arguments, change a
// target or set a variable.
import { NO, YES } from "../../base/truth.js";
import { type BuildFileSpan, writtenAt } from "../build-file.js";
import { literal, UNKNOWN, type Word } from "../conditional-text.js";
import { isSource } from "../file-types.js";
import { inRepository, isInBuildFolder, ROOT } from "../paths.js";
import { NEVER } from "../presence-condition.js";
import { type ExpandedArg, items } from "./arguments.js";
import { runGeneratorCommand } from "./generator-commands.js";
import type { CommandInvocation } from "./parse.js";
import type { CMakeState } from "./state.js";

export function runUnknownCommand(state: CMakeState, args: readonly ExpandedArg[], command: CommandInvocation): void {
  if (isHarmless(command.name) || runGeneratorCommand(state, command.name, args)) return;
  const words = items(args);
  const unknown = literal(UNKNOWN, command.at);
  state.project.outsideCalls.add(command.at);
  listPossibleSources(state, words, command);
  let keyword = "";
  let hasSubject = false;
  for (const { text, when } of words) {
    if (KEYWORD.test(text)) keyword = text;
    const targets = state.project.find(text);
    for (const { target } of /LINK|LIB|DEP|REQUIRE|USES|PUBLIC|PRIVATE/.test(keyword) ? [] : targets) {
      hasSubject = true;
      for (const property of ["SOURCES", "COMPILE_OPTIONS", "LINK_LIBRARIES"])
        target.properties.append(property, unknown, state.when.and(when));
    }
    if (targets.length > 0 || !/^[A-Za-z_]\w*$/.test(text)) continue;
    const { value, defined } = state.scope.get(text);
    if (state.cache.get(text).defined !== NEVER) continue;
    state.set(text, defined === NEVER ? unknown : [...value, ...literal(";"), ...unknown], when);
  }
  if (/^(check_|find_)/.test(command.name)) return;
  if (words.length > 0) state.unreadTargets = state.unreadTargets.or(state.when);
  // A call that may not be reached is usually a hook under `if(COMMAND …)`, which few builds define.
  if (!hasSubject && ((words.length === 0 && state.when.truth === YES) || SETS_UP_FOLDER.test(command.name))) {
    for (const { properties } of [state.folder, ...state.folder.targets.map(({ target }) => target)])
      properties.append("COMPILE_OPTIONS", unknown, state.when);
  }
}

/** The cause that is listed for a command whose effect is not known. */
export const outsideCallCause = (at: BuildFileSpan): string =>
  `calls ${writtenAt(at)}(), which the repository does not define`;

const KEYWORD = /^[A-Z_]+$/;
/** A command with such a name, or without arguments, may set flags for every target in its folder. */
const SETS_UP_FOLDER = /(^|_)(setup|init|include_directories|definitions|(compiler?|cc)_(options?|flags?))$/;

const HARMLESS = new RegExp(
  `^(${[
    "message|install|export|enable_(testing|language)|mark_as_advanced|source_group|add_(test|dependencies)|define_property",
    "set_tests_properties|(target_)?link_directories|include_regular_expression|variable_watch|end\\w+|else(if)?",
    "cmake_(push|pop|reset)_check_state|cmake_print_\\w+|(write_basic|configure)_package_\\w+|cpack_\\w+|ctest_\\w+",
    "feature_summary|add_feature_info|set_package_properties|(gtest|catch|doctest)_(discover|add)_tests|doxygen_add_docs",
    "check_pie_supported|check_language|find_package_\\w+|ament_(package|export_\\w+)",
    "qt\\d?_(standard_project_setup|policy|add_l(update|release)|finalize_\\w+|import_(qml_)?plugins|generate_deploy_\\w+)",
  ].join("|")})$`,
);

export const isHarmless = (name: string): boolean => HARMLESS.test(name);

/** Records that a command which was not followed may compile the sources and folders in its arguments. */
export function listPossibleSources(state: CMakeState, words: readonly Word[], command: CommandInvocation): void {
  const { builder } = state;
  const compiled = state.when.and(builder.branches.unknown(`${command.name}()`));
  let keyword = "";
  for (const { text, when, at = command.at } of words) {
    if (KEYWORD.test(text)) keyword = text;
    const path = inRepository(state.inSource(text));
    if (path === undefined || /INCLUDE|EXCLUDE|DESTINATION|WORKING|REQUIRES|DEPENDS/.test(keyword)) continue;
    const isFolder = builder.tree.isFolder(path) && (keyword.includes("DIR") || text.startsWith(ROOT));
    const isNamed = !text.includes(UNKNOWN);
    if (isNamed && isSource(path) && builder.tree.has(path)) builder.addListing(path, at, compiled.and(when));
    // Files in the build folder are generated, and a branch that is off adds nothing to the default build.
    else if ((isFolder || !isNamed) && !isInBuildFolder(path) && state.when.and(when).truth !== NO)
      builder.skipFolder(command.at, outsideCallCause(command.at), isNamed ? path : state.currentFolder);
  }
}
