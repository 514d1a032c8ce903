import { uniqueBy } from "../../base/collections.js";
import { insertLines } from "../../base/edits.js";
import { MAYBE, type Truth } from "../../base/truth.js";
import type { SuspectFile } from "../../delta/index.js";
import { type Diagnostic, editedHeaderInstances, HAZARD } from "../../diagnose/index.js";
import { type Inclusion, inclusionsIn, isForcedInclude, lineOf, targetOf } from "../../preprocess/index.js";
import { type FileInUnit, type Pragma, pragmaMacros, pragmasIn, pragmasOfMacro } from "../../sema/index.js";
import { lex, parseMacro, spelling } from "../../syntax/index.js";
import { defineRule } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const RECORD = "struct record { char tag; int length; };\n";

export const pragmaLeak = defineRule({
  id: "pragma-leak",
  group: "Definitions",
  severity: "warning",
  aliases: ["clang-diagnostic-pragma-pack"],
  docs: {
    summary: "A header leaves the compiler's state changed for those who include it.",
    why: "Packing that stays on changes the layout of whatever is included next, so two sources can disagree about one struct. A `push` without its `pop` hides warnings, or symbols, in other people's code. `_Pragma`, `__pragma` and the macros and headers that wrap them count too.",
    fix: "Adds the `pop` at the header's end. Code may have come to rely on the leak, so it is unsafe.",
    disableWhen: "A header is meant to set the state. One that holds nothing but the pragma is recognised already.",
    bad: { change: { "record.h": `#pragma once\n\n#pragma pack(push, 1)\n${RECORD}` } },
    good: { change: { "record.h": `#pragma once\n\n#pragma pack(push, 1)\n${RECORD}#pragma pack(pop)\n` } },
  },
  check: (context) =>
    uniqueBy([...editedHeaderInstances(context)].flatMap(diagnosticsIn), ({ path, key }) => `${key} ${path}`),
});

/** A piece of compiler state, with the pragmas that set and restore it. The patterns allow for dropped spaces. */
interface PragmaState {
  readonly name: string;
  readonly opens: RegExp;
  readonly closes: RegExp;
  /** Whether the pragmas push and pop. Otherwise one closing pragma undoes every opening one. */
  readonly nests: boolean;
  readonly undo: (opening: string) => string;
}

const STATES: readonly PragmaState[] = [
  { name: "packing", opens: /^pack\s*\(\s*push/, closes: /^pack\s*\(\s*pop/, nests: true, undo: () => "pack(pop)" },
  { name: "packing", opens: /^pack\s*\(\s*\d/, closes: /^pack\s*\(\s*(\)|pop)/, nests: false, undo: () => "pack()" },
  {
    name: "warning state",
    opens: /^warning\s*\(\s*push/,
    closes: /^warning\s*\(\s*pop/,
    nests: true,
    undo: () => "warning(pop)",
  },
  {
    name: "diagnostic state",
    opens: /^\w+\s*diagnostic\s*push/,
    closes: /^\w+\s*diagnostic\s*pop/,
    nests: true,
    undo: (opening) => opening.replace(/\s*diagnostic\s*push.*/, " diagnostic pop"),
  },
  {
    name: "visibility",
    opens: /^GCC\s*visibility\s*push/,
    closes: /^GCC\s*visibility\s*pop/,
    nests: true,
    undo: () => "GCC visibility pop",
  },
];

/** One macro stands for MSVC's `warning(pop)` and for GCC's `diagnostic pop`, so a macro's pragma pairs with either. */
const ANY_WARNING_POP = /^(warning\s*\(|\w+\s*diagnostic)\s*pop/;
/** The name of a macro from a library that we cannot see, which is likely to restore some state. */
const RESTORING_MACRO =
  /^(?=.*(WARN|DIAG|PRAGMA|PACK(ED|ING)?(_|$)|VISIBILITY|DEPRECAT))[A-Z\d_]*(POP|RESTORE|END)[A-Z\d_]*$/;

function diagnosticsIn(file: SuspectFile): Diagnostic[] {
  const { files } = file.unit;
  const { path, scan } = file.instance;
  const own = pragmasIn(file);
  // A header without code is one half of a pair, like `pshpack1.h` and `poppack.h`.
  if (!own.hasOtherCode) return [];
  const pragmas = [...own.pragmas, ...includedPragmas(file)].sort((a, b) => a.segment - b.segment || a.line - b.line);
  return STATES.flatMap((state) => {
    const leak = findLeak(state, pragmas);
    if (!leak || mayBeRestoredElsewhere(file, state, leak)) return [];
    const guard = files.guard(path);
    const end = guard.kind === "macro" ? scan.directives[guard.close]!.line : scan.lines + 1;
    const undo = (leak.writtenAs && restoringMacro(file, state, leak)) ?? `#pragma ${state.undo(leak.text)}`;
    return {
      evidence: HAZARD,
      message: `${code(leak.writtenAs ?? `#pragma ${leak.text}`)} is never undone, so this header changes the ${state.name} for whatever is included after it.${onlyWhen(file, leak.segment)} Add ${code(undo)} below the code that needs it.`,
      path,
      line: leak.line,
      key: state.undo(""),
      fix: { safe: false, title: `Add ${code(undo)}`, edits: [insertLines(path, end, [undo])] },
    };
  });
}

/** The first pragma that sets the state and is not undone. */
function findLeak(state: PragmaState, pragmas: readonly Pragma[]): Pragma | undefined {
  const open: Pragma[] = [];
  for (const pragma of pragmas.filter(({ certainty }) => certainty)) {
    if (state.opens.test(pragma.text)) open.push(pragma);
    else if (open.length > 0 && undoes(state, open.at(-1)!, pragma)) open.length = state.nests ? open.length - 1 : 0;
  }
  // The branches of an undecided `#if` may each push, and share one pop below.
  return open.find(
    (opening) =>
      opening.certainty !== MAYBE ||
      !pragmas.slice(pragmas.indexOf(opening)).some((later) => undoes(state, opening, later)),
  );
}

function undoes(state: PragmaState, opening: Pragma, later: Pragma): boolean {
  const isEitherUncertainMacro = [opening, later].some(({ writtenAs, certainty }) => writtenAs && certainty === MAYBE);
  return (
    state.closes.test(later.text) ||
    (isEitherUncertainMacro && ANY_WARNING_POP.test(state.undo(opening.text)) && ANY_WARNING_POP.test(later.text))
  );
}

const includesOf = ({ unit, instance }: FileInUnit): Inclusion[] =>
  inclusionsIn(unit.trace, instance.path).filter((each) => each.from === instance && !isForcedInclude(each));

/** The pragmas of the unguarded headers that the file includes, each placed at its `#include`. */
function includedPragmas(file: FileInUnit): Pragma[] {
  return includesOf(file).flatMap((inclusion) =>
    pragmasBehind(file, inclusion).map(({ text, certainty }) => ({
      text,
      line: lineOf(inclusion),
      segment: inclusion.directive,
      certainty: Math.min(certainty, inclusion.certainty) as Truth,
      writtenAs: `#include ${spelling(inclusion.include)}`,
    })),
  );
}

function pragmasBehind({ unit }: FileInUnit, inclusion: Inclusion): Pick<Pragma, "text" | "certainty">[] {
  const { include, certainty } = inclusion;
  const target = targetOf(inclusion);
  if (target === undefined) {
    if (/^pshpack\d+\.h$/i.test(include.name)) return [{ text: "pack(push)", certainty }];
    return /^poppack\.h$/i.test(include.name) ? [{ text: "pack(pop)", certainty }] : [];
  }
  const instance = unit.instancesOf(target).find(({ via }) => via === inclusion);
  if (!instance || unit.files.guard(target).kind !== "none") return [];
  const { pragmas, hasOtherCode } = pragmasIn({ unit, instance });
  // A header with code answers for its own leaks.
  const kept = pragmas.filter(({ text }) => !hasOtherCode || !STATES.some(({ opens }) => opens.test(text)));
  return [...kept, ...includedPragmas({ unit, instance })];
}

/** Whether a library's macro may restore the state, or the file is the opening half of a pair of unguarded headers. */
function mayBeRestoredElsewhere({ unit, instance }: FileInUnit, state: PragmaState, leak: Pragma): boolean {
  const { files, trace } = unit;
  const isLibraryMacro = (name: string): boolean => {
    const definition = trace.macros.definitionAt(name, instance.end);
    const names = definition ? parseMacro(definition.text).tokens.map(({ text }) => text) : [name];
    return names.some((each) => RESTORING_MACRO.test(each) && !pragmaMacros({ unit, instance }).includes(each));
  };
  if (
    lex(files.text(instance.path)).some(
      ({ kind, text, line }) => kind === "name" && line > leak.line && isLibraryMacro(text),
    )
  )
    return true;
  const { via, path } = instance;
  if (!via || files.guard(path).kind !== "none") return false;
  return includedPragmas({ unit, instance: via.from }).some(
    (later) => later.segment > via.directive && undoes(state, leak, later),
  );
}

/** The macro that undoes the leak and takes no arguments, as it is written in code. A similar name is preferred. */
function restoringMacro(file: FileInUnit, state: PragmaState, leak: Pragma): string | undefined {
  const sharedPrefix = (macro: string): number =>
    `${macro} `.split("").findIndex((each, i) => each !== leak.writtenAs![i]);
  for (const macro of pragmaMacros(file).sort((a, b) => sharedPrefix(b) - sharedPrefix(a))) {
    const { parameters } = parseMacro(file.unit.trace.macros.definitionAt(macro, file.instance.end)?.text ?? "");
    const pragmas = sharedPrefix(macro) > 0 && !parameters?.length ? pragmasOfMacro(file, macro) : [];
    if (pragmas.length > 0 && pragmas.every((pragma) => undoes(state, leak, pragma)))
      return parameters ? `${macro}()` : macro;
  }
  return undefined;
}
