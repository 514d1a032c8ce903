import { covers, type Project } from "../../delta/index.js";
import { editedHeaders, HARMLESS } from "../../diagnose/index.js";
import { isPragmaOnce } from "../../syntax/index.js";
import {
  addGuard,
  ENOUGH_NEIGHBOURS,
  type GuardStyle,
  isTestedElsewhere,
  neighboursOf,
  styleOf,
} from "../fixes/guards.js";
import { removeDirective, replaceDirective } from "../fixes/includes.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = { ".headerbot.yml": "rules:\n  guard-style:\n    style: pragma-once\n" };
const SHARE_FOR_A_STYLE = 0.9;

export const guardStyle = defineRule({
  id: "guard-style",
  group: "Guards",
  severity: "notice",
  aliases: ["build/header_guard", "llvm-header-guard", "portability-avoid-pragma-once"],
  docs: {
    summary: "A guard departs from the configured style, or from the one that the headers nearby follow.",
    why: "One style is easier to read and to check. With no `style` configured, the rule speaks only where at least 90% of ten or more neighbours agree.",
    fix: "Rewrites the guard.",
    disableWhen: "You mix the two styles on purpose.",
    bad: {
      base: BASE,
      change: { "seat.h": "#ifndef SEAT_H\n#define SEAT_H\n\nstruct Seat { int row; };\n\n#endif\n" },
    },
    good: { base: BASE, change: { "seat.h": "#pragma once\n\nstruct Seat { int row; };\n" } },
  },
  *check(context) {
    const { project, settings } = context;
    for (const file of editedHeaders(context)) {
      const { path, scan } = file.instance;
      const guard = project.files.guard(path);
      if (
        guard.kind === "none" ||
        (guard.kind === "macro" && (guard.fault || !guard.coversWholeFile || scan.directives.some(isPragmaOnce)))
      )
        continue;
      const directive = scan.directives[guard.kind === "once" ? guard.at : guard.open]!;
      const expectedStyle = covers(file.suspect, directive.line)
        ? (settings.guardStyle ?? neighboursStyle(project, path))
        : undefined;
      if (!expectedStyle || expectedStyle === styleOf(guard)) continue;

      const edits =
        guard.kind === "once"
          ? addGuard(project, path, expectedStyle, directive)
          : [
              replaceDirective(file, guard.open, ["#pragma once"]),
              removeDirective(file, guard.define!),
              removeDirective(file, guard.close),
            ];
      const canRewrite =
        guard.kind === "once"
          ? guard.at === 0
          : scan.directives[guard.open]!.next === guard.close && !isTestedElsewhere(project, guard.macro, [path]);
      const style = code(expectedStyle === "ifndef" ? "#ifndef" : "#pragma once");
      yield {
        evidence: HARMLESS,
        message: `${settings.guardStyle ? "The configuration asks for" : "The headers nearby use"} ${style} as their guard. Use it here too.`,
        path,
        line: directive.line,
        key: "",
        fix: canRewrite ? { safe: true, title: `Use ${style}`, edits } : undefined,
      };
    }
  },
});

/** The style that nearly all the nearby headers use, or undefined if they are too few or disagree. */
function neighboursStyle(project: Project, path: string): GuardStyle | undefined {
  const styles = neighboursOf(project, path).map(({ guard }) => styleOf(guard));
  if (styles.length < ENOUGH_NEIGHBOURS) return undefined;
  return (["pragma-once", "ifndef"] as const).find(
    (style) => styles.filter((each) => each === style).length >= styles.length * SHARE_FOR_A_STYLE,
  );
}
