// Decides whether a name that a file uses arrives only indirectly, and whether the file is meant to work that way.
import { isHeaderName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO } from "../base/truth.js";
import { chainTo, closureOf } from "../preprocess/index.js";
import { type Directive, hasCode, identifiersIn } from "../syntax/index.js";
import { findDeclared } from "./lookup.js";
import { resolveFrameworkName } from "./framework-names.js";
import type { LookupResult, Origin } from "./lookup-result.js";
import { isOwnOrigin, resolveReference } from "./resolve-reference.js";
import type { FileInUnit } from "./translation-unit.js";
import { usesIn, type UseSite } from "./uses.js";

/** Matches precompiled and configuration headers, which by convention every source includes first. */
const PREFIX_HEADER = /^(pch|stdafx|precomp\w*|prefix|.*_pch|config|.*[_-]config)\.\w+$/i;
/** How many of a header's first directives are searched for an `#error`. */
const EARLY_DIRECTIVES = 8;

/**
 * How a name arrives if the file's own includes do not promise it. `includer` means that a file which includes this one
 * provides it. `internals` means that a standard header provides it without being specified to. Returns undefined if
 * the name arrives properly.
 */
export function indirectProviderOf(
  site: UseSite,
  { origin, requirement }: LookupResult & { status: "found" },
): "includer" | "internals" | undefined {
  // The name comes from the file itself or from its own includes, though perhaps through a standard header's internals.
  if (isOwnOrigin(site, origin))
    return origin.kind === "library" && origin.supply !== "declares" ? "internals" : undefined;
  // For a standard name or a macro, no other declaration is looked for.
  if (origin.kind === "library" || !origin.visible) return "includer";
  // Any file may open a namespace, so only the name after the `::` shows what is missing.
  if (origin.visible.declaration.kind === "namespace") return undefined;
  // The first declaration came from the includer, but the file's own includes may declare the name too.
  const { files } = closureOf(site.unit.trace, site.instance.path);
  const own = site.unit.instancesMentioning(site.use.name).filter(({ path }) => files.has(path));
  // The file's own includes may only forward-declare a class, which does not do for `Widget w;` or `p->size`.
  const needsCompleteType =
    origin.visible.declaration.kind === "class" &&
    origin.visible.declaration.defines &&
    (site.use.needsCompleteType ?? site.use.object);
  if (needsCompleteType) return "includer";
  if (findDeclared(site.use, site, own).certainty !== NO) return undefined;
  // The includer only forward-declares a framework's class, which the file's own includes may have too.
  const inFramework = resolveFrameworkName(site, requirement, requirement.name, false);
  const isOwn =
    inFramework?.status === "unknown" || (inFramework?.status === "found" && isOwnOrigin(site, inFramework.origin));
  return isOwn ? undefined : "includer";
}

/**
 * Whether a header's declarations already use a name that only its includer provides. Such a header is taken to be
 * written that way on purpose, so one more such name is not a new fault.
 */
export function dependsOnIncluder({ unit, instance }: FileInUnit): boolean {
  return usesIn(unit, instance, { outlineOnly: true }).some((site) => {
    const result = site.use.fromMacro ? undefined : resolveReference(site);
    return result?.status === "found" && indirectProviderOf(site, result) === "includer";
  });
}

/**
 * Whether this use is allowed to get its name from the file's includer. Mostly that is because the file is meant to be
 * included after the provider instead of being self-contained, but it also depends on the use and on the provider.
 */
export function mayRelyOnIncluder({ unit, instance, use }: UseSite, origin: Origin): boolean {
  const { via, path, scan } = instance;
  if (
    !via ||
    !isHeaderName(path) ||
    unit.files.guard(path).kind === "none" ||
    /\.(inl|ipp|tpp|tcc|txx|icc)$|[-_.](inl|impl)\.\w+$/.test(path)
  )
    return true;
  // The header tests a macro of the provider, so it checks for the provider or has a fallback for its absence.
  const providerMacros =
    origin.kind === "project" ? origin.instance.scan.directives.filter(({ kind }) => kind === "define") : [];
  const isTested = ({ kind, text }: Directive): boolean =>
    (kind === "if" || kind === "elif") &&
    identifiersIn(text).some((name) => providerMacros.some((each) => each.name === name));
  if (scan.directives.some(isTested)) return true;
  // `p->size`, `delete p` and `sizeof *p` do not spell the class that they need, and are always allowed.
  if (use.object) return true;
  // An early `#error` usually says "do not include this file directly".
  if (scan.directives.slice(0, EARLY_DIRECTIVES).some(({ kind }) => kind === "error")) return true;
  // The includer has code before the `#include`, so it is not an ordinary include at the top of a file.
  if (via.from.compiled.some((state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment)))
    return true;
  const provider = origin.kind === "project" ? origin.instance : origin.inclusion.from;
  // The provider itself includes this header, as an umbrella header includes its parts.
  if (origin.kind === "project" && chainTo(instance).some(({ from }) => from === provider)) return true;
  // The name arrives through a prefix header that the main file includes.
  const prefix = [provider, ...chainTo(provider).map(({ from }) => from)].find(
    (each) => each.via?.from === unit.trace.root,
  );
  return prefix !== undefined && PREFIX_HEADER.test(basename(prefix.path));
}
