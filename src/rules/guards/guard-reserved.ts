import { covers } from "../../delta/index.js";
import { editedHeaders, HARMLESS } from "../../diagnose/index.js";
import { freshGuardName, isReserved, isTestedElsewhere, neighboursOf, renameGuard } from "../fixes/guards.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const header = (macro: string): string => `#ifndef ${macro}\n#define ${macro}\n\nstruct Seat { int row; };\n\n#endif\n`;

export const guardReserved = defineRule({
  id: "guard-reserved",
  group: "Guards",
  severity: "notice",
  aliases: ["bugprone-reserved-identifier", "cert-dcl37-c", "cert-dcl51-cpp", "build/header_guard"],
  docs: {
    summary: "A guard is named with a reserved identifier.",
    why: "Names that start with an underscore and a capital, or hold two underscores, belong to the compiler and its library. When one of theirs has the same name, your header vanishes.",
    fix: "Renames the guard.",
    disableWhen: "You are writing a C library. Where most guards nearby are reserved, the rule is quiet already.",
    bad: { change: { "seat.h": header("__SEAT_H__") } },
    good: { change: { "seat.h": header("SEAT_H") } },
  },
  *check(context) {
    const { project } = context;
    for (const { suspect, instance } of editedHeaders(context)) {
      const { path, scan } = instance;
      const guard = project.files.guard(path);
      if (guard.kind !== "macro" || guard.fault || !isReserved(guard.macro)) continue;
      const { line } = scan.directives[guard.open]!;
      if (!covers(suspect, line)) continue;
      const macros = neighboursOf(project, path).flatMap((each) =>
        each.guard.kind === "macro" ? [each.guard.macro] : [],
      );
      // Where most of the nearby guards are reserved names, that is the project's convention.
      if (macros.filter(isReserved).length * 2 > macros.length) continue;
      const name = freshGuardName(project, path);
      yield {
        evidence: HARMLESS,
        message: `The guard ${code(guard.macro)} is a name that is reserved for the compiler and its library. Rename it to ${code(name)}.`,
        path,
        line,
        key: "",
        fix: {
          safe: !isTestedElsewhere(project, guard.macro, [path]),
          title: `Rename the guard to ${code(name)}`,
          edits: renameGuard(project, path, guard, name),
        },
      };
    }
  },
});
