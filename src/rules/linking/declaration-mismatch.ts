import { type Diagnostic, type Disagreement, linkFaults, mismatches } from "../../diagnose/index.js";
import type { VisibleDeclaration } from "../../sema/index.js";
import { linkOutcome, linkPlacesOf, placeOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, failsOrMayFail, onlyWhen } from "../words.js";

const BASE = {
  "meter.h": "#pragma once\n\nstruct Meter {\n  long total();\n};\n",
  "meter.cpp": '#include "meter.h"\n\nlong Meter::total() { return 0; }\n',
};
const CONST_HEADER = { "meter.h": "#pragma once\n\nstruct Meter {\n  long total() const;\n};\n" };
const DIFFERENCES: Record<Disagreement, string> = {
  kind: "is a function in one place and a variable in the other",
  type: "has two different types",
  result: "has two different return types",
  parameters: "is declared and defined with different parameters or qualifiers",
  static: "is declared external and then `static`",
  undeclared: "is defined here and its class does not declare it",
};

export const declarationMismatch = defineRule({
  id: "declaration-mismatch",
  group: "Linking",
  severity: "error / warning",
  docs: {
    summary: "A declaration and its definition disagree in type, parameters, `const` or kind.",
    symptom: "error: no declaration matches 'long int Meter::total()'",
    why: "A compiler that sees both rejects them. Where none does, C++ fails to link, and C links and misbehaves. Types are compared as the language compares them: typedefs, parameter names, default arguments and a top-level `const` make no difference.",
    disableWhen: "You pun a symbol's type on purpose.",
    bad: { base: BASE, change: CONST_HEADER },
    good: {
      base: BASE,
      change: { ...CONST_HEADER, "meter.cpp": '#include "meter.h"\n\nlong Meter::total() const { return 0; }\n' },
    },
  },
  *check(context) {
    for (const { checked, other, name, disagreement, evidence } of mismatches(context)) {
      const isMember =
        other.declaration.member === true || checked.declaration.member === true || disagreement === "undeclared";
      const symptom =
        disagreement === "kind"
          ? `${code(name)} redeclared as different kind of entity`
          : isMember
            ? `no declaration matches ${code(name)}`
            : `conflicting types for ${code(name)}`;
      const outcome =
        evidence.kind === "failure"
          ? `${code(checked.unit.command.path)} ${failsOrMayFail(evidence)} with "${symptom}".${onlyWhen(checked, checked.declaration.segment)}`
          : "No compiler sees both, so it links and misbehaves.";
      yield {
        ...diagnosticAt(context, name, checked, other),
        evidence,
        message: `${code(name)} ${DIFFERENCES[disagreement]}. ${outcome} Make the two agree.`,
        seenIn: [checked, other],
      };
    }
    for (const fault of linkFaults(context).filter(({ kind }) => kind === "signature")) {
      const { declared, definition, evidence, user } = fault;
      const diagnostic = diagnosticAt(context, declared.name, declared.declarations[0]!, definition!.visible);
      yield {
        ...diagnostic,
        evidence,
        message: `${code(declared.name)} is declared and defined with different signatures, which makes two functions, and the declared one has no body: ${linkOutcome(fault)}. Make the two agree.`,
        related: [
          ...diagnostic.related!,
          ...linkPlacesOf({ ...fault, definition: undefined, baseDefinition: undefined }),
        ],
        seenIn: user && [user],
      };
    }
  },
});

/** Places the diagnostic on whichever of the two declarations the change edited, or on `a` if both or neither. */
function diagnosticAt(
  { change }: RuleContext,
  name: string,
  a: VisibleDeclaration,
  b: VisibleDeclaration,
): Omit<Diagnostic, "evidence" | "message"> {
  const isEdited = ({ instance, declaration: { firstLine, line } }: VisibleDeclaration): boolean =>
    [firstLine, line].some((each) => change?.fileInHead(instance.path)?.added.has(each));
  const [here, there] = isEdited(b) && !isEdited(a) ? [b, a] : [a, b];
  return {
    ...placeOf(here),
    key: name,
    names: [a.declaration.name],
    related: [
      { ...placeOf(there), message: there.declaration.kind === "class" ? "The class." : "It differs from this." },
    ],
  };
}
