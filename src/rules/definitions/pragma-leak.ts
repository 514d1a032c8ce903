import { uniqueBy } from "../../base/collections.js";
import { insertLines } from "../../base/edits.js";
import { MAYBE } from "../../base/truth.js";
import type { SuspectFile } from "../../delta/index.js";
import { type Diagnostic, editedHeaderInstances, HAZARD } from "../../diagnose/index.js";
import { targetOf } from "../../preprocess/index.js";
import type { Directive } from "../../syntax/index.js";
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
    why: "Packing that stays on changes the layout of whatever is included next, so two sources can disagree about one struct. A `push` without its `pop` hides warnings, or symbols, in other people's code.",
    fix: "Adds the `pop` at the header's end. Code may have come to rely on the leak, so it is unsafe.",
    disableWhen: "A header is meant to set the state. One that holds nothing but the pragma is recognised already.",
    bad: { change: { "record.h": `#pragma once\n\n#pragma pack(push, 1)\n${RECORD}` } },
    good: { change: { "record.h": `#pragma once\n\n#pragma pack(push, 1)\n${RECORD}#pragma pack(pop)\n` } },
  },
  check: (context) =>
    uniqueBy([...editedHeaderInstances(context)].flatMap(diagnosticsIn), ({ path, key }) => `${key} ${path}`),
});

/** A piece of compiler state, with the pragmas that set and restore it. */
interface PragmaState {
  readonly name: string;
  readonly opens: RegExp;
  readonly closes: RegExp;
  readonly undo: (opening: string) => string;
}

const STATES: readonly PragmaState[] = [
  { name: "packing", opens: /^pack\s*\(\s*push/, closes: /^pack\s*\(\s*pop/, undo: () => "pack(pop)" },
  { name: "packing", opens: /^pack\s*\(\s*\d/, closes: /^pack\s*\(\s*(\)|pop)/, undo: () => "pack()" },
  { name: "warning state", opens: /^warning\s*\(\s*push/, closes: /^warning\s*\(\s*pop/, undo: () => "warning(pop)" },
  {
    name: "diagnostic state",
    opens: /^\w+\s+diagnostic\s+push/,
    closes: /^\w+\s+diagnostic\s+pop/,
    undo: (opening) => opening.replace("push", "pop"),
  },
  {
    name: "visibility",
    opens: /^GCC\s+visibility\s+push/,
    closes: /^GCC\s+visibility\s+pop/,
    undo: () => "GCC visibility pop",
  },
];

function diagnosticsIn(file: SuspectFile): Diagnostic[] {
  const { unit, instance } = file;
  const { files } = unit;
  const { path, scan, compiled } = instance;
  const pragmas = scan.directives.flatMap((directive, at) =>
    directive.kind === "pragma" && directive.text !== "once" ? [{ directive, at }] : [],
  );
  // A header without code is one half of a pair, like `pshpack1.h` and `poppack.h`.
  if (pragmas.length === 0 || !(scan.codeAfter || scan.directives.some(({ codeBefore }) => codeBefore))) return [];
  // The other half of such a pair, a macro or a `_Pragma` may restore the state.
  const unguardedIncludes = unit.trace.inclusions
    .flatMap((each) => (each.from === instance ? (targetOf(each) ?? []) : []))
    .filter((each) => files.guard(each).kind === "none");
  if (
    unit.outline(instance).uses.some(({ role, name }) => role === "macro" && /POP|RESTORE/i.test(name)) ||
    files.mentionTest("_Pragma")(path)
  )
    return [];

  return STATES.flatMap((state) => {
    const isClosing = ({ kind, text }: Directive): boolean => kind === "pragma" && state.closes.test(text);
    if (unguardedIncludes.some((each) => files.scan(each).directives.some(isClosing))) return [];
    const open: typeof pragmas = [];
    for (const pragma of pragmas.filter(({ at }) => compiled[at])) {
      if (state.opens.test(pragma.directive.text)) open.push(pragma);
      else if (isClosing(pragma.directive))
        open.length = state.undo("") === "pack()" ? 0 : Math.max(open.length - 1, 0);
    }
    // The branches of an undecided `#if` may each push, and share one pop below.
    const leak = open.find(({ at }) => compiled[at] !== MAYBE || !scan.directives.slice(at).some(isClosing));
    if (!leak) return [];
    const guard = files.guard(path);
    const end = guard.kind === "macro" ? scan.directives[guard.close]!.line : scan.lines + 1;
    const undo = `#pragma ${state.undo(leak.directive.text)}`;
    return {
      evidence: HAZARD,
      message: `${code(`#pragma ${leak.directive.text}`)} is never undone, so this header changes the ${state.name} for whatever is included after it.${onlyWhen(file, leak.at)} Add ${code(undo)} below the code that needs it.`,
      path,
      line: leak.directive.line,
      key: state.undo(""),
      fix: { safe: false, title: `Add ${code(undo)}`, edits: [insertLines(path, end, [undo])] },
    };
  });
}
