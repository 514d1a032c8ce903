// Traces a name that a file no longer gets back to the line whose removal took it away.
import { lineStarts } from "../base/edits.js";
import {
  chainTo,
  closureFrom,
  closureOf,
  type FileInstance,
  type Inclusion,
  inclusionsIn,
  lineOf,
  standardHeadersIn,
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
import { segmentAt, spelling } from "../syntax/index.js";
import type { Change } from "./change.js";

/** A removed line, on the base's side. */
export interface RemovedProvider {
  readonly path: string;
  readonly line: number;
  /** The include that went, as it was spelt. Absent when a declaration or a macro did. */
  readonly include?: string;
  /** The file of the repository that it led to. */
  readonly target?: string;
  /** The name is still declared, and this line put it in another namespace or stopped opening its own. */
  readonly hides?: boolean;
}

export interface BaseLookup {
  readonly site: UseSite;
  readonly result: LookupResult;
}

/** The verdict on the same use at the same place in the base. */
export function resolveInBase(change: Change, site: UseSite): BaseLookup | undefined {
  const command = change.baseCommandOf(site.unit.command);
  const path = change.basePathOf(site.instance.path);
  const unit = command && change.base.units.get(command);
  const index = site.unit.instancesOf(site.instance.path).indexOf(site.instance);
  const instance = path === undefined ? undefined : unit?.instancesOf(path)[index];
  if (!unit || !instance) return undefined;

  const edited = change.ofHead(site.instance.path);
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

/** `site` is on the base's side, where it got its name from `origin`. */
export function findRemovedProvider(
  change: Change,
  site: FileInUnit,
  origin: Origin,
  now: TranslationUnit,
): RemovedProvider | undefined {
  const { trace } = site.unit;
  if (origin.kind === "project") {
    const { removed } = change.ofBase(origin.instance.path) ?? {};
    if (removed?.has(origin.line) && change.headPathOf(origin.instance.path))
      return { path: origin.instance.path, line: origin.line };
  }
  const leadsToOrigin = (inclusion: Inclusion): boolean => {
    const target = targetOf(inclusion);
    const closure = closureFrom(trace, target ? [target] : [], [inclusion]);
    return origin.kind === "project"
      ? closure.files.has(origin.instance.path)
      : standardHeadersIn(closure).has(origin.header);
  };
  const own = closureOf(trace, site.instance.path).files;
  const chain =
    origin.kind === "project" ? chainTo(origin.instance) : [...chainTo(origin.inclusion.from), origin.inclusion];
  const gone = lostInclusions(change, site.unit, now).filter(leadsToOrigin);
  const lost = gone.find(({ from }) => own.has(from.path)) ?? gone.find((each) => chain.includes(each)) ?? gone[0];
  if (lost)
    return { path: lost.from.path, line: lineOf(lost), include: spelling(lost.include), target: targetOf(lost) };
  return lostScope(change, site.unit, origin);
}

function lostScope(change: Change, unit: TranslationUnit, origin: Origin): RemovedProvider | undefined {
  if (origin.kind === "project" && origin.visible) {
    const { instance, scope, declaration } = origin.visible;
    const path = change.ofBase(instance.path)?.path;
    const now = path === undefined ? undefined : change.head.units.likeliestFor(path);
    const scopes = now?.unit.declaredIn(now.instance, declaration.name).map((each) => each.scope) ?? [];
    if (scopes.length > 0 && !scopes.includes(scope)) return { path: instance.path, line: origin.line, hides: true };
  }
  for (const { basePath, removed } of change.files) {
    const directives = unit
      .instancesOf(basePath ?? "")
      .flatMap((instance) => (removed.size > 0 ? unit.outline(instance).usingDirectives : []));
    const lost = directives.find(({ line }) => removed.has(line));
    if (lost) return { path: basePath!, line: lost.line, hides: true };
  }
  return undefined;
}

/** The includes of a base's unit that the change took out or switched off. One that moved or was respelt is not lost. */
function lostInclusions(change: Change, { trace }: TranslationUnit, now: TranslationUnit): Inclusion[] {
  return change.files.flatMap(({ basePath, path }) => {
    if (basePath === undefined || path === undefined) return [];
    const isKept = (old: Inclusion): boolean => {
      const target = change.headPathOf(targetOf(old) ?? "");
      return inclusionsIn(now.trace, path).some(
        (each) =>
          each.certainty >= old.certainty &&
          (each.include.name === old.include.name || (target !== undefined && targetOf(each) === target)),
      );
    };
    // A file that is no longer read at all has lost nothing of its own.
    const isOwnRemoval = (old: Inclusion): boolean =>
      now.instancesOf(path).length > 0 || change.ofBase(basePath)!.removed.has(lineOf(old));
    return inclusionsIn(trace, basePath).filter((old) => old.directive >= 0 && !isKept(old) && isOwnRemoval(old));
  });
}
