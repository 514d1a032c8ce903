import { uniqueBy } from "../../base/collections.js";
import { isSourceName, isTest } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import type { Fix } from "../../diagnose/finding.js";
import { editedInclusions } from "../../diagnose/inclusions.js";
import { findDuplicateByInclusion } from "../../diagnose/linking/duplicates.js";
import { strongSymbolsIn } from "../../link/definitions.js";
import { entityOf } from "../../link/symbols.js";
import { type Inclusion, lineOf, targetOf } from "../../preprocess/file-instance.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { hasCode } from "../../syntax/directives.js";
import { respell, spellingFor } from "../fixes/includes.js";
import { defineRule, type Subject } from "../rule.js";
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
  *check(subject) {
    for (const { inclusion, ...reading } of uniqueBy(
      includedSources(subject),
      ({ inclusion }) => `${lineOf(inclusion)} ${inclusion.from.path}`,
    )) {
      const draft = draftFor(subject.project, reading, inclusion);
      if (draft) yield draft;
    }
  },
});

/** New includes of sources, and old includes of sources that are newly built. */
function includedSources(subject: Subject): (FileInUnit & { inclusion: Inclusion })[] {
  const { project, suspects } = subject;
  const built = suspects
    .filter(({ reason, path }) => reason === "reached" && isSourceName(path))
    .map(({ path }) => path);
  const old = built.flatMap((source) =>
    project.graph
      .includersOf(source)
      .slice(0, 3)
      .flatMap(({ path }) => {
        const reading = project.translations.likeliestFor(path);
        return reading.translation.replay.inclusions
          .filter((each) => each.from === reading.visit && targetOf(each) === source)
          .map((inclusion) => ({ ...reading, inclusion }));
      }),
  );
  return [...editedInclusions(subject), ...old].filter(
    ({ inclusion: { resolution } }) =>
      resolution.kind === "project" && !resolution.fault && isSourceName(resolution.path),
  );
}

function draftFor(project: Project, reading: FileInUnit, inclusion: Inclusion): Draft | undefined {
  const { translation, visit } = reading;
  const target = targetOf(inclusion)!;
  const strong = strongSymbolsIn(translation, target);
  const draft = { path: visit.path, line: lineOf(inclusion), key: inclusion.include.name, seenIn: [reading] };

  const duplicate = findDuplicateByInclusion(project, visit.path, target);
  if (duplicate) {
    const [included] = duplicate.definitions;
    return {
      ...draft,
      evidence: duplicate.evidence,
      message: `${code(target)} is compiled on its own and is included here too, so ${code(included.translation.unit.path)} defines its symbols again and linking fails with "multiple definition of ${code(entityOf(included).name)}". Include its header instead.`,
      related: [{ path: target, line: included.declaration.line, message: "Defined in both objects." }],
      fix: headerFix(project, reading, inclusion, target),
    };
  }
  const isUnity = visit.states.every((_, segment) => !hasCode(visit.scan, segment));
  const isChosenByCondition = inclusion.truth !== YES || translation.unit.assumed !== undefined;
  if (
    isUnity ||
    isTest(visit.path) ||
    isChosenByCondition ||
    !strong.some(({ isFunction }) => isFunction) ||
    project.ownership.isVendored(target)
  )
    return undefined;
  return {
    ...draft,
    evidence: HAZARD,
    message: `${code(target)} is a source file. Including it compiles its definitions here, and linking fails with "multiple definition" once it is also built or included elsewhere. Add it to the build and include its header.`,
  };
}

function headerFix(project: Project, reading: FileInUnit, inclusion: Inclusion, source: string): Fix | undefined {
  const header = project.graph
    .includedBy(source)
    .find(({ path }) => stem(path) === stem(source) && path !== reading.visit.path);
  return header && respell(reading, inclusion, spellingFor(project, reading, header.path));
}
