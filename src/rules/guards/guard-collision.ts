import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { type Diagnostic, HAZARD, isProven, mostSevere, type NameFault, nameFaults } from "../../diagnose/index.js";
import { targetOf } from "../../preprocess/index.js";
import { exportedNames } from "../../sema/index.js";
import type { MacroGuard } from "../../syntax/index.js";
import { otherPlatformOf } from "../../toolchain/index.js";
import { freshGuardName, isTestedElsewhere, renameGuard } from "../fixes/guards.js";
import { useOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, symptomOf } from "../words.js";

const header = (macro: string, name: string): string =>
  `#ifndef ${macro}\n#define ${macro}\n\nstruct ${name} { long cents; };\n\n#endif\n`;
const BASE = { "payment.h": header("PAYMENT_H", "Payment") };
const MAIN = '#include "payment.h"\n#include "refund.h"\n\nint main() { return Payment{}.cents - Refund{}.cents; }\n';
const MAX_SHARING_HEADERS = 8;

export const guardCollision = defineRule({
  id: "guard-collision",
  group: "Guards",
  severity: "error / warning",
  aliases: ["build/header_guard", "llvm-header-guard"],
  docs: {
    summary: "Two different headers share a guard macro.",
    symptom: "error: 'Refund' was not declared in this scope",
    why: "A source that includes both silently loses the second, and the compiler complains about a name that is plainly there.",
    fix: "Renames the newer guard.",
    disableWhen:
      "Your headers are alternatives that exclude each other by design. Twins that declare the same names are recognised already.",
    bad: { base: BASE, change: { "refund.h": header("PAYMENT_H", "Refund"), "main.cpp": MAIN } },
    good: { base: BASE, change: { "refund.h": header("REFUND_H", "Refund"), "main.cpp": MAIN } },
  },
  *check(context) {
    const { project, change } = context;
    const blockedFaults = nameFaults(context).filter(({ blocked }) => blocked?.by === "guard");
    const reported = new Set<string>();
    const paths = [
      ...context.suspects.filter(({ reason }) => reason === "edited").map(({ path }) => path),
      ...blockedFaults.map(({ blocked }) => blocked!.path),
    ];
    const isNew = (path: string): boolean => {
      const guard = project.files.guard(path);
      return (
        guard.kind === "macro" &&
        change?.fileInHead(path)?.added.has(project.files.scan(path).directives[guard.open]!.line) === true
      );
    };
    // Headers whose guard is new come first, so that the finding and the rename fall on the newer guard.
    for (const path of [...new Set(paths)].sort((a, b) => Number(isNew(b)) - Number(isNew(a)))) {
      const guard = project.files.guard(path);
      if (guard.kind !== "macro" || guard.fault || reported.has(path)) continue;
      const sharingGuard = [...project.files.defining(guard.macro)].filter(
        (other) => other !== path && isGuardedBy(project, other, guard.macro),
      );
      for (const other of sharingGuard.slice(0, MAX_SHARING_HEADERS)) {
        const faults = blockedFaults.filter(({ blocked }) => blocked!.path === path || blocked!.path === other);
        const diagnostic = collision(context, path, guard, other, faults.length > 0 ? mostSevere(faults) : undefined);
        if (!diagnostic) continue;
        if (!isNew(other) || sharingGuard.length === 1) reported.add(other);
        yield diagnostic;
        break;
      }
    }
  },
});

function isGuardedBy({ files }: Project, path: string, macro: string): boolean {
  const guard = files.guard(path);
  return guard.kind === "macro" && guard.macro === macro && !/\.(in|cmake)$/.test(path);
}

/** The diagnostic for two headers with one guard. Returns undefined if they are copies or deliberate alternatives. */
function collision(
  { project }: RuleContext,
  path: string,
  guard: MacroGuard,
  other: string,
  fault: NameFault | undefined,
): Diagnostic | undefined {
  const { files } = project;
  if (files.idOf(path) === files.idOf(other)) return undefined;
  const [own, theirs] = [path, other].map((each) => {
    const unit = project.units.standalone(each);
    return exportedNames(unit, unit.trace.root);
  }) as [Set<string>, Set<string>];
  const overlaps = [...own].some((name) => theirs.has(name));
  const areIncludedTogether = project.commands
    .reaching(path)
    .slice(0, 8)
    .some((command) =>
      [path, other].every((each) =>
        project.units
          .get(command)
          .trace.inclusions.some((inclusion) => targetOf(inclusion) === each && inclusion.certainty === YES),
      ),
    );
  // Alternatives, such as one header for each platform, share a guard on purpose.
  const areAlternatives =
    overlaps ||
    own.size === 0 ||
    theirs.size === 0 ||
    otherPlatformOf(path) !== otherPlatformOf(other) ||
    (haveSameName(path, other) && files.defining(guard.macro).size > 2);
  if (!fault && areAlternatives && !(areIncludedTogether && !overlaps)) return undefined;

  const name = freshGuardName(project, path);
  const theirGuard = files.guard(other) as MacroGuard;
  const isError = fault !== undefined && isProven(fault.evidence);
  const outcome = isError
    ? `${code(fault.site.unit.command.path)} includes both, loses the second and fails with "${symptomOf(fault)}".`
    : "A file that includes both silently loses the second.";
  return {
    evidence: fault?.evidence ?? HAZARD,
    message: `${code(path)} and ${code(other)} share the guard ${code(guard.macro)}. ${outcome} Rename this guard to ${code(name)}.`,
    path,
    line: files.scan(path).directives[guard.open]!.line,
    key: guard.macro,
    names: [guard.macro],
    related: [
      { path: other, line: files.scan(other).directives[theirGuard.open]!.line, message: "The other guard." },
      ...(fault ? [useOf(fault)] : []),
    ],
    fix: {
      safe: isError || (!overlaps && !isTestedElsewhere(project, guard.macro, [path, other])),
      title: `Rename the guard to ${code(name)}`,
      edits: renameGuard(project, path, guard, name),
    },
    seenIn: fault && [fault.site],
  };
}

/** Many headers with one file name usually mean one for each board or port. */
const haveSameName = (a: string, b: string): boolean => a.split("/").at(-1) === b.split("/").at(-1);
