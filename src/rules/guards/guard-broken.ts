import { uniqueBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nameFaults, symptomOf } from "../../diagnose/names/find-faults.js";
import { type Redefinition, redefinitions } from "../../diagnose/redefinitions.js";
import { chainTo, targetOf } from "../../preprocess/trace.js";
import { isNameable } from "../../sema/exports.js";
import { branchesAround } from "../../syntax/directives.js";
import { isNamedAfter, type MacroGuard } from "../../syntax/include-guard.js";
import { closeGuard, renameIn } from "../fixes/guards.js";
import { replaceDirective } from "../fixes/includes.js";
import { useOf, worstOf } from "../places.js";
import { defineRule, type Draft, type Reading, readingsOf, type Subject } from "../rule.js";
import { code } from "../words.js";

const MAIN = '#include "seat.h"\n\nint main() { return Seat{}.row; }\n';

export const guardBroken = defineRule({
  id: "guard-broken",
  group: "Guards",
  severity: "error / warning",
  aliases: ["build/header_guard", "llvm-header-guard", "clang-diagnostic-header-guard"],
  docs: {
    summary: "A header has a guard that does not guard it.",
    symptom: "error: redefinition of 'struct Seat'",
    why: "When `#ifndef` and `#define` disagree, the `#define` is missing or declarations stand outside, the header is read again at each include. With `#ifdef` for `#ifndef` it is never read at all. An include outside the guard is only a notice, unless it loops.",
    fix: "Repairs the guard.",
    disableWhen: "You keep declarations outside a guard on purpose, so that each include repeats them.",
    bad: {
      change: { "seat.h": "#ifndef SEAT_H\n#define SAET_H\n\nstruct Seat { int row; };\n\n#endif\n", "main.cpp": MAIN },
    },
    good: {
      change: { "seat.h": "#ifndef SEAT_H\n#define SEAT_H\n\nstruct Seat { int row; };\n\n#endif\n", "main.cpp": MAIN },
    },
  },
  *check(subject) {
    const hidden = nameFaults(subject).flatMap(({ blocked }) =>
      blocked?.by === "guard" ? [subject.project.visitOf(blocked.path)] : [],
    );
    const repeated = redefinitions(subject)
      .filter(isFromBrokenGuard)
      .map(({ suspect }) => suspect);
    const edited = [...readingsOf(subject, "edited")];
    for (const reading of uniqueBy<Reading>([...repeated, ...edited, ...hidden], ({ visit }) => visit.path)) {
      const guard = subject.project.files.guard(reading.visit.path);
      if (guard.kind !== "macro" || isSourceName(reading.visit.path)) continue;
      const flaw = guard.fault ? faultOf(reading, guard) : declarationOutside(reading, guard);
      if (flaw) yield withOutcome(subject, reading.visit.path, flaw);
      else yield* includesOutside(reading, guard);
    }
  },
});

export function isFromBrokenGuard({ isRepeat, suspect: { translation, visit, declaration } }: Redefinition): boolean {
  const guard = translation.project.files.guard(visit.path);
  return (
    isRepeat &&
    guard.kind === "macro" &&
    !declaration.expanded &&
    (guard.fault !== undefined || isOutside({ translation, visit }, guard, declaration.segment))
  );
}

interface Flaw {
  readonly line: number;
  readonly key: string;
  readonly what: string;
  readonly advice: string;
  readonly edits: Edit[];
}

function faultOf(reading: Reading, guard: MacroGuard): Flaw {
  const { translation, visit } = reading;
  const { project } = translation;
  const { path, scan } = visit;
  const { line, endLine } = scan.directives[guard.open]!;
  const macro = code(guard.macro);
  const flaw = { line, key: guard.fault! };
  if (guard.fault === "inverted") {
    const edits = [replaceDirective(reading, guard.open, [`#ifndef ${guard.macro}`])];
    return {
      ...flaw,
      what: `The guard opens with ${code("#ifdef")}, so the header is always empty`,
      advice: `Write ${code(`#ifndef ${guard.macro}`)}`,
      edits,
    };
  }
  if (guard.fault === "undefined") {
    return {
      ...flaw,
      what: `The guard tests ${macro} and never defines it`,
      advice: `Add ${code(`#define ${guard.macro}`)}`,
      edits: [insertLines(path, endLine + 1, [`#define ${guard.macro}`])],
    };
  }
  const defined = scan.directives[guard.define!]!.name;
  const keepsDefined =
    (isNamedAfter(defined, path) && !isNamedAfter(guard.macro, path)) || project.files.defining(guard.macro).size > 0;
  const [from, to] = keepsDefined ? [guard.macro, defined] : [defined, guard.macro];
  return {
    ...flaw,
    what: `The guard tests ${macro} and defines ${code(defined)}`,
    advice: `Use ${code(to)} in both`,
    edits: renameIn(project, path, [guard.open, guard.define, guard.close], from, to),
  };
}

/** Under no condition at all. A section with a second guard or a switch of its own is deliberate. */
function isOutside({ visit }: Reading, guard: MacroGuard, segment: number): boolean {
  return (segment <= guard.open || segment > guard.close) && branchesAround(visit.scan, segment).length === 0;
}

function declarationOutside(reading: Reading, guard: MacroGuard): Flaw | undefined {
  const { translation, visit } = reading;
  if (guard.whole || visit.scan.directives.some(({ kind, text }) => kind === "pragma" && text === "once"))
    return undefined;
  const outside = translation
    .outline(visit)
    .declarations.filter((each) => isNameable(each) && !each.expanded && isOutside(reading, guard, each.segment));
  const [first] = outside;
  if (!first) return undefined;
  const edits = [
    ...(outside.some(({ segment }) => segment <= guard.open) ? moveOpeningUp(reading, guard, first.firstLine) : []),
    ...(outside.some(({ segment }) => segment > guard.close)
      ? [replaceDirective(reading, guard.close), closeGuard(translation.project, visit.path, guard.macro)]
      : []),
  ];
  return {
    line: first.line,
    key: "outside",
    what: `${code(first.name.replace("'", ""))} is declared outside the guard ${code(guard.macro)}`,
    advice: "Move it inside",
    edits,
  };
}

function moveOpeningUp(reading: Reading, guard: MacroGuard, line: number): Edit[] {
  const { path, scan } = reading.visit;
  const top = Math.min(line, scan.directives[0]!.line);
  return [
    insertLines(path, top, [`#ifndef ${guard.macro}`, `#define ${guard.macro}`, ""]),
    replaceDirective(reading, guard.open),
    replaceDirective(reading, guard.define!),
  ];
}

function withOutcome(subject: Subject, path: string, { line, key, what, advice, edits }: Flaw): Draft {
  const draft = { path, line, key, fix: { safe: true, title: "Repair the guard", edits } };
  const repeat = redefinitions(subject).find(
    (each) => each.isProven && each.suspect.visit.path === path && isFromBrokenGuard(each),
  );
  if (repeat) {
    const { suspect, other, name } = repeat;
    const message = `${what}. ${code(suspect.translation.unit.path)} reaches the header twice and fails with "redefinition of ${code(name)}". ${advice}.`;
    return {
      ...draft,
      severity: "error",
      message,
      related: [{ path, line: suspect.declaration.line, message: "Defined at each reading." }],
      witnesses: [suspect, other],
    };
  }
  const missed = nameFaults(subject).filter(({ blocked }) => blocked?.by === "guard" && blocked.path === path);
  const fault = missed.length > 0 ? worstOf(missed) : undefined;
  if (fault?.severity === "error") {
    const message = `${what}. ${code(fault.site.translation.unit.path)} fails with "${symptomOf(fault)}". ${advice}.`;
    return { ...draft, severity: "error", message, related: [useOf(fault)], witnesses: [fault.site] };
  }
  const outcome = key === "inverted" ? "" : " A source that reaches the header twice will read it twice.";
  return { ...draft, severity: "warning", message: `${what}.${outcome} ${advice}.` };
}

function* includesOutside(reading: Reading, guard: MacroGuard): Generator<Draft> {
  const { translation, visit } = reading;
  const { path, scan } = visit;
  const { files } = translation.project;
  const outside = scan.directives.flatMap((directive, at) =>
    at !== guard.open && directive.kind !== "if" && isOutside(reading, guard, at) ? [{ directive, at }] : [],
  );
  // What follows the guard beside other directives is there to run at each include.
  if (guard.whole || outside.some(({ directive }) => directive.kind !== "include" && directive.text !== "once")) return;
  const includes = outside.filter(({ directive, at }) => {
    const target = translation.replay.inclusions.find((each) => each.from === visit && each.directive === at);
    const included = target && targetOf(target);
    return (
      directive.kind === "include" &&
      (at < guard.open || (included !== undefined && files.guard(included).kind !== "none"))
    );
  });
  const [first] = includes;
  if (!first || outside.length > includes.length) return;

  const { endless } = translation.replay;
  const loops =
    endless !== undefined &&
    [...chainTo(endless.from), endless].some(
      ({ from, directive }) => from.path === path && includes.some(({ at }) => at === directive),
    );
  const isProven =
    loops &&
    translation.proves(endless.from, endless.directive) &&
    chainTo(endless.from)
      .slice(-2)
      .every(({ from, directive }) => branchesAround(from.scan, directive).length === 0);
  const edits = [
    ...(first.at < guard.open ? moveOpeningUp(reading, guard, first.directive.line) : []),
    ...(includes.at(-1)!.at > guard.close
      ? [replaceDirective(reading, guard.close), closeGuard(translation.project, path, guard.macro)]
      : []),
  ];
  const outcome = isProven
    ? `It loops, so ${code(translation.unit.path)} fails with "#include nested depth exceeds maximum".`
    : "The compiler then opens this header again at each include.";
  yield {
    severity: isProven ? "error" : "notice",
    message: `The include of ${code(first.directive.name)} stands outside the guard ${code(guard.macro)}. ${outcome} Move it inside.`,
    path,
    line: first.directive.line,
    key: "include",
    fix: {
      safe: translation.replay.inclusions.every(
        (each) => each.from !== visit || !targetOf(each) || files.guard(targetOf(each)!).kind !== "none",
      ),
      title: "Put the guard around the include",
      edits,
    },
  };
}
