// Traces a name that a file has lost back to the line whose removal took it away.
import { lineStarts } from "../base/edits.js";
import {
  chainTo,
  closureFrom,
  closureOf,
  type FileInstance,
  type Inclusion,
  inclusionsIn,
  isForcedInclude,
  lineOf,
  targetOf,
} from "../preprocess/index.js";
import {
  type FileInUnit,
  type LookupResult,
  type Origin,
  relocateUse,
  resolveReference,
  toOffsetInUnit,
  type TranslationUnit,
  type UseSite,
} from "../sema/index.js";
import { includedPath, segmentAt, spelling } from "../syntax/index.js";
import type { Change } from "./change.js";

/** The line of the base that provided a name, and that the change removed or made ineffective. */
export interface RemovedProvider {
  readonly path: string;
  readonly line: number;
  /** The removed include, as it was spelt. Undefined when a declaration or a macro was removed instead. */
  readonly include?: string;
  /** The file that the removed include resolved to. Undefined unless that file is in the repository. */
  readonly target?: string;
  /** Whether the removed include stood under an `#if`. */
  readonly isConditional?: boolean;
  /**
   * True when the name is still declared but lookup no longer finds it, because the declaration is now in another
   * namespace or a using-directive was removed.
   */
  readonly isScopeChange?: boolean;
}

export interface BaseLookup {
  readonly site: UseSite;
  readonly result: LookupResult;
}

/**
 * Resolves a use from the head as if it stood at the same place in the base. Returns undefined if the base has no such
 * translation unit or file instance, or does not compile that place.
 */
export function resolveInBase(change: Change, site: UseSite): BaseLookup | undefined {
  const command = change.baseCommandOf(site.unit.command);
  const path = change.basePathOf(site.instance.path);
  const unit = command && change.base.units.get(command);
  const index = site.unit.instancesOf(site.instance.path).indexOf(site.instance);
  const instance = path === undefined ? undefined : unit?.instancesOf(path)[index];
  if (!unit || !instance) return undefined;

  const edited = change.fileInHead(site.instance.path);
  const line = Math.max(edited?.toBase(site.use.line) ?? site.use.line, 1);
  const place = edited ? { line, ...endOfLine(unit, instance, line) } : site.use;
  if (!instance.compiled[place.segment]) return undefined;
  const isMacro =
    unit.trace.macros.inForce(site.use.name, instance.sequences[place.segment]!).length > 0 && !site.use.object;
  const before = relocateUse(
    site,
    { unit, instance, offsetInUnit: toOffsetInUnit(instance, place) },
    { segment: place.segment, ...(isMacro && { role: "macro" }) },
  );
  return { site: before, result: resolveReference(before) };
}

function endOfLine({ files }: TranslationUnit, instance: FileInstance, line: number): { segment: number; at: number } {
  const text = files.text(instance.path);
  return { segment: segmentAt(instance.scan, line + 1), at: lineStarts(text)[line] ?? text.length };
}

/**
 * Finds the line whose removal took a name away, or returns undefined. `site` is the using file in the base, where the
 * name came from `origin`. `headUnit` is the same translation unit in the head.
 */
export function findRemovedProvider(
  change: Change,
  site: FileInUnit,
  origin: Origin,
  headUnit: TranslationUnit,
): RemovedProvider | undefined {
  const { trace } = site.unit;
  if (origin.kind === "project") {
    const { removed } = change.fileInBase(origin.instance.path) ?? {};
    if (removed?.has(origin.line) && change.headPathOf(origin.instance.path))
      return { path: origin.instance.path, line: origin.line };
  }
  const leadsToOrigin = (inclusion: Inclusion): boolean => {
    const target = targetOf(inclusion);
    const closure = closureFrom(trace, target ? [target] : [], [inclusion]);
    return origin.kind === "project"
      ? closure.files.has(origin.instance.path)
      : closure.inclusions.some(({ include }) => include.name === origin.inclusion.include.name);
  };
  const ownClosure = closureOf(trace, site.instance.path).files;
  const chain =
    origin.kind === "project" ? chainTo(origin.instance) : [...chainTo(origin.inclusion.from), origin.inclusion];
  const gone = lostInclusions(change, site.unit, headUnit).filter(leadsToOrigin);
  // Prefer an include in the using file or its own headers, and then the one through which the name really arrived.
  const lost =
    gone.find(({ from }) => ownClosure.has(from.path)) ?? gone.find((each) => chain.includes(each)) ?? gone[0];
  if (lost) {
    const { path } = lost.from;
    const include = spelling(lost.include);
    const isConditional = site.unit.files
      .includesOf(path)
      .some((each) => each.conditional && includedPath(each.spelling) === lost.include.name);
    return { path, line: lineOf(lost), include, target: targetOf(lost), isConditional };
  }
  return findScopeChange(change, site.unit, origin);
}

/** Finds a declaration that moved to another namespace, or else a removed using-directive. Undefined if neither. */
function findScopeChange(change: Change, unit: TranslationUnit, origin: Origin): RemovedProvider | undefined {
  if (origin.kind === "project" && origin.visible) {
    const { instance, scope, declaration } = origin.visible;
    const path = change.fileInBase(instance.path)?.path;
    const headFile = path === undefined ? undefined : change.head.units.likeliestFor(path);
    const scopes = headFile?.unit.declaredIn(headFile.instance, declaration.name).map((each) => each.scope) ?? [];
    if (scopes.length > 0 && !scopes.includes(scope))
      return { path: instance.path, line: origin.line, isScopeChange: true };
  }
  for (const { basePath, removed } of change.files) {
    const directives = unit
      .instancesOf(basePath ?? "")
      .flatMap((instance) => (removed.size > 0 ? unit.outline(instance).usingDirectives : []));
    const lost = directives.find(({ line }) => removed.has(line));
    if (lost) return { path: basePath!, line: lost.line, isScopeChange: true };
  }
  return undefined;
}

/**
 * Lists the includes of a base translation unit that the change removed or switched off. An include that only moved, or
 * that names the same file with another spelling, is not lost.
 */
function lostInclusions(change: Change, { trace }: TranslationUnit, headUnit: TranslationUnit): Inclusion[] {
  return change.files.flatMap(({ basePath, path }) => {
    if (basePath === undefined || path === undefined) return [];
    const isKept = (old: Inclusion): boolean => {
      const target = change.headPathOf(targetOf(old) ?? "");
      return inclusionsIn(headUnit.trace, path).some(
        (each) =>
          each.certainty >= old.certainty &&
          (each.include.name === old.include.name || (target !== undefined && targetOf(each) === target)),
      );
    };
    // If the head no longer reads the file at all, the cause lies in its includer, unless the line was deleted too.
    const isOwnRemoval = (old: Inclusion): boolean =>
      headUnit.instancesOf(path).length > 0 || change.fileInBase(basePath)!.removed.has(lineOf(old));
    return inclusionsIn(trace, basePath).filter((old) => !isForcedInclude(old) && !isKept(old) && isOwnRemoval(old));
  });
}
