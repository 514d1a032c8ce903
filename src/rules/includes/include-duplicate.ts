import { editedInclusions, HARMLESS } from "../../diagnose/index.js";
import { type Inclusion, inclusionsIn, isForcedInclude, lineOf, targetOf } from "../../preprocess/index.js";
import type { FileInUnit } from "../../sema/index.js";
import { branchesAround, spelling } from "../../syntax/index.js";
import { removeDirective } from "../fixes/includes.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const MAIN = '\nint main(void) { return puts("") < 0; }\n';
/** The standard has these headers read anew at each include, so that `NDEBUG` can change in between. */
const REPEATABLE = /^(assert\.h|cassert)$/;

export const includeDuplicate = defineRule({
  id: "include-duplicate",
  group: "Includes",
  severity: "notice",
  aliases: ["readability-duplicate-include", "build/include"],
  docs: {
    summary: "A guarded header is included twice under the same conditions.",
    why: "The second include does nothing, and whoever removes the first will think that it is gone.",
    fix: "Removes the later line.",
    disableWhen: "You repeat includes on purpose, as when files are pasted together.",
    bad: { change: { "main.c": `#include <stdio.h>\n#include <stdio.h>\n${MAIN}` } },
    good: { change: { "main.c": `#include <stdio.h>\n${MAIN}` } },
  },
  *check(context) {
    const reported = new Set<Inclusion>();
    for (const found of editedInclusions(context)) {
      const { unit, instance, inclusion } = found;
      const duplicate = inclusionsIn(unit.trace, instance.path).find(
        (other) => other !== inclusion && other.from === instance && repeats(found, inclusion, other),
      );
      if (!duplicate) continue;
      const [first, second] =
        duplicate.directive < inclusion.directive ? [duplicate, inclusion] : [inclusion, duplicate];
      if (reported.has(second)) continue;
      reported.add(second);
      yield {
        evidence: HARMLESS,
        message: `${code(spelling(second.include))} is included on line ${lineOf(first)} already. Remove this line.`,
        path: instance.path,
        line: lineOf(second),
        key: second.include.name,
        related: [{ path: instance.path, line: lineOf(first), message: "The first include." }],
        fix: { safe: true, title: "Remove the second include", edits: [removeDirective(found, second.directive)] },
      };
    }
  },
});

/** Whether both includes name one guarded or standard header, in the same branch and with no `#undef` between them. */
function repeats({ unit, instance }: FileInUnit, a: Inclusion, b: Inclusion): boolean {
  const target = targetOf(a);
  if (
    isForcedInclude(b) ||
    (target ? target !== targetOf(b) : a.resolution.kind !== "standard" || a.include.name !== b.include.name)
  )
    return false;
  const guard = target === undefined ? undefined : unit.files.guard(target);
  if (
    guard
      ? guard.kind === "none" || (guard.kind === "macro" && (guard.fault || !guard.coversWholeFile))
      : REPEATABLE.test(a.include.name)
  )
    return false;
  const [from, to] = [a.directive, b.directive].sort((x, y) => x - y);
  const isReset = instance.scan.directives.slice(from, to).some(({ kind }) => kind === "undef");
  return (
    !isReset && branchesAround(instance.scan, a.directive).join() === branchesAround(instance.scan, b.directive).join()
  );
}
