import { uniqueBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import type { Project } from "../../delta/project.js";
import { readingsOf } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HARMLESS, HAZARD } from "../../diagnose/evidence.js";
import { isFromBrokenGuard, isOutsideGuard } from "../../diagnose/guard-faults.js";
import { nameFaults } from "../../diagnose/names/find-faults.js";
import { redefinitions } from "../../diagnose/redefinitions.js";
import { isProven, mostSevere } from "../../diagnose/severity.js";
import { compiles, failure } from "../../diagnose/witnesses.js";
import { chainTo, type Inclusion, targetOf } from "../../preprocess/file-instance.js";
import { isNameable } from "../../sema/exports.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { branchesAround } from "../../syntax/directives.js";
import { isNamedAfter, type MacroGuard } from "../../syntax/include-guard.js";
import { closeGuard, renameIn } from "../fixes/guards.js";
import { replaceDirective } from "../fixes/includes.js";
import { useOf } from "../places.js";
import { defineRule, type Subject } from "../rule.js";
import { code, symptomOf } from "../words.js";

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
    const { project } = subject;
    const hidden = nameFaults(subject).flatMap(({ blocked }) =>
      blocked?.by === "guard" ? [project.translations.likeliestFor(blocked.path)] : [],
    );
    const repeated = redefinitions(subject)
      .filter(isFromBrokenGuard)
      .map(({ suspect }) => suspect);
    const edited = [...readingsOf(subject, "edited")];
    for (const reading of uniqueBy<FileInUnit>([...repeated, ...edited, ...hidden], ({ visit }) => visit.path)) {
      const guard = project.files.guard(reading.visit.path);
      if (guard.kind !== "macro" || isSourceName(reading.visit.path)) continue;
      const flaw = guard.fault ? faultOf(project, reading, guard) : declarationOutside(project, reading, guard);
      if (flaw) yield withOutcome(subject, reading.visit.path, flaw);
      else yield* includesOutside(project, reading, guard);
    }
  },
});

interface Flaw {
  readonly line: number;
  readonly key: string;
  readonly what: string;
  readonly advice: string;
  readonly edits: Edit[];
}

function faultOf(project: Project, reading: FileInUnit, guard: MacroGuard): Flaw {
  const { visit } = reading;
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

function declarationOutside(project: Project, reading: FileInUnit, guard: MacroGuard): Flaw | undefined {
  const { translation, visit } = reading;
  if (guard.whole || visit.scan.directives.some(({ kind, text }) => kind === "pragma" && text === "once"))
    return undefined;
  const outside = translation
    .outline(visit)
    .declarations.filter((each) => isNameable(each) && !each.expanded && isOutsideGuard(reading, guard, each.segment));
  const [first] = outside;
  if (!first) return undefined;
  const edits = [
    ...(outside.some(({ segment }) => segment <= guard.open) ? moveOpeningUp(reading, guard, first.firstLine) : []),
    ...(outside.some(({ segment }) => segment > guard.close)
      ? [replaceDirective(reading, guard.close), closeGuard(project, visit.path, guard.macro)]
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

function moveOpeningUp(reading: FileInUnit, guard: MacroGuard, line: number): Edit[] {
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
    (each) => isProven(each.evidence) && each.suspect.visit.path === path && isFromBrokenGuard(each),
  );
  if (repeat) {
    const { suspect, other, name, evidence } = repeat;
    const message = `${what}. ${code(suspect.translation.unit.path)} reaches the header twice and fails with "redefinition of ${code(name)}". ${advice}.`;
    return {
      ...draft,
      evidence,
      message,
      related: [{ path, line: suspect.declaration.line, message: "Defined at each reading." }],
      seenIn: [suspect, other],
    };
  }
  const missed = nameFaults(subject).filter(({ blocked }) => blocked?.by === "guard" && blocked.path === path);
  const fault = missed.length > 0 ? mostSevere(missed) : undefined;
  if (fault && isProven(fault.evidence)) {
    const message = `${what}. ${code(fault.site.translation.unit.path)} fails with "${symptomOf(fault)}". ${advice}.`;
    return { ...draft, evidence: fault.evidence, message, related: [useOf(fault)], seenIn: [fault.site] };
  }
  const outcome = key === "inverted" ? "" : " A source that reaches the header twice will read it twice.";
  return { ...draft, evidence: HAZARD, message: `${what}.${outcome} ${advice}.` };
}

function* includesOutside(project: Project, reading: FileInUnit, guard: MacroGuard): Generator<Draft> {
  const { translation, visit } = reading;
  const { path, scan } = visit;
  const { files } = translation;
  const outside = scan.directives.flatMap((directive, at) =>
    at !== guard.open && directive.kind !== "if" && isOutsideGuard(reading, guard, at) ? [{ directive, at }] : [],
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
  const isUnconditional = ({ from, directive }: Inclusion): boolean =>
    branchesAround(from.scan, directive).length === 0;
  const loop =
    loops && chainTo(endless.from).slice(-2).every(isUnconditional)
      ? failure(compiles({ translation, visit: endless.from }, endless.directive))
      : undefined;
  const evidence = loop && isProven(loop) ? loop : HARMLESS;
  const edits = [
    ...(first.at < guard.open ? moveOpeningUp(reading, guard, first.directive.line) : []),
    ...(includes.at(-1)!.at > guard.close
      ? [replaceDirective(reading, guard.close), closeGuard(project, path, guard.macro)]
      : []),
  ];
  const outcome = isProven(evidence)
    ? `It loops, so ${code(translation.unit.path)} fails with "#include nested depth exceeds maximum".`
    : "The compiler then opens this header again at each include.";
  yield {
    evidence,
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
