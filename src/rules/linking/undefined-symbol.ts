import { uniqueBy } from "../../base/collections.js";
import { type LinkFault, linkFaults, mostSevereFirst } from "../../diagnose/index.js";
import { linkOutcome, linkPlacesOf, placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = { "main.c": "int main(void) { return 0; }\n" };
const change = (name: string): Record<string, string> => ({
  "inbox.h": "#pragma once\n\nint inbox_receive(void);\n",
  "inbox.c": `#include "inbox.h"\n\nint ${name}(void) { return 0; }\n`,
  "main.c": '#include "inbox.h"\n\nint main(void) { return inbox_receive(); }\n',
});

export const undefinedSymbol = defineRule({
  id: "undefined-symbol",
  group: "Linking",
  severity: "error / warning",
  docs: {
    summary: "A function, variable or static member of the project is declared, and nothing defines it.",
    symptom: "ld: undefined reference to `inbox_receive'",
    why: "Each source compiles, and the linker, last of all, names no line. It is an error when a linked source uses the symbol, and a warning when the change removes a definition and leaves its declaration. A template's body in a source is as good as none for the other sources.",
    disableWhen: "Your symbols come from a generator or a library that headerbot cannot see.",
    bad: { base: BASE, change: change("inbox_recieve") },
    good: { base: BASE, change: change("inbox_receive") },
  },
  *check(context) {
    const faults = linkFaults(context).filter(
      ({ kind }) => kind === "undefined" || kind === "template" || kind === "instantiation" || kind === "unlinked",
    );
    const ordered = faults.toSorted(mostSevereFirst);
    for (const fault of uniqueBy(ordered, keyOf)) {
      const { declared, user, evidence } = fault;
      const [first] = declared.declarations;
      const others = faults
        .filter((other) => other !== fault && other.declared.name === declared.name)
        .flatMap((other) => other.declared.declarations);
      const [what, advice] = wordsFor(fault);
      yield {
        evidence,
        message: `${code(declared.name)} ${what}: ${linkOutcome(fault)}.${user ? onlyWhen(user, user.segment) : ""} ${advice}.`,
        ...placeOf(first!),
        key: keyOf(fault),
        names: [first!.declaration.name],
        related: [
          ...linkPlacesOf(fault),
          ...[...declared.declarations.slice(1), ...others].map((each) => ({
            ...placeOf(each),
            message: "It is declared here too.",
          })),
        ],
        seenIn: user && [user],
        isComparedWithBase: fault.baseDefinition && true,
      };
    }
  },
});

/** A source that the program does not link is one fault, however many of its symbols are needed. */
const keyOf = ({ kind, declared, definition }: LinkFault): string =>
  kind === "unlinked"
    ? `unlinked ${definition!.visible.instance.path}`
    : `${declared.name} ${declared.visible.declaration.parameters?.length ?? ""}`;

/** The two parts of the message: what is wrong, and what to do. */
function wordsFor({ kind, definition, baseDefinition, user }: LinkFault): [string, string] {
  const source = code(definition?.visible.instance.path ?? "");
  if (kind === "template")
    return [
      `is a template whose body is in ${source}, where no other source can instantiate it`,
      "Move the body into the header",
    ];
  if (kind === "instantiation")
    return [
      `is a template whose body is in ${source}, which instantiates it only with other arguments`,
      "Add an explicit instantiation there, or move the body into the header",
    ];
  if (kind === "unlinked")
    return [`is defined in ${source}, which this program does not link`, "Link that source, or its library"];
  return [
    baseDefinition ? "has lost its definition" : "is declared and nothing defines it",
    user ? "Define it, or check the spelling of its definition" : "Remove the declaration too",
  ];
}
