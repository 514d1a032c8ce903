import { isSourceName } from "../../base/file-kinds.js";
import { isFromBrokenGuard, isFromMissingGuard, mostSevereFirst, redefinitions } from "../../diagnose/index.js";
import { placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = { "meter.h": "#pragma once\n\nstruct Meter {\n  int total();\n};\n" };

export const redefinition = defineRule({
  id: "redefinition",
  group: "Definitions",
  severity: "error",
  docs: {
    summary: "One source sees two definitions of a class, function or variable.",
    symptom: "error: redefinition of 'struct Meter'",
    why: "A thing may be declared many times and defined once. A class that is written out again in its source, or a helper that is copied into a second header, is a second definition.",
    disableWhen: "Never: the compiler rejects it.",
    bad: {
      base: BASE,
      change: { "meter.cpp": '#include "meter.h"\n\nstruct Meter {\n  int total() { return 0; }\n};\n' },
    },
    good: { base: BASE, change: { "meter.cpp": '#include "meter.h"\n\nint Meter::total() { return 0; }\n' } },
  },
  *check(context) {
    const all = redefinitions(context).filter((each) => !isFromMissingGuard(each) && !isFromBrokenGuard(each));
    const classes = new Set(
      all
        .filter(({ checked }) => checked.declaration.kind === "class" || checked.declaration.kind === "enum")
        .map(({ name }) => name),
    );
    const seen = new Set<string>();
    for (const { checked, other, name, evidence, isRepeat } of all.toSorted(mostSevereFirst)) {
      const { enumeration } = checked.declaration;
      // The members of a redefined class or enum are covered by the finding for the class or enum.
      const isPart = classes.has(checked.scope) || classes.has([checked.scope, enumeration].filter(Boolean).join("::"));
      const identity = isRepeat && isSourceName(checked.instance.path) ? checked.instance.path : name;
      if (isPart || seen.has(identity)) continue;
      seen.add(identity);
      const where = isRepeat
        ? "is read twice"
        : `is defined here and ${other.instance.path === checked.instance.path ? `on line ${other.declaration.line}` : `in ${code(other.instance.path)}`}`;
      yield {
        evidence,
        message: `${code(name)} ${where}. ${code(checked.unit.command.path)} sees both and fails with "redefinition of ${code(name)}".${onlyWhen(checked, checked.declaration.segment)} Keep one definition.`,
        ...placeOf(checked),
        key: name,
        names: [checked.declaration.name],
        related: [{ ...placeOf(other), message: "The other definition." }],
        seenIn: [checked, other],
      };
    }
  },
});
