// The include graph, built from the index without preprocessing. When in doubt it has an edge, and it marks the edges
// that are certain.
import { append, remember } from "../base/collections.js";
import { isSourceName, isHeaderTemplateName } from "../base/file-kinds.js";
import { MAX_INCLUDE_DEPTH } from "../base/limits.js";
import { basename, dirname, join } from "../base/paths.js";
import type { Builds, CompileCommand } from "../buildsystem/index.js";
import type { Files } from "../index/index.js";
import { COMPUTED_INCLUDE, includedPath } from "../syntax/index.js";
import type { IncludeResolver } from "./resolution.js";

export interface IncludeEdge {
  /** The file at the other end. */
  readonly path: string;
  /** Whether the include is unconditional and can only mean this one file. */
  readonly sure: boolean;
}

interface WalkOptions {
  /** Whether to follow only the edges that are `sure`. */
  readonly sureOnly?: boolean;
  /** The walk stops once it has reached this many files. */
  readonly limit?: number;
}

interface RouteOptions extends Pick<WalkOptions, "sureOnly"> {
  /** A file that the includes must not pass through. */
  readonly avoiding?: string;
}

export class IncludeGraph {
  private readonly incoming = new Map<string, readonly IncludeEdge[]>();
  private readonly outgoing = new Map<string, readonly IncludeEdge[]>();
  private readonly named = new Map<string, ReadonlyMap<string, readonly IncludeEdge[]>>();
  private readonly searched = new Map<string, readonly string[]>();
  private forced: Map<string, string[]> | undefined;
  private knownDirs: readonly string[] | undefined;

  constructor(
    private readonly files: Files,
    private readonly builds: Builds,
    private readonly resolver: IncludeResolver,
    private readonly configuredDirs: readonly string[],
  ) {}

  /** The files that include this file directly, and the sources whose command line forces it in. */
  includersOf(path: string): readonly IncludeEdge[] {
    return remember(this.incoming, path, () => {
      const names = [path, ...this.files.aliasesOf(path)].map(basename);
      // A template such as `config.h.in` is included under the name of its output, `config.h`.
      if (isHeaderTemplateName(path)) names.push(names[0]!.replace(/(\.h\w*?)[._].*$/, "$1"));
      const edges: IncludeEdge[] = (this.forcedIncluders().get(path) ?? []).map((source) => ({
        path: source,
        sure: true,
      }));
      for (const name of names) for (const edge of this.edgesNaming(name).get(path) ?? []) edges.push(edge);
      return edges.sort((a, b) => (a.path < b.path ? -1 : 1));
    });
  }

  /** The files that this file includes directly. */
  includesFrom(path: string): readonly IncludeEdge[] {
    return remember(this.outgoing, path, () =>
      this.files.includesOf(path).flatMap(({ spelling, conditional }) => {
        const targets = this.targets(path, spelling);
        return targets.map((target) => ({ path: target, sure: !conditional && targets.length === 1 }));
      }),
    );
  }

  /** `paths` and every file that includes one of them, nearest first. Each maps to the next file on the way there. */
  reaching(paths: Iterable<string>, options?: WalkOptions): Map<string, string | undefined> {
    return walk(paths, (path) => this.includersOf(path), options);
  }

  /** `paths` and every file that they include, nearest first. Each maps to the file through which it was reached. */
  reachedFrom(paths: Iterable<string>, options?: WalkOptions): Map<string, string | undefined> {
    return walk(paths, (path) => this.includesFrom(path), options);
  }

  /**
   * Returns a test for whether a file is or includes one of `targets`. The test visits only what that file
   * includes, not the whole graph. Inside an include cycle it may wrongly return false.
   */
  leadsTo(targets: readonly string[], options?: RouteOptions): (path: string) => boolean {
    if (targets.length === 0) return () => false;
    const wanted = new Set(targets);
    return this.leadsToAny((path) => wanted.has(path), options);
  }

  /** Like `leadsTo`, for targets that are too many to list. */
  leadsToAny(
    isTarget: (path: string) => boolean,
    { sureOnly, avoiding }: RouteOptions = {},
  ): (path: string) => boolean {
    const known = new Map<string, boolean>();
    if (avoiding !== undefined) known.set(avoiding, false);
    const test = (path: string, depth = 0): boolean => {
      const answer = known.get(path);
      if (answer !== undefined) return answer;
      if (isTarget(path)) return true;
      if (depth > MAX_INCLUDE_DEPTH) return false;
      known.set(path, false);
      const leads = this.includesFrom(path).some((edge) => (edge.sure || !sureOnly) && test(edge.path, depth + 1));
      known.set(path, leads);
      return leads;
    };
    return (path) => test(path);
  }

  /** The files with an `#include MACRO`, which may lead to any file. */
  withComputedIncludes(): string[] {
    return this.files.includesNaming("").flatMap(({ spelling, from }) => (spelling === COMPUTED_INCLUDE ? [from] : []));
  }

  /** Whether the command line of any source forces this header in. */
  isForced(path: string): boolean {
    return this.forcedIncluders().has(path);
  }

  /** The includes that end in this file name, grouped by the file that they lead to. */
  private edgesNaming(name: string): ReadonlyMap<string, readonly IncludeEdge[]> {
    return remember(this.named, name, () => {
      const edges = new Map<string, IncludeEdge[]>();
      for (const { from, spelling, conditional } of this.files.includesNaming(name)) {
        const targets = this.targets(from, spelling);
        for (const target of targets)
          if (target !== from) append(edges, target, { path: from, sure: !conditional && targets.length === 1 });
      }
      return edges;
    });
  }

  /** The files that an include may mean, under any compile command. */
  private targets(from: string, spelling: string): readonly string[] {
    if (spelling === COMPUTED_INCLUDE) return [];
    const name = includedPath(spelling);
    const sibling = spelling[0] === '"' ? this.files.locate(join(dirname(from), name)) : undefined;
    if (sibling) return [sibling];
    const onPath = remember(this.searched, name, () => this.onAnyPath(name));
    if (onPath.length === 1) return onPath;

    const compiled =
      isSourceName(from) && this.builds.targetsOf(from).length > 0 ? this.builds.commandsOf(from, () => false) : [];
    if (compiled.length === 0 && onPath.length > 1) return onPath;
    const standalone = this.builds.standaloneCommand(from, "c++");
    const found = (compiled.length > 0 ? compiled : [standalone]).flatMap((command) => {
      const resolution = this.resolver.resolve(from, { name, angled: spelling[0] === "<" }, command);
      return resolution.kind === "project" ? [resolution.path, ...(resolution.ambiguousWith ?? [])] : [];
    });
    return [...new Set(found)];
  }

  /** The files that the name finds in any source's include path. A match in a configured folder wins over those. */
  private onAnyPath(name: string): string[] {
    for (const dir of this.configuredDirs) {
      const path = this.files.locate(join(dir, name));
      if (path) return [path];
    }
    this.knownDirs ??= [...new Set(this.allFlags().flatMap(({ includeDirs }) => includeDirs))];
    return [...new Set(this.knownDirs.flatMap((dir) => this.files.locate(join(dir, name)) ?? []))];
  }

  private allFlags(): CompileCommand["flags"][] {
    return [
      ...new Set(
        this.builds.systems.flatMap(({ targets }) =>
          targets.flatMap(({ sources }) => sources.map(({ flags }) => flags)),
        ),
      ),
    ];
  }

  /** Maps each forced header to the sources that it is forced into. */
  private forcedIncluders(): Map<string, string[]> {
    if (this.forced) return this.forced;
    const forced = new Map<string, string[]>();
    for (const { targets } of this.builds.systems) {
      for (const { path, flags } of targets.flatMap(({ sources }) => sources)) {
        for (const name of flags.forcedIncludes) {
          const header = this.files.locate(name) ?? this.onAnyPath(name)[0];
          if (header && this.files.has(path)) append(forced, header, path);
        }
      }
    }
    return (this.forced = forced);
  }
}

function walk(
  starts: Iterable<string>,
  edgesOf: (path: string) => readonly IncludeEdge[],
  { sureOnly, limit = Infinity }: WalkOptions = {},
): Map<string, string | undefined> {
  const reached = new Map<string, string | undefined>(Array.from(starts, (path) => [path, undefined]));
  for (const current of reached.keys()) {
    if (reached.size >= limit) break;
    for (const { path, sure } of edgesOf(current))
      if ((sure || !sureOnly) && !reached.has(path)) reached.set(path, current);
  }
  return reached;
}
