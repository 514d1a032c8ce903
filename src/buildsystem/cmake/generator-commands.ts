// The commands of well-known packages that run a code generator. Each adds files in the build folder to a list or a
// target. None compiles a source of the repository, or changes any flag.
import { literal, textOf, UNKNOWN } from "../conditional-text.js";
import { type ExpandedArg, valueAfter, valueAt } from "./arguments.js";
import type { CMakeState } from "./state.js";

/** Each command's name, and the extension of the files that it adds to its first argument, its second, and so on. */
const GENERATORS: readonly (readonly [name: RegExp, ...extensions: string[]])[] = [
  [/^qt\d?_(add|create)_translation$/, ".qm"],
  [/^(qt\d?|ki18n)_wrap_ui$/, ".h"],
  [/^qt\d?_(add_(big_)?resources|wrap_cpp|add_dbus_(adaptor|interfaces?)|add_translations|add_shaders)$/, ".cpp"],
  [/^(kconfig_add_kcfg_files|ecm_qt_declare_logging_category)$/, ".cpp"],
  [/^protobuf_generate_cpp$/, ".pb.cc", ".pb.h"],
];

/** Runs a command if it is one of these generators, and returns whether it was. */
export function runGeneratorCommand(state: CMakeState, name: string, args: readonly ExpandedArg[]): boolean {
  const [, ...extensions] = GENERATORS.find(([pattern]) => pattern.test(name)) ?? [];
  if (extensions.length === 0) return false;
  extensions.forEach((extension, index) => {
    const files = literal(state.inBinary(UNKNOWN + extension));
    const output = valueAfter(args, "TARGETS") ?? valueAt(args, index);
    const targets = state.project.find(textOf(output));
    for (const { target } of targets) target.properties.append("SOURCES", files, state.when);
    if (targets.length === 0) state.forEachText(output, (list) => state.append(list, files));
  });
  return true;
}
