import { isSourceName } from "../../base/file-kinds.js";
import { counted, grouped } from "../../base/numbers.js";
import type { Change } from "../../delta/index.js";
import { type Diagnostic, editedInclusions, HARMLESS, POLICY, type SuspectInclusion } from "../../diagnose/index.js";
import { closureFrom, standardHeadersIn, targetOf } from "../../preprocess/index.js";
import type { TranslationUnit } from "../../sema/index.js";
import { includedPath, spelling } from "../../syntax/index.js";
import { standardLines } from "../../toolchain/index.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = {
  ".headerbot.yml": "rules:\n  include-cost:\n    budget: 1000\n",
  "code.h": "#pragma once\n\nbool is_code(const char* text);\n",
  "main.cpp": '#include "code.h"\n\nint main() { return 0; }\n',
};
/** With no budget configured, an include is reported if it adds this many lines, across this many sources. */
const NOTABLE_LINES = 1_000_000;
const NOTABLE_SOURCES = 10;
/** How many sources are preprocessed. The figure is scaled up from them, and the message says "about". */
const SAMPLED_SOURCES = 8;

export const includeCost = defineRule({
  id: "include-cost",
  group: "Impact",
  severity: "notice",
  docs: {
    summary: "One new include adds much to the build.",
    why: "An include in a header is paid for by every source that reaches the header. The rule says how many lines, to how many sources, and by which chain. It is a notice from a million lines over ten sources, and a warning past a configured `budget`. With many sources the figure is scaled up from a sample.",
    disableWhen: "You use precompiled headers or modules, so that lines read say little about time.",
    bad: { base: BASE, change: { "code.h": "#pragma once\n#include <regex>\n\nextern std::regex code_pattern;\n" } },
    good: { base: BASE, change: { "code.h": "#pragma once\n\nextern const char* code_pattern;\n" } },
  },
  *check(context) {
    const { change, settings } = context;
    for (const found of change ? editedInclusions(context) : []) {
      const diagnostic = diagnosticFor(change!, found, settings.includeBudget);
      if (diagnostic) yield diagnostic;
    }
  },
});

function diagnosticFor(change: Change, found: SuspectInclusion, budget: number | undefined): Diagnostic | undefined {
  const { unit, instance, inclusion, line } = found;
  const project = change.head;
  const basePath = change.basePathOf(instance.path);
  const wasThere =
    basePath !== undefined &&
    change.base.files.includesOf(basePath).some((each) => includedPath(each.spelling) === inclusion.include.name);
  if (wasThere || unit.command.assumed || (budget === undefined && isSourceName(instance.path))) return undefined;
  const via = project.graph.reaching([instance.path]);
  const sources = [...via.keys()].filter(isSourceName);
  if (linesAdded(found, unit, undefined) * sources.length <= (budget ?? NOTABLE_LINES)) return undefined;

  const step = Math.max(sources.length / SAMPLED_SOURCES, 1);
  const sample = Array.from(
    { length: Math.min(sources.length, SAMPLED_SOURCES) },
    (_, i) => sources[Math.floor(i * step)]!,
  );
  const costs = sample.map((source) => {
    const [command] = project.commands.of(source);
    const before = command && change.baseCommandOf(command);
    return command ? linesAdded(found, project.units.get(command), before && change.base.units.get(before)) : 0;
  });
  const lines = Math.round(costs.reduce((sum, cost) => sum + cost, 0) * step);
  const affectedSources = Math.round(costs.filter(Boolean).length * step);
  if (budget === undefined ? lines < NOTABLE_LINES || affectedSources < NOTABLE_SOURCES : lines <= budget)
    return undefined;

  const chain = [sample[costs.indexOf(Math.max(...costs))]!];
  for (let next = via.get(chain[0]!); next !== undefined; next = via.get(next)) chain.push(next);
  return {
    evidence: budget === undefined ? HARMLESS : POLICY,
    message: `${code(spelling(inclusion.include))} adds about ${counted(lines, "preprocessed line")} to the build${budget === undefined ? "" : `, over the budget of ${grouped(budget)}`}, in ${counted(affectedSources, "source")}, as by ${chain.map(code).join(" → ")}. Move it to the sources that need it, or include less.`,
    path: instance.path,
    line,
    key: inclusion.include.name,
    isComparedWithBase: true,
  };
}

/** The number of lines that the include brings into a translation unit and that the base did not read there. */
function linesAdded(
  { instance, inclusion }: SuspectInclusion,
  now: TranslationUnit,
  before: TranslationUnit | undefined,
): number {
  const same = now.trace.inclusions.find(
    ({ from, directive }) => from.path === instance.path && directive === inclusion.directive,
  );
  if (!same) return 0;
  const target = targetOf(same);
  const brought = closureFrom(now.trace, target ? [target] : [], [same], same);
  const projectLines = [...brought.files].reduce(
    (sum, path) => sum + (before?.instancesOf(path).length ? 0 : now.files.lineCount(path)),
    0,
  );
  // Standard headers share most of their lines, so only the largest one is counted.
  const largest = (headers: Iterable<string>): number =>
    Math.max(0, ...[...headers].map((header) => standardLines(header, now.command.language)));
  return (
    projectLines +
    Math.max(largest(standardHeadersIn(brought)) - largest(before ? standardHeadersIn(before.trace) : []), 0)
  );
}
