// Whether forward declarations can stand in for an include, and their text.
import { type Inclusion, targetOf } from "../../preprocess/file-instance.js";
import { exportedNames } from "../../sema/exports.js";
import type { Reliance } from "../../sema/include-usage.js";
import type { FileInUnit, Sighting } from "../../sema/translation-unit.js";
import { usesIn } from "../../sema/uses.js";
import { lex } from "../../syntax/lexer.js";
import { inNamespace } from "./declarations.js";

/** The classes to declare, when the file takes nothing else from the include and holds each by pointer or reference. */
export function classesToDeclare(
  { translation, visit }: FileInUnit,
  inclusion: Inclusion,
  reliance: Reliance,
): Sighting[] | undefined {
  const [target] = translation.visitsOf(targetOf(inclusion) ?? "");
  if (!target) return undefined;
  const declaredHere = exportedNames(translation, visit, true);
  const named = exportedNames(translation, target, false);
  const own = new Set(reliance.own());
  const uses = usesIn(translation, visit, { names: own });
  const wanted = [...own].filter(
    (name) => uses.some(({ use }) => use.name === name && !declaredHere.has(name)) || named.has(name),
  );
  const classes = wanted.map((name) =>
    translation.declaredIn(target, name).find(({ declaration }) => declaration.kind === "class" && declaration.defines),
  );
  const isPlain = (found: Sighting | undefined): found is Sighting => {
    const { template, member, version, unnamed } = found?.declaration ?? {};
    return found !== undefined && !template && !member && !version && !unnamed;
  };
  if (classes.length === 0 || !classes.every(isPlain)) return undefined;

  // Anything but `T*` and `T&` may need the body, and so may a body that deletes, converts or does arithmetic.
  const tokens = lex(translation.files.text(visit.path));
  const isIndirect = (at: number): boolean =>
    /^(\*|&&?|;)$/.test(tokens[tokens[at + 1]?.text === "const" ? at + 2 : at + 1]?.text ?? "");
  if (
    tokens.some(
      ({ text }, at) =>
        (wanted.includes(text) && !isIndirect(at) && tokens[at - 2]?.text !== "#") ||
        (text === "delete" && tokens[at - 1]?.text !== "="),
    )
  )
    return undefined;
  const { bodies } = translation.outline(visit);
  return bodies.some(({ locals }) => locals.some(({ type }) => type && wanted.includes(type.name)))
    ? undefined
    : classes;
}

export const forwardDeclaration = ({ scope, declaration }: Sighting): string =>
  inNamespace(scope, `${declaration.keyword} ${declaration.name};`);
