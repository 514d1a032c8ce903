// The CMake commands that read and write properties by name.
import { choose, type ConditionalText, EXTERNAL, given, literal, textOf, UNKNOWN } from "../../conditional-text.js";
import { anyOf } from "../../presence-condition.js";
import { type ExpandedArg, hasKeyword, indexOf, items, joinArgs, textAt, valueAfter, valueAt } from "../arguments.js";
import type { CommandHandler, CommandHandlers } from "../handler.js";
import type { PropertyMap } from "../project.js";
import type { CMakeState } from "../state.js";
import { forTargets } from "./targets.js";

export const propertyCommands: CommandHandlers = {
  set_target_properties: setProperties("TARGET"),
  set_source_files_properties: setProperties("SOURCE"),
  set_directory_properties: setProperties("DIRECTORY"),
  set_property(state, args) {
    const split = indexOf(args, "PROPERTY");
    if (split < 0) return;
    const [name, value] = [textAt(args, split + 1), joinArgs(args.slice(split + 2))];
    if (textAt(args, 0) === "CACHE" && name === "VALUE") state.cache.set(textAt(args, 1), value, state.when);
    forOwners(state, textAt(args, 0), args.slice(1, split), (properties) => {
      if (hasKeyword(args, "APPEND")) properties.append(name, value, state.when);
      else
        properties.set(
          name,
          hasKeyword(args, "APPEND_STRING") ? [...properties.get(name), ...value] : value,
          state.when,
        );
    });
  },
  get_target_property: getOrNotFound("TARGET"),
  get_source_file_property: getOrNotFound("SOURCE"),
  get_property(state, args) {
    const split = indexOf(args, "PROPERTY");
    const value = getProperty(state, textAt(args, 1), args.slice(2, split), textAt(args, split + 1));
    const asksIfSet = args.length > split + 2;
    state.assign(valueAt(args, 0), asksIfSet ? choose(anyOf(value), literal("1"), literal("0")) : value);
  },
  get_directory_property(state, args) {
    const name = textAt(args, -1);
    const isTop = state.folder.source === textOf(state.get("CMAKE_SOURCE_DIR"));
    const elsewhere = valueAfter(args, "DIRECTORY") !== undefined;
    const value =
      name === "PARENT_DIRECTORY" ? literal(isTop ? "" : `/${UNKNOWN}`) : getProperty(state, "DIRECTORY", [], name);
    state.assign(valueAt(args, 0), elsewhere ? literal(UNKNOWN) : value);
  },
  get_cmake_property: (state, args) => state.assign(valueAt(args, 0), literal(EXTERNAL)),
};

/**
 * Calls `run` with the properties of each target, source or directory that the arguments name, or with the global ones.
 */
function forOwners(
  state: CMakeState,
  scope: string,
  names: readonly ExpandedArg[],
  run: (properties: PropertyMap) => void,
): void {
  if (scope === "GLOBAL") run(state.project.global);
  else if (scope === "DIRECTORY") run(state.folder.properties);
  for (const word of items(names)) {
    if (scope === "TARGET") forTargets(state, [word], ({ properties }) => run(properties));
    else if (scope === "SOURCE")
      state.within(word.when, () => run(state.project.ensureSourceProperties(state.inSource(word.text))));
  }
}

function setProperties(scope: string): CommandHandler {
  return (state, args) => {
    const split = indexOf(args, "PROPERTIES");
    const pairs = args.slice(split + 1);
    forOwners(state, scope, args.slice(0, Math.max(split, 0)), (properties) => {
      for (let index = 0; index < pairs.length; index += 2) {
        properties.set(textAt(pairs, index), valueAt(pairs, index + 1), state.when.and(pairs[index]!.when));
      }
    });
  };
}

function getProperty(state: CMakeState, scope: string, owner: readonly ExpandedArg[], name: string): ConditionalText {
  const target = scope === "TARGET" ? state.project.find(textAt(owner, 0))[0]?.target : undefined;
  if (scope === "TARGET" && !target) return literal(EXTERNAL);
  if (target && name === "TYPE")
    return literal(
      target.kind === "executable" ? "EXECUTABLE" : `${target.kind.replace(/s$/, "").toUpperCase()}_LIBRARY`,
    );
  if (target && name === "SOURCE_DIR") return literal(target.folder.source);
  if (target && name === "BINARY_DIR") return literal(target.folder.binary);
  if (target && (name === "NAME" || (name === "ALIASED_TARGET" && target.name !== textAt(owner, 0))))
    return literal(target.name);
  const isOwnFolder = scope === "DIRECTORY" && owner.length === 0;
  if (
    scope === "CACHE" ||
    (scope === "DIRECTORY" && !isOwnFolder) ||
    /^(BUILDSYSTEM_TARGETS|SUBDIRECTORIES|VARIABLES|ENABLED_\w+)$/.test(name)
  )
    return literal(UNKNOWN);
  let value: ConditionalText = [];
  forOwners(state, scope, owner, (properties) => (value = given(properties.get(name), state.when)));
  return value;
}

function getOrNotFound(scope: string): CommandHandler {
  return (state, args) => {
    const value = getProperty(state, scope, args.slice(1, 2), textAt(args, -1));
    state.assign(valueAt(args, 0), choose(anyOf(value), value, literal(`${textAt(args, 0)}-NOTFOUND`)));
  };
}
