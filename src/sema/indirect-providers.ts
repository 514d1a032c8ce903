// Whether a name that a file does get arrives by luck, and whether the file is meant to be that way.
import { isHeaderName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO } from "../base/truth.js";
import { chainTo } from "../preprocess/file-instance.js";
import { closureOf } from "../preprocess/include-closure.js";
import { type Directive, hasCode } from "../syntax/directives.js";
import { identifiersIn } from "../syntax/lexer.js";
import { findDeclared } from "./lookup.js";
import { isOwnOrigin, judge, type Origin, type Verdict } from "./resolve-reference.js";
import { type UseAt, usesIn } from "./uses.js";

const PREFIX_HEADER = /^(pch|stdafx|precomp\w*|prefix|.*_pch|config|.*[_-]config)\.\w+$/i;

export function luckOf(site: UseAt, { origin }: Verdict & { status: "met" }): "includer" | "internals" | undefined {
  if (isOwnOrigin(site, origin))
    return origin.kind === "standard" && origin.supply !== "declares" ? "internals" : undefined;
  if (origin.kind === "standard" || !origin.sighting) return "includer";
  // Any file may open a namespace. The name that follows it tells what is missing.
  if (origin.sighting.declaration.kind === "namespace") return undefined;
  // The first declaration came from elsewhere, and the file's own includes may have one too.
  const { files } = closureOf(site.translation.replay, site.visit.path);
  const own = site.translation.visitsMentioning(site.use.name).filter(({ path }) => files.has(path));
  const needsBody =
    origin.sighting.declaration.kind === "class" &&
    origin.sighting.declaration.defines &&
    (site.use.needs ?? site.use.object);
  return !needsBody && findDeclared(site.use, site, own).truth !== NO ? undefined : "includer";
}

/** A header that needs its includers already is that way by choice, and one more name changes nothing. */
export function leans({ translation, visit }: UseAt): boolean {
  return usesIn(translation, visit, { outlineOnly: true }).some((site) => {
    const verdict = site.use.fromMacro ? undefined : judge(site);
    return verdict?.status === "met" && luckOf(site, verdict) === "includer";
  });
}

/** Files that are meant to be read after something else. */
export function mayLean({ translation, visit, use }: UseAt, origin: Origin): boolean {
  const { via, path, scan } = visit;
  if (
    !via ||
    !isHeaderName(path) ||
    translation.files.guard(path).kind === "none" ||
    /\.(inl|ipp|tpp|tcc|txx|icc)$|[-_.](inl|impl)\.\w+$/.test(path)
  )
    return true;
  // It asks whether the provider was read, or has a declaration of its own for when it was not.
  const given = origin.kind === "project" ? origin.visit.scan.directives.filter(({ kind }) => kind === "define") : [];
  const isTested = ({ kind, text }: Directive): boolean =>
    (kind === "if" || kind === "elif") && identifiersIn(text).some((name) => given.some((each) => each.name === name));
  if (scan.directives.some(isTested)) return true;
  if (use.object || scan.directives.slice(0, 8).some(({ kind }) => kind === "error")) return true;
  if (via.from.states.some((state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment)))
    return true;
  const source = origin.kind === "project" ? origin.visit : origin.inclusion.from;
  if (origin.kind === "project" && chainTo(visit).some(({ from }) => from === source)) return true;
  const prefix = [source, ...chainTo(source).map(({ from }) => from)].find(
    (each) => each.via?.from === translation.replay.root,
  );
  return prefix !== undefined && PREFIX_HEADER.test(basename(prefix.path));
}
