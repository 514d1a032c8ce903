import { groupBy } from "../../base/collections.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import { isFromMissingGuard } from "../../diagnose/guard-faults.js";
import { eachEditedHeader, isFragment } from "../../diagnose/headers.js";
import { type Redefinition, redefinitions } from "../../diagnose/redefinitions.js";
import { mostSevere } from "../../diagnose/severity.js";
import { chainTo, lineOf, targetOf } from "../../preprocess/file-instance.js";
import { inclusionsIn } from "../../preprocess/include-closure.js";
import { isNameable } from "../../sema/exports.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { identifierOf } from "../../syntax/facts.js";
import { addGuard, usualStyle } from "../fixes/guards.js";
import { defineRule, type Subject } from "../rule.js";
import { code } from "../words.js";

export const guardMissing = defineRule({
  id: "guard-missing",
  group: "Guards",
  severity: "error / warning",
  aliases: ["build/header_guard", "llvm-header-guard"],
  docs: {
    summary: "A header declares something and has no include guard.",
    symptom: "error: redefinition of 'struct Seat'",
    why: "A source that reaches the header by two paths reads it twice, and the second reading redefines its types and functions.",
    fix: "Adds a guard in the style of the headers nearby.",
    disableWhen:
      "Your headers are included once each by convention. Tables and other files that are meant to be read again are recognised already.",
    bad: {
      change: {
        "seat.h": "struct Seat { int row; };\n",
        "main.cpp": '#include "seat.h"\n\nint main() { return Seat{}.row; }\n',
      },
    },
    good: {
      change: {
        "seat.h": "#pragma once\n\nstruct Seat { int row; };\n",
        "main.cpp": '#include "seat.h"\n\nint main() { return Seat{}.row; }\n',
      },
    },
  },
  *check(subject) {
    const repeats = groupBy(redefinitions(subject).filter(isFromMissingGuard), ({ suspect }) => suspect.visit.path);
    for (const [path, all] of repeats) yield repeatDraft(subject, path, mostSevere(all));

    for (const reading of eachEditedHeader(subject)) {
      const { translation, visit } = reading;
      if (
        repeats.has(visit.path) ||
        subject.project.files.guard(visit.path).kind !== "none" ||
        isMeantToRepeat(reading)
      )
        continue;
      const declared = translation.outline(visit).declarations.find((each) => isNameable(each) && !each.expanded);
      if (!declared) continue;
      yield {
        ...draftFor(subject, visit.path, declared.firstLine),
        evidence: HAZARD,
        message: `${code(visit.path)} declares ${code(identifierOf(declared.name))} and has no include guard. A source that reaches it by two paths will read it twice. Add a guard.`,
      };
    }
  },
});

function repeatDraft(subject: Subject, path: string, { suspect, other, name, evidence }: Redefinition): Draft {
  const source = code(suspect.translation.unit.path);
  return {
    ...draftFor(subject, path, suspect.declaration.line),
    evidence,
    message: `${code(path)} has no include guard, and ${source} reaches it twice, which fails with "redefinition of ${code(name)}". Add a guard.`,
    related: [suspect, other]
      .flatMap(({ visit }) => chainTo(visit).slice(-1))
      .map((inclusion) => ({ path: inclusion.from.path, line: lineOf(inclusion), message: "Included here." })),
    seenIn: [suspect, other],
  };
}

function draftFor({ project, settings }: Subject, path: string, line: number): Omit<Draft, "evidence" | "message"> {
  const edits = addGuard(project, path, settings.guardStyle ?? usualStyle(project, path));
  return { path, line, key: "", fix: { safe: true, title: "Add an include guard", edits } };
}

function isMeantToRepeat(reading: FileInUnit): boolean {
  const { translation, visit } = reading;
  const { via, scan, path } = visit;
  const { directives } = scan;
  const defined = new Set(directives.filter(({ kind }) => kind === "define").map(({ name }) => name));
  // `#ifdef X`, `#else`, `#define X` guards as well as the usual form does.
  const [test, otherwise, define] = directives;
  if (otherwise?.kind === "else" && !otherwise.codeBefore && test!.text === `defined ${define!.name}`) return true;
  // It takes a parameter from its includer, or refuses to be included directly.
  if (directives.some(({ kind, name }) => kind === "error" || (kind === "undef" && !defined.has(name)))) return true;
  if (
    translation
      .outline(visit)
      .uses.some(
        ({ role, name }) =>
          role === "macro" && via?.from.scan.directives.some((each) => each.kind === "undef" && each.name === name),
      )
  )
    return true;
  const fromIncluder = via
    ? inclusionsIn(translation.replay, via.from.path).filter((each) => targetOf(each) === path)
    : [];
  const takesTurns =
    fromIncluder.length > 1 &&
    translation.visitsOf(path).some((other) => translation.outline(other) !== translation.outline(visit));
  return isFragment(reading) || takesTurns || fromIncluder.some(({ include }) => include.variant === "import");
}
