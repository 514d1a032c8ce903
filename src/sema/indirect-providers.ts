// Whether a name that a file does get arrives by luck, and whether the file is meant to be that way.
import { isHeaderName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO } from "../base/truth.js";
import { chainTo, closureOf } from "../preprocess/index.js";
import { type Directive, hasCode, identifiersIn } from "../syntax/index.js";
import { findDeclared } from "./lookup.js";
import { isOwnOrigin, type LookupResult, type Origin, resolveReference } from "./resolve-reference.js";
import { usesIn, type UseSite } from "./uses.js";

const PREFIX_HEADER = /^(pch|stdafx|precomp\w*|prefix|.*_pch|config|.*[_-]config)\.\w+$/i;

export function indirectProviderOf(
  site: UseSite,
  { origin }: LookupResult & { status: "found" },
): "includer" | "internals" | undefined {
  if (isOwnOrigin(site, origin))
    return origin.kind === "standard" && origin.supply !== "declares" ? "internals" : undefined;
  if (origin.kind === "standard" || !origin.visible) return "includer";
  // Any file may open a namespace. The name that follows it tells what is missing.
  if (origin.visible.declaration.kind === "namespace") return undefined;
  // The first declaration came from elsewhere, and the file's own includes may have one too.
  const { files } = closureOf(site.unit.trace, site.instance.path);
  const own = site.unit.instancesMentioning(site.use.name).filter(({ path }) => files.has(path));
  const needsBody =
    origin.visible.declaration.kind === "class" &&
    origin.visible.declaration.defines &&
    (site.use.needs ?? site.use.object);
  return !needsBody && findDeclared(site.use, site, own).certainty !== NO ? undefined : "includer";
}

/** A header that needs its includers already is that way by choice, and one more name changes nothing. */
export function dependsOnIncluder({ unit, instance }: UseSite): boolean {
  return usesIn(unit, instance, { outlineOnly: true }).some((site) => {
    const result = site.use.fromMacro ? undefined : resolveReference(site);
    return result?.status === "found" && indirectProviderOf(site, result) === "includer";
  });
}

/** Files that are meant to be read after something else. */
export function isTextualHeader({ unit, instance, use }: UseSite, origin: Origin): boolean {
  const { via, path, scan } = instance;
  if (
    !via ||
    !isHeaderName(path) ||
    unit.files.guard(path).kind === "none" ||
    /\.(inl|ipp|tpp|tcc|txx|icc)$|[-_.](inl|impl)\.\w+$/.test(path)
  )
    return true;
  // It asks whether the provider was read, or has a declaration of its own for when it was not.
  const given =
    origin.kind === "project" ? origin.instance.scan.directives.filter(({ kind }) => kind === "define") : [];
  const isTested = ({ kind, text }: Directive): boolean =>
    (kind === "if" || kind === "elif") && identifiersIn(text).some((name) => given.some((each) => each.name === name));
  if (scan.directives.some(isTested)) return true;
  if (use.object || scan.directives.slice(0, 8).some(({ kind }) => kind === "error")) return true;
  if (via.from.compiled.some((state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment)))
    return true;
  const source = origin.kind === "project" ? origin.instance : origin.inclusion.from;
  if (origin.kind === "project" && chainTo(instance).some(({ from }) => from === source)) return true;
  const prefix = [source, ...chainTo(source).map(({ from }) => from)].find(
    (each) => each.via?.from === unit.trace.root,
  );
  return prefix !== undefined && PREFIX_HEADER.test(basename(prefix.path));
}
