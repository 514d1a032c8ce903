import { uniqueBy } from "../../base/collections.js";
import { isSourceName, isTest } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { type Diagnostic, editedInclusions, findDuplicateByInclusion, type Fix, HAZARD } from "../../diagnose/index.js";
import { strongSymbolsIn, symbolOf } from "../../link/index.js";
import { type Inclusion, lineOf, targetOf } from "../../preprocess/index.js";
import type { FileInUnit } from "../../sema/index.js";
import { hasCode } from "../../syntax/index.js";
import { respell, spellingFor } from "../fixes/includes.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code } from "../words.js";

const BASE = {
  "CMakeLists.txt": "project(fractions C)\nadd_executable(fractions main.c gcd.c)\n",
  "gcd.h": "#pragma once\n\nint gcd(int a, int b);\n",
  "gcd.c": '#include "gcd.h"\n\nint gcd(int a, int b) { return b ? gcd(b, a % b) : a; }\n',
  "main.c": "int main(void) { return 0; }\n",
};
const main = (file: string): Record<string, string> => ({
  "main.c": `#include "${file}"\n\nint main(void) { return gcd(9, 4) - 1; }\n`,
});

export const includeSourceFile = defineRule({
  id: "include-source-file",
  group: "Includes",
  severity: "error / warning",
  aliases: ["bugprone-suspicious-include", "build/include"],
  docs: {
    summary: "A `.c` or `.cpp` file is included.",
    symptom: "ld: multiple definition of `gcd'",
    why: "Its definitions are compiled once more in the includer. When the file is also in the build, the linker gets each of them twice.",
    fix: "Includes its header instead, when the source is compiled on its own.",
    disableWhen:
      "You include sources by design. Unity files, tests, tables of data and template bodies are recognised already.",
    bad: { base: BASE, change: main("gcd.c") },
    good: { base: BASE, change: main("gcd.h") },
  },
  *check(context) {
    for (const { inclusion, ...file } of uniqueBy(
      includedSources(context),
      ({ inclusion }) => `${lineOf(inclusion)} ${inclusion.from.path}`,
    )) {
      const diagnostic = diagnosticFor(context.project, file, inclusion);
      if (diagnostic) yield diagnostic;
    }
  },
});

/** The new includes of source files, and the existing includes of source files that are newly built. */
function includedSources(context: RuleContext): (FileInUnit & { inclusion: Inclusion })[] {
  const { project, suspects } = context;
  const built = suspects
    .filter(({ reason, path }) => reason === "recompiled" && isSourceName(path))
    .map(({ path }) => path);
  const old = built.flatMap((source) =>
    project.graph.includersOf(source).flatMap(({ path }) => {
      const file = project.units.likeliestFor(path);
      return file.unit.trace.inclusions
        .filter((each) => each.from === file.instance && targetOf(each) === source)
        .map((inclusion) => ({ ...file, inclusion }));
    }),
  );
  return [...editedInclusions(context), ...old].filter(
    ({ inclusion: { resolution } }) =>
      resolution.kind === "project" && !resolution.fault && isSourceName(resolution.path),
  );
}

function diagnosticFor(project: Project, file: FileInUnit, inclusion: Inclusion): Diagnostic | undefined {
  const { unit, instance } = file;
  const target = targetOf(inclusion)!;
  const strong = strongSymbolsIn(unit, target);
  const diagnostic = { path: instance.path, line: lineOf(inclusion), key: inclusion.include.name, seenIn: [file] };

  const duplicate = findDuplicateByInclusion(project, instance.path, target);
  if (duplicate) {
    const [included] = duplicate.definitions;
    return {
      ...diagnostic,
      evidence: duplicate.evidence,
      message: `${code(target)} is compiled on its own and is included here too, so ${code(included.unit.command.path)} defines its symbols again and linking fails with "multiple definition of ${code(symbolOf(included).name)}". Include its header instead.`,
      related: [{ path: target, line: included.declaration.line, message: "Defined in both objects." }],
      fix: headerFix(project, file, inclusion, target),
    };
  }
  // A unity build's file holds nothing but directives.
  const isUnity = instance.compiled.every((_, segment) => !hasCode(instance.scan, segment));
  const isChosenByCondition = inclusion.certainty !== YES || unit.command.assumed !== undefined;
  if (
    isUnity ||
    isTest(instance.path) ||
    isChosenByCondition ||
    !strong.some(({ isFunction }) => isFunction) ||
    project.ownership.isVendored(target)
  )
    return undefined;
  return {
    ...diagnostic,
    evidence: HAZARD,
    message: `${code(target)} is a source file. Including it compiles its definitions here, and linking fails with "multiple definition" once it is also built or included elsewhere. Add it to the build and include its header.`,
  };
}

/** Includes the source's own header instead. Returns undefined if the source includes no header with its stem. */
function headerFix(project: Project, file: FileInUnit, inclusion: Inclusion, source: string): Fix | undefined {
  const header = project.graph
    .includesFrom(source)
    .find(({ path }) => stem(path) === stem(source) && path !== file.instance.path);
  return header && respell(file, inclusion, spellingFor(project, file, header.path));
}
