// The related places and readings that several rules' drafts are made of.
import type { Draft } from "../diagnose/diagnostic.js";
import type { LinkFault } from "../diagnose/linking/fault.js";
import type { NameFault } from "../diagnose/names/fault.js";
import { isProven } from "../diagnose/severity.js";
import type { Sighting } from "../sema/translation-unit.js";
import { code } from "./words.js";

export type Related = NonNullable<Draft["related"]>[number];

export const placeOf = ({ visit, declaration }: Sighting): { path: string; line: number } => ({
  path: visit.path,
  line: declaration.line,
});

export const useOf = ({ site, wanted }: NameFault): Related => ({
  path: site.visit.path,
  line: site.use.line,
  message: `${code(wanted.name)} is needed here.`,
});

/** The declaration that the use lacks, and the removed line that it came by. */
export function originsOf({ provider, loss, wanted }: NameFault): Related[] {
  return [
    ...(provider && provider.kind !== "standard"
      ? [{ path: provider.path, line: provider.line, message: `${code(wanted.name)} is declared here.` }]
      : []),
    ...(loss ? [{ path: loss.path, line: loss.line, side: "base" as const, message: "It came by this line." }] : []),
  ];
}

export function linkPlacesOf({ user, definition, lost, declared }: LinkFault): Related[] {
  const name = code(declared.name);
  return [
    ...(user ? [{ path: user.visit.path, line: user.line, message: `${name} is needed here.` }] : []),
    ...(definition ? [{ ...placeOf(definition.sighting), message: `${name} is defined here.` }] : []),
    ...(lost && !definition
      ? [{ ...placeOf(lost.sighting), side: "base" as const, message: "It was defined here." }]
      : []),
  ];
}

/** What will happen at link time, as the end of a sentence. */
export function linkOutcome({ user, program, evidence, declared }: LinkFault): string {
  const symptom = `"undefined reference to ${code(declared.name)}"`;
  if (!user) return `the first use of it will fail to link with ${symptom}`;
  const source = code(user.translation.unit.path);
  if (!isProven(evidence)) return `${source} needs it and may fail to link with ${symptom}`;
  return `${source} needs it, so ${program?.target ? code(program.name) : "the program"} fails to link with ${symptom}`;
}
