// Lists a file's pragmas in order, whether they are written as `#pragma`, `_Pragma("…")` or `__pragma(…)`, or come from
// a macro. Branches that are not compiled are listed too.
import { lineStarts } from "../base/edits.js";
import { MAYBE, type Truth } from "../base/truth.js";
import { Expander, hasCode, lex, type MacroDefinition, parseMacro, type Token } from "../syntax/index.js";
import type { FileInUnit } from "./translation-unit.js";

export interface Pragma {
  /** What follows `#pragma`. Stringizing may have dropped its spaces. */
  readonly text: string;
  readonly line: number;
  readonly segment: number;
  /** Whether the compiler sees the pragma. */
  readonly certainty: Truth;
  /** The operator or macro that the file writes. Undefined for a `#pragma` directive. */
  readonly writtenAs?: string;
}

export interface FilePragmas {
  readonly pragmas: readonly Pragma[];
  /** False if the file holds nothing but directives and pragmas. */
  readonly hasOtherCode: boolean;
}

const OPERATORS = ["_Pragma", "__pragma"];

/** What the macros of common libraries expand to. Their headers are outside the repository. */
const LIBRARY_MACROS: ReadonlyMap<string, string> = new Map([
  ["QT_WARNING_PUSH", ' _Pragma("GCC diagnostic push")'],
  ["QT_WARNING_POP", ' _Pragma("GCC diagnostic pop")'],
  ["G_GNUC_BEGIN_IGNORE_DEPRECATIONS", ' _Pragma("GCC diagnostic push")'],
  ["G_GNUC_END_IGNORE_DEPRECATIONS", ' _Pragma("GCC diagnostic pop")'],
]);

export function pragmasIn(file: FileInUnit): FilePragmas {
  const { files } = file.unit;
  const { path, scan, compiled, sequences, start } = file.instance;
  const words = new Set(pragmaMacros(file).filter((word) => files.mentionTest(word)(path)));
  const text = words.size > 0 ? files.text(path) : "";
  const starts = lineStarts(text);
  const pragmas: Pragma[] = [];
  let hasOtherCode = false;
  let sequence = start;
  for (let segment = 0; segment <= scan.directives.length; segment++) {
    const directive = scan.directives[segment];
    const certainty = compiled[segment] as Truth;
    if (certainty) sequence = sequences[segment]!;
    const firstLine = (scan.directives[segment - 1]?.endLine ?? 0) + 1;
    const end = directive ? starts[directive.line - 1] : undefined;
    const tokens = words.size > 0 && hasCode(scan, segment) ? lex(text, starts[firstLine - 1], end, firstLine) : [];
    if (tokens.some((token) => words.has(token.text))) {
      const expanded = expandPragmas(file, tokens, sequence, { segment, certainty });
      pragmas.push(...expanded.pragmas);
      hasOtherCode ||= expanded.hasOtherCode;
    } else hasOtherCode ||= hasCode(scan, segment);
    if (directive?.kind === "pragma") pragmas.push({ text: directive.text, line: directive.line, segment, certainty });
  }
  return { pragmas, hasOtherCode };
}

/** The pragma operators, and the macros that may expand to one in this translation unit. */
export const pragmaMacros = ({ unit }: FileInUnit): string[] => [
  ...new Set([...OPERATORS, ...LIBRARY_MACROS.keys()].flatMap((name) => [...unit.namesExpandingTo(name)])),
];

/** The pragmas that a macro would give if it were written, without arguments, on the file's last line. */
export const pragmasOfMacro = (file: FileInUnit, macro: string): readonly Pragma[] =>
  expandPragmas(file, lex(`${macro}()`), file.instance.end, { segment: 0, certainty: MAYBE }).pragmas;

function expandPragmas(
  file: FileInUnit,
  written: readonly Token[],
  sequence: number,
  { segment, certainty }: Pick<Pragma, "segment" | "certainty">,
): FilePragmas {
  const macros = new Set(pragmaMacros(file));
  const uncertain = new Set<string>();
  const tokens = new Expander(written, (name) => {
    if (OPERATORS.includes(name)) return undefined;
    if (!macros.has(name)) return file.unit.trace.macros.definitionAt(name, sequence);
    const definition = definitionWithPragma(file, name, sequence, macros);
    if (definition?.isUncertain) uncertain.add(name);
    return definition;
  }).all();

  const pragmas: Pragma[] = [];
  let hasOtherCode = false;
  for (let at = 0; at < tokens.length; at++) {
    const { text, line, offset, hideSet } = tokens[at]!;
    if (!OPERATORS.includes(text) || tokens[at + 1]?.text !== "(") {
      hasOtherCode ||= text !== ";";
      continue;
    }
    const first = (at += 2);
    for (let depth = 0; at < tokens.length && (depth > 0 || tokens[at]!.text !== ")"); at++)
      depth += Number(tokens[at]!.text === "(") - Number(tokens[at]!.text === ")");
    const operand = tokens.slice(first, at).map((token) => token.text);
    let isUncertain = false;
    for (let link = hideSet; link; link = link.outer) isUncertain ||= uncertain.has(link.name);
    pragmas.push({
      text: text === "_Pragma" ? operand.join("").replace(/^L?"\s*|"$/g, "") : operand.join(" "),
      line,
      segment,
      certainty: isUncertain && certainty ? MAYBE : certainty,
      writtenAs: written.find((token) => token.offset === offset)?.text ?? text,
    });
  }
  return { pragmas, hasOtherCode };
}

/**
 * The definition with which to expand a macro that is a pragma for some compiler. If it is none for this one, the other
 * compiler's definition is taken, and marked as uncertain:
 *   #ifdef _MSC_VER
 *   #define WARNINGS_PUSH __pragma(warning(push))
 *   #else
 *   #define WARNINGS_PUSH
 *   #endif
 */
function definitionWithPragma(
  { unit }: FileInUnit,
  name: string,
  sequence: number,
  macros: ReadonlySet<string>,
): MacroDefinition | undefined {
  const hasPragma = (text: string): boolean => parseMacro(text).tokens.some((token) => macros.has(token.text));
  const events = unit.trace.macros.inForce(name, sequence);
  const own = events.length > 0 ? events.find(({ text }) => hasPragma(text!))?.text : LIBRARY_MACROS.get(name);
  if (own !== undefined) return { text: own, isUncertain: events.length > 1 };
  const other = events[0]?.instance.scan.directives.find(
    (each) => each.kind === "define" && each.name === name && hasPragma(each.text),
  );
  return other ? { text: other.text, isUncertain: true } : unit.trace.macros.definitionAt(name, sequence);
}
