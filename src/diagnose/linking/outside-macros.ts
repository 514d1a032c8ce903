// Finds the macros from outside the repository that may write a definition:
//   G_DEFINE_TYPE(MillWheel, mill_wheel, G_TYPE_OBJECT)   // defines mill_wheel_get_type
import { memoize, remember } from "../../base/collections.js";
import type { Project } from "../../delta/index.js";
import { type Files, pastedPartsOf } from "../../index/index.js";
import type { LinkSymbol } from "../../link/index.js";
import { identifierOf, lastName, lex, segmentAt } from "../../syntax/index.js";

/** A statement at namespace scope that starts with a name in capitals, and so is no declaration but a macro's use. */
export interface MacroCall {
  readonly macro: string;
  /** The identifiers among its arguments. */
  readonly arguments: readonly string[];
  readonly line: number;
  readonly lastLine: number;
}

/** The macros of common frameworks that define nothing which a project's header declares. */
const DEFINES_NOTHING_DECLARED =
  /^((TYPED_|INSTANTIATE_\w*|REGISTER_TYPED_|TEMPLATE_)?TEST(_\w+)?|SCENARIO|MATCHER\w*|BENCHMARK\w*|BOOST_\w*(TEST|ASSERT)\w*|[QG]_DECLARE_\w+|[QG]_STATIC_ASSERT\w*|QT_\w+|QTEST_\w+|G_(BEGIN|END)_DECLS|G_GNUC_\w+|\w+_(BEGIN|END|PUSH|POP))$/;
/** The macros of common frameworks whose definitions are all named after an argument. */
const NAMED_AFTER_ARGUMENTS = /^(Q_|G_|ABSL_|DEFINE_)/;

/**
 * Whether a macro that we cannot see defines the symbol in this source. That is `likely` if an argument is a part of
 * the name or is the class, and `possible` otherwise. Only the uses that pass `accept` count.
 */
export function definitionByOutsideMacro(
  { files, units }: Project,
  path: string,
  { visible, isMember, owner }: LinkSymbol,
  accept: (call: MacroCall) => boolean,
): "likely" | "possible" | undefined {
  const calls = macroCallsIn(files, path).filter((call) => !DEFINES_NOTHING_DECLARED.test(call.macro) && accept(call));
  if (calls.length === 0) return undefined;
  const name = identifierOf(visible.declaration.name);
  const parts = new Set(isMember ? [name, lastName(owner)] : [name, ...pastedPartsOf(name)]);
  const { unit, instance } = units.likeliestFor(path);
  const compiled = calls.filter(({ line }) => instance.compiled[segmentAt(instance.scan, line)]);
  // The arguments of an unknown macro stay unparsed, also where the project's own macro hands them on.
  const isNamed = compiled.some((call) =>
    call.arguments.some(
      (each) => parts.has(each) && (!unit.trace.macros.events.has(call.macro) || unit.isUnparsedIn(instance, each)),
    ),
  );
  // Qt's and GLib's macros define no member that a class declares by hand.
  const isOfFramework = ({ macro }: MacroCall): boolean => NAMED_AFTER_ARGUMENTS.test(macro);
  if (isNamed && !(isMember && compiled.every(isOfFramework))) return "likely";
  return compiled.some((call) => !isOfFramework(call) && !unit.trace.macros.events.has(call.macro))
    ? "possible"
    : undefined;
}

const knownCalls = memoize<Files, Map<string, MacroCall[]>>(() => new Map());

/** Lists the uses of function-like macros at namespace scope, going by the file's tokens alone. */
export function macroCallsIn(files: Files, path: string): MacroCall[] {
  return remember(knownCalls(files), path, () => {
    const scan = files.scan(path);
    const directiveLines = new Set(
      scan.directives.flatMap(({ line, endLine }) => Array.from({ length: endLine - line + 1 }, (_, i) => line + i)),
    );
    const tokens = lex(files.text(path)).filter(({ line }) => !directiveLines.has(line));
    const calls: MacroCall[] = [];
    /** The index of the bracket that closes the one at `open`. */
    const closing = (open: number, closer: string): number => {
      for (let at = open, depth = 0; at < tokens.length; at++) {
        if (tokens[at]!.text === tokens[open]!.text) depth++;
        else if (tokens[at]!.text === closer && --depth === 0) return at;
      }
      return tokens.length - 1;
    };
    for (let at = 0, start = 0; at < tokens.length; at++) {
      const { text, line } = tokens[at]!;
      const isFirst =
        at === start || (at === start + 1 && tokens[start]!.line < line && isCapitals(tokens[start]!.text));
      if (isFirst && isCapitals(text) && tokens[at + 1]?.text === "(") {
        const end = closing(at + 1, ")");
        const names = tokens.slice(at + 2, end).flatMap((token) => (token.kind === "name" ? [token.text] : []));
        calls.push({ macro: text, arguments: names, line, lastLine: tokens[end]!.line });
        at = end;
      } else if (text === "{") {
        const head = tokens.slice(start, at).map((token) => token.text);
        if (!head.includes("namespace") && head.at(-1) !== '"C"') at = closing(at, "}");
      } else if (text !== ";" && text !== "}") continue;
      start = at + 1;
    }
    return calls;
  });
}

/** Whether the name is spelt as macros are, perhaps with a prefix or a suffix as in `wxIMPLEMENT_APP`. */
const isCapitals = (name: string): boolean => /^[a-z]{0,3}[A-Z][A-Z\d_]+(_[a-z\d]+)?$/.test(name);
