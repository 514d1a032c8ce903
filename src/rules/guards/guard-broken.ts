import { uniqueBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { type Project, suspectFilesOf } from "../../delta/index.js";
import {
  compileWitness,
  type Diagnostic,
  failure,
  HARMLESS,
  HAZARD,
  isFromBrokenGuard,
  isOutsideGuard,
  isProven,
  mostSevere,
  nameFaults,
  redefinitions,
} from "../../diagnose/index.js";
import { chainTo, type Inclusion, targetOf } from "../../preprocess/index.js";
import { type FileInUnit, isNameable } from "../../sema/index.js";
import { branchesAround, isNamedAfter, type MacroGuard, UNNAMED } from "../../syntax/index.js";
import { closeGuard, renameIn } from "../fixes/guards.js";
import { removeDirective, replaceDirective } from "../fixes/includes.js";
import { useOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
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
  *check(context) {
    const { project } = context;
    // The headers that their guards skip, although a later use needs them.
    const skipped = nameFaults(context).flatMap(({ blocked }) =>
      blocked?.by === "guard" ? [project.units.likeliestFor(blocked.path)] : [],
    );
    const repeated = redefinitions(context)
      .filter(isFromBrokenGuard)
      .map(({ checked }) => checked);
    const edited = [...suspectFilesOf(context, "edited")];
    for (const file of uniqueBy<FileInUnit>([...repeated, ...edited, ...skipped], ({ instance }) => instance.path)) {
      const guard = project.files.guard(file.instance.path);
      if (guard.kind !== "macro" || isSourceName(file.instance.path)) continue;
      const fault = guard.fault ? wrongDirective(project, file, guard) : declarationOutside(project, file, guard);
      if (fault) yield withOutcome(context, file.instance.path, fault);
      else yield* includesOutside(project, file, guard);
    }
  },
});

/** What is wrong with a guard, and how to repair it. */
interface GuardFault {
  readonly line: number;
  readonly key: string;
  readonly what: string;
  readonly advice: string;
  readonly edits: Edit[];
}

/** Describes and repairs a guard whose `#ifndef` or `#define` is wrong. */
function wrongDirective(project: Project, file: FileInUnit, guard: MacroGuard): GuardFault {
  const { instance } = file;
  const { path, scan } = instance;
  const { line, endLine } = scan.directives[guard.open]!;
  const macro = code(guard.macro);
  const fault = { line, key: guard.fault! };
  if (guard.fault === "inverted") {
    const edits = [replaceDirective(file, guard.open, [`#ifndef ${guard.macro}`])];
    return {
      ...fault,
      what: `The guard opens with ${code("#ifdef")}, so the header is always empty`,
      advice: `Write ${code(`#ifndef ${guard.macro}`)}`,
      edits,
    };
  }
  if (guard.fault === "undefined") {
    return {
      ...fault,
      what: `The guard tests ${macro} and never defines it`,
      advice: `Add ${code(`#define ${guard.macro}`)}`,
      edits: [insertLines(path, endLine + 1, [`#define ${guard.macro}`])],
    };
  }
  const defined = scan.directives[guard.define!]!.name;
  // Keep the `#define`'s macro if only that one is named after the file, or if the tested one is defined elsewhere.
  const keepsDefined =
    (isNamedAfter(defined, path) && !isNamedAfter(guard.macro, path)) || project.files.defining(guard.macro).size > 0;
  const [from, to] = keepsDefined ? [guard.macro, defined] : [defined, guard.macro];
  return {
    ...fault,
    what: `The guard tests ${macro} and defines ${code(defined)}`,
    advice: `Use ${code(to)} in both`,
    edits: renameIn(project, path, [guard.open, guard.define, guard.close], from, to),
  };
}

/** The fault for the first declaration outside the guard, or undefined if there is none or `#pragma once` covers it. */
function declarationOutside(project: Project, file: FileInUnit, guard: MacroGuard): GuardFault | undefined {
  const { unit, instance } = file;
  if (guard.coversWholeFile || instance.scan.directives.some(({ kind, text }) => kind === "pragma" && text === "once"))
    return undefined;
  const outside = unit
    .outline(instance)
    .declarations.filter(
      (each) => isNameable(each) && !each.nameFromMacro && isOutsideGuard(file, guard, each.segment),
    );
  const [first] = outside;
  if (!first) return undefined;
  const edits = [
    ...(outside.some(({ segment }) => segment <= guard.open) ? moveOpeningUp(file, guard, first.firstLine) : []),
    ...(outside.some(({ segment }) => segment > guard.close)
      ? [removeDirective(file, guard.close), closeGuard(project, instance.path, guard.macro)]
      : []),
  ];
  return {
    line: first.line,
    key: "outside",
    what: `${code(first.name.replace(UNNAMED, ""))} is declared outside the guard ${code(guard.macro)}`,
    advice: "Move it inside",
    edits,
  };
}

function moveOpeningUp(file: FileInUnit, guard: MacroGuard, line: number): Edit[] {
  const { path, scan } = file.instance;
  const top = Math.min(line, scan.directives[0]!.line);
  return [
    insertLines(path, top, [`#ifndef ${guard.macro}`, `#define ${guard.macro}`, ""]),
    removeDirective(file, guard.open),
    removeDirective(file, guard.define!),
  ];
}

/** Makes a diagnostic of the fault. It is an error if the fault provably causes a redefinition or a missing name. */
function withOutcome(context: RuleContext, path: string, { line, key, what, advice, edits }: GuardFault): Diagnostic {
  const diagnostic = { path, line, key, fix: { safe: true, title: "Repair the guard", edits } };
  const repeat = redefinitions(context).find(
    (each) => isProven(each.evidence) && each.checked.instance.path === path && isFromBrokenGuard(each),
  );
  if (repeat) {
    const { checked, other, name, evidence } = repeat;
    const message = `${what}. ${code(checked.unit.command.path)} reaches the header twice and fails with "redefinition of ${code(name)}". ${advice}.`;
    return {
      ...diagnostic,
      evidence,
      message,
      related: [{ path, line: checked.declaration.line, message: "Defined at each reading." }],
      seenIn: [checked, other],
    };
  }
  const missed = nameFaults(context).filter(({ blocked }) => blocked?.by === "guard" && blocked.path === path);
  const missing = missed.length > 0 ? mostSevere(missed) : undefined;
  if (missing && isProven(missing.evidence)) {
    const message = `${what}. ${code(missing.site.unit.command.path)} fails with "${symptomOf(missing)}". ${advice}.`;
    return { ...diagnostic, evidence: missing.evidence, message, related: [useOf(missing)], seenIn: [missing.site] };
  }
  const outcome = key === "inverted" ? "" : " A source that reaches the header twice will read it twice.";
  return { ...diagnostic, evidence: HAZARD, message: `${what}.${outcome} ${advice}.` };
}

/** Reports an include that is outside the guard. This is harmless unless it makes the preprocessor loop. */
function* includesOutside(project: Project, file: FileInUnit, guard: MacroGuard): Generator<Diagnostic> {
  const { unit, instance } = file;
  const { path, scan } = instance;
  const { files } = unit;
  const outside = scan.directives.flatMap((directive, at) =>
    at !== guard.open && directive.kind !== "if" && isOutsideGuard(file, guard, at) ? [{ directive, at }] : [],
  );
  // If other directives are outside the guard too, that part of the header is meant to run at every inclusion.
  if (
    guard.coversWholeFile ||
    outside.some(({ directive }) => directive.kind !== "include" && directive.text !== "once")
  )
    return;
  const includes = outside.filter(({ directive, at }) => {
    const target = unit.trace.inclusions.find((each) => each.from === instance && each.directive === at);
    const included = target && targetOf(target);
    return (
      directive.kind === "include" &&
      (at < guard.open || (included !== undefined && files.guard(included).kind !== "none"))
    );
  });
  const [first] = includes;
  if (!first || outside.length > includes.length) return;

  const { includeLoop } = unit.trace;
  const loops =
    includeLoop !== undefined &&
    [...chainTo(includeLoop.from), includeLoop].some(
      ({ from, directive }) => from.path === path && includes.some(({ at }) => at === directive),
    );
  const isUnconditional = ({ from, directive }: Inclusion): boolean =>
    branchesAround(from.scan, directive).length === 0;
  const loop =
    loops && chainTo(includeLoop.from).slice(-2).every(isUnconditional)
      ? failure(compileWitness({ unit, instance: includeLoop.from }, includeLoop.directive))
      : undefined;
  const evidence = loop && isProven(loop) ? loop : HARMLESS;
  const edits = [
    ...(first.at < guard.open ? moveOpeningUp(file, guard, first.directive.line) : []),
    ...(includes.at(-1)!.at > guard.close
      ? [removeDirective(file, guard.close), closeGuard(project, path, guard.macro)]
      : []),
  ];
  const outcome = isProven(evidence)
    ? `It loops, so ${code(unit.command.path)} fails with "#include nested depth exceeds maximum".`
    : "The compiler then opens this header again at each include.";
  yield {
    evidence,
    message: `The include of ${code(first.directive.name)} stands outside the guard ${code(guard.macro)}. ${outcome} Move it inside.`,
    path,
    line: first.directive.line,
    key: "include",
    fix: {
      safe: unit.trace.inclusions.every(
        (each) => each.from !== instance || !targetOf(each) || files.guard(targetOf(each)!).kind !== "none",
      ),
      title: "Put the guard around the include",
      edits,
    },
  };
}
