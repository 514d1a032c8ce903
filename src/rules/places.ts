// The related places and link messages that several rules put in their diagnostics.
import { type Diagnostic, isProven, type LinkFault, type NameFault } from "../diagnose/index.js";
import type { VisibleDeclaration } from "../sema/index.js";
import { code } from "./words.js";

export type Related = NonNullable<Diagnostic["related"]>[number];

export const placeOf = ({ instance, declaration }: VisibleDeclaration): { path: string; line: number } => ({
  path: instance.path,
  line: declaration.line,
});

/** The related place for the use that lacks a declaration. */
export const useOf = ({ site, requirement }: NameFault): Related => ({
  path: site.instance.path,
  line: site.use.line,
  message: `${code(requirement.name)} is needed here.`,
});

/** The related places for the declaration that the use lacks, and for the removed line that used to provide it. */
export function originsOf({ provider, removal, requirement }: NameFault): Related[] {
  return [
    ...(provider && provider.kind !== "library"
      ? [{ path: provider.path, line: provider.line, message: `${code(requirement.name)} is declared here.` }]
      : []),
    ...(removal
      ? [{ path: removal.path, line: removal.line, side: "base" as const, message: "It came by this line." }]
      : []),
  ];
}

/** The related places for a link fault: the use, and the definition in the head or else in the base. */
export function linkPlacesOf({ user, definition, baseDefinition, declared }: LinkFault): Related[] {
  const name = code(declared.name);
  return [
    ...(user ? [{ path: user.instance.path, line: user.line, message: `${name} is needed here.` }] : []),
    ...(definition ? [{ ...placeOf(definition.visible), message: `${name} is defined here.` }] : []),
    ...(baseDefinition && !definition
      ? [{ ...placeOf(baseDefinition.visible), side: "base" as const, message: "It was defined here." }]
      : []),
  ];
}

/** Says what will happen at link time, worded as the end of a sentence. */
export function linkOutcome({ user, program, evidence, declared }: LinkFault): string {
  const symptom = `"undefined reference to ${code(declared.name)}"`;
  if (!user) return `the first use of it will fail to link with ${symptom}`;
  const source = code(user.unit.command.path);
  if (!isProven(evidence)) return `${source} needs it and may fail to link with ${symptom}`;
  return `${source} needs it, so ${program?.target ? code(program.name) : "the program"} fails to link with ${symptom}`;
}
