import { groupBy } from "../../base/collections.js";
import {
  type Diagnostic,
  editedHeaders,
  HAZARD,
  isFragment,
  isFromMissingGuard,
  mostSevere,
  type Redefinition,
  redefinitions,
} from "../../diagnose/index.js";
import { chainTo, inclusionsIn, lineOf, targetOf } from "../../preprocess/index.js";
import { type FileInUnit, isNameable } from "../../sema/index.js";
import { identifierOf } from "../../syntax/index.js";
import { addGuard, usualStyle } from "../fixes/guards.js";
import { defineRule, type RuleContext } from "../rule.js";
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
  *check(context) {
    const repeats = groupBy(redefinitions(context).filter(isFromMissingGuard), ({ checked }) => checked.instance.path);
    for (const [path, all] of repeats) yield repeatDiagnostic(context, path, mostSevere(all));

    for (const file of editedHeaders(context)) {
      const { unit, instance } = file;
      if (
        repeats.has(instance.path) ||
        context.project.files.guard(instance.path).kind !== "none" ||
        isMeantToRepeat(file)
      )
        continue;
      const declarations = unit
        .outline(instance)
        .declarations.filter((each) => isNameable(each) && !each.nameFromMacro);
      const [first] = declarations;
      if (!first) continue;
      // `class Widget;` says little about a header, and may be repeated.
      const declared = declarations.find(({ kind, defines }) => kind !== "class" || defines) ?? first;
      yield {
        ...diagnosticFor(context, instance.path, first.firstLine),
        evidence: HAZARD,
        message: `${code(instance.path)} declares ${code(identifierOf(declared.name))} and has no include guard. A source that reaches it by two paths will read it twice. Add a guard.`,
      };
    }
  },
});

function repeatDiagnostic(
  context: RuleContext,
  path: string,
  { checked, other, name, evidence }: Redefinition,
): Diagnostic {
  const source = code(checked.unit.command.path);
  return {
    ...diagnosticFor(context, path, checked.declaration.line),
    evidence,
    message: `${code(path)} has no include guard, and ${source} reaches it twice, which fails with "redefinition of ${code(name)}". Add a guard.`,
    related: [checked, other]
      .flatMap(({ instance }) => chainTo(instance).slice(-1))
      .map((inclusion) => ({ path: inclusion.from.path, line: lineOf(inclusion), message: "Included here." })),
    seenIn: [checked, other],
  };
}

function diagnosticFor(
  { project, settings }: RuleContext,
  path: string,
  line: number,
): Omit<Diagnostic, "evidence" | "message"> {
  const edits = addGuard(project, path, settings.guardStyle ?? usualStyle(project, path));
  return { path, line, key: "", fix: { safe: true, title: "Add an include guard", edits } };
}

/** Whether the header has no ordinary guard on purpose, or is protected in another way. */
function isMeantToRepeat(file: FileInUnit): boolean {
  const { unit, instance } = file;
  const { via, scan, path } = instance;
  const { directives } = scan;
  const defined = new Set(directives.filter(({ kind }) => kind === "define").map(({ name }) => name));
  // `#ifdef X`, `#else`, `#define X` guards a header as well as `#ifndef X` does.
  const [test, otherwise, define] = directives;
  if (otherwise?.kind === "else" && !otherwise.codeBefore && test!.text === `defined ${define!.name}`) return true;
  // The header refuses to be included directly, or takes a macro from its includer as a parameter and undefines it.
  if (directives.some(({ kind, name }) => kind === "error" || (kind === "undef" && !defined.has(name)))) return true;
  if (
    unit
      .outline(instance)
      .uses.some(
        ({ role, name }) =>
          role === "macro" && via?.from.scan.directives.some((each) => each.kind === "undef" && each.name === name),
      )
  )
    return true;
  const fromIncluder = via ? inclusionsIn(unit.trace, via.from.path).filter((each) => targetOf(each) === path) : [];
  // One file includes the header several times and gets different declarations, as with X-macros.
  const variesByInclusion =
    fromIncluder.length > 1 && unit.instancesOf(path).some((other) => unit.outline(other) !== unit.outline(instance));
  return isFragment(file) || variesByInclusion || fromIncluder.some(({ include }) => include.variant === "import");
}
