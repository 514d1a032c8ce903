// Limits the search for a source that needs a symbol, and gives the evidence that a use which was found fails to link.
import { BoundedSearch } from "../../base/bounded-search.js";
import { find } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { LinkSymbol, Program, SymbolUser } from "../../link/index.js";
import type { UseSite } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import type { Failure } from "../evidence.js";
import { compileWitness, failure, undefinedSymbolWitness } from "../witnesses.js";

/** How many sources are parsed in search of a use of one symbol. */
const MAX_USERS = 24;
/** For how many of a source's programs it is worked out whether the linker takes its object. */
const MAX_PROGRAMS = 6;

export const boundedUsers = <T>({ skipped }: Project, symbol: LinkSymbol, users: Iterable<T>): BoundedSearch<T> =>
  new BoundedSearch(users, {
    limit: MAX_USERS,
    candidates: `sources that may need \`${symbol.name}\``,
    path: symbol.visible.instance.path,
    skipped,
  });

export const boundedPrograms = (
  { skipped }: Project,
  path: string,
  programs: Iterable<Program>,
): BoundedSearch<Program> =>
  new BoundedSearch(programs, { limit: MAX_PROGRAMS, candidates: "programs that may link it", path, skipped });

/** Returns a cheap test for whether a source can use the symbol at all. To use a member, it has to see the class. */
export function mayUse(
  { graph, files }: Project,
  { isMember, owner, declarations }: LinkSymbol,
): (path: string) => boolean {
  if (!isMember) return () => true;
  const { path: header } = declarations[0]!.instance;
  if (isSourceName(header) && graph.includersOf(header).length === 0) return (path) => path === header;
  const reachesClass = graph.leadsTo([header]);
  return (path) => files.mentionTest(lastName(owner))(path) || reachesClass(path);
}

/** Finds a program whose link certainly fails if this source's object has an undefined reference. */
export function findProgramFailingOn(project: Project, path: string): Program | undefined {
  const candidates = project.programs.containing(path).filter((program) => mayProveFailure(program, path));
  return find(boundedPrograms(project, path, candidates), (each) => project.programs.failsOnUndefinedIn(each, path));
}

/** Whether the default build links the program, and the linker minds every undefined reference in it. */
export const mayProveFailure = ({ active, members, rejectsUndefined, hasGcSections }: Program, path: string): boolean =>
  active === YES && members.get(path)!.active === YES && rejectsUndefined && !hasGcSections;

export const userAt = (site: UseSite): SymbolUser => ({ ...site, line: site.use.line, segment: site.use.segment });

/** The evidence that the compiler emits a reference for this use, which the linker must resolve for `source`. */
export const undefinedReference = (
  { programs }: Project,
  user: SymbolUser,
  program: Program | undefined,
  source: string,
): Failure => failure(compileWitness(user, user.segment), undefinedSymbolWitness(programs, program, source));
