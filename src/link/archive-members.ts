// Proves that the linker takes a member out of a static library. It does so only if an object that it has taken already
// refers to one of the member's symbols.
import { BoundedSearch } from "../base/bounded-search.js";
import { sortedBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { lastName } from "../syntax/index.js";
import { externalDefinitionsOf, findDefinitions } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import type { Member, Program } from "./program.js";
import { findReference, isDeclarationOf } from "./references.js";
import { compareSymbols, type LinkSymbol, symbolOf } from "./symbols.js";

/** How many times an object is searched for a reference. */
const MAX_REFERENCES_TRIED = 80;

/** An object that mentions a symbol of another. */
interface PossibleReference {
  readonly user: string;
  readonly symbol: LinkSymbol;
}

/**
 * Whether a chain of references leads to the archive member from an object on the link line, or from one that passes
 * `isKnownToBeTaken`. False means that no proof was found.
 */
export function isPulledFromArchive(
  inputs: LinkInputs,
  program: Program,
  path: string,
  isKnownToBeTaken: (path: string) => boolean,
): boolean {
  // The members that would pull in `path`. The search goes on from the latest of them.
  const pulling = new Set<string>();
  const pending: Iterator<PossibleReference, void>[] = [];
  const add = (member: string): void => {
    pulling.add(member);
    // Another source of the program with `#include "this.cpp"` has the same symbols, so this object may not be needed.
    if (inputs.graph.includersOf(member).some((edge) => program.members.has(edge.path))) return;
    pending.push(...(["archived", "direct"] as const).map((kind) => referencesTo(inputs, program, member, kind)));
  };
  function* candidates(): Generator<PossibleReference> {
    while (pending.length > 0) {
      const next = pending.at(-1)!.next();
      if (next.done) pending.pop();
      else if (!pulling.has(next.value.user)) yield next.value;
    }
  }
  add(path);
  for (const { user, symbol } of new BoundedSearch(candidates(), {
    limit: MAX_REFERENCES_TRIED,
    candidates: "references that may make the linker take it from its library",
    path,
    skipped: inputs.skipped,
  })) {
    const { command, linked } = program.members.get(user)!;
    const reference = findReference(
      inputs.units.get(command),
      symbol.visible.declaration.name,
      isDeclarationOf(symbol),
    );
    if (!reference || hasSecondDefinition(inputs, program, symbol)) continue;
    if (linked === "direct" || isKnownToBeTaken(user)) return true;
    add(user);
  }
  return false;
}

/** Yields the objects of one kind that mention a strong symbol of `path`, with each symbol's likeliest user first. */
function* referencesTo(
  { files, units }: LinkInputs,
  { members }: Program,
  path: string,
  kind: Member["linked"],
): Generator<PossibleReference, void> {
  const isUser = (user: string): boolean =>
    user !== path && members.get(user)?.active === YES && members.get(user)!.linked === kind;
  const later: (PossibleReference & { rank: number })[] = [];
  for (const visible of externalDefinitionsOf(units.get(members.get(path)!.command))) {
    const users = [...files.mentioning(visible.declaration.name)].filter(isUser);
    if (users.length === 0 || !symbolOf(visible).isStrong) continue;
    const symbol = symbolOf(visible);
    // For `Widget::draw`, a file that does not mention `Widget` probably means another `draw`.
    const mentionsClass = symbol.isMember ? files.mentionTest(lastName(symbol.owner)) : () => true;
    for (const [index, user] of sortedBy(users, (each) => Number(!mentionsClass(each))).entries()) {
      if (index === 0 && mentionsClass(user)) yield { user, symbol };
      else later.push({ user, symbol, rank: index });
    }
  }
  yield* sortedBy(later, ({ rank }) => rank);
}

/** Whether another object of the program may define the symbol too, so that the linker may take that one instead. */
function hasSecondDefinition(inputs: LinkInputs, { members }: Program, symbol: LinkSymbol): boolean {
  const { path } = symbol.visible.unit.command;
  const mayBeLinked = (other: string): boolean => members.has(other) || inputs.commands.isHeader(other);
  const { definitions, unsearched } = findDefinitions(inputs, symbol, undefined, mayBeLinked);
  return (
    unsearched.length > 0 ||
    definitions.some((other) => {
      const source = other.visible.unit.command.path;
      return source !== path && members.has(source) && compareSymbols(other, symbol) !== "different";
    })
  );
}
