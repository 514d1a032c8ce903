// Whether forward declarations can stand in for an include, and their text.
import { type Inclusion, targetOf } from "../../preprocess/index.js";
import {
  exportedNames,
  type FileInUnit,
  type IncludeUsage,
  usesIn,
  type VisibleDeclaration,
} from "../../sema/index.js";
import { lex } from "../../syntax/index.js";
import { inNamespace } from "./declarations.js";

/** The classes to declare, when the file takes nothing else from the include and holds each by pointer or reference. */
export function classesToDeclare(
  { unit, instance }: FileInUnit,
  inclusion: Inclusion,
  usage: IncludeUsage,
): VisibleDeclaration[] | undefined {
  const [target] = unit.instancesOf(targetOf(inclusion) ?? "");
  if (!target) return undefined;
  const declaredHere = exportedNames(unit, instance, true);
  const named = exportedNames(unit, target, false);
  const own = new Set(usage.own());
  const uses = usesIn(unit, instance, { names: own });
  const wanted = [...own].filter(
    (name) => uses.some(({ use }) => use.name === name && !declaredHere.has(name)) || named.has(name),
  );
  const classes = wanted.map((name) =>
    unit.declaredIn(target, name).find(({ declaration }) => declaration.kind === "class" && declaration.defines),
  );
  const isPlain = (found: VisibleDeclaration | undefined): found is VisibleDeclaration => {
    const { template, member, version, unnamed } = found?.declaration ?? {};
    return found !== undefined && !template && !member && !version && !unnamed;
  };
  if (classes.length === 0 || !classes.every(isPlain)) return undefined;

  // Anything but `T*` and `T&` may need the body, and so may a body that deletes, converts or does arithmetic.
  const tokens = lex(unit.files.text(instance.path));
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
  const { bodies } = unit.outline(instance);
  return bodies.some(({ locals }) => locals.some(({ type }) => type && wanted.includes(type.name)))
    ? undefined
    : classes;
}

export const forwardDeclaration = ({ scope, declaration }: VisibleDeclaration): string =>
  inNamespace(scope, `${declaration.keyword} ${declaration.name};`);
