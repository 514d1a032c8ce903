// Decides whether forward declarations can replace an include, and writes them.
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

/**
 * The classes to forward-declare in place of an include. Returns undefined unless the file takes only classes from the
 * include, and uses each only through a pointer or reference.
 */
export function classesToDeclare(
  { unit, instance }: FileInUnit,
  inclusion: Inclusion,
  usage: IncludeUsage,
): VisibleDeclaration[] | undefined {
  const [target] = unit.instancesOf(targetOf(inclusion) ?? "");
  if (!target) return undefined;
  const declaredHere = exportedNames(unit, instance, { withMembers: true });
  const targetNames = exportedNames(unit, target);
  const tokens = lex(unit.files.text(instance.path));
  const isIndirect = (at: number): boolean =>
    /^(\*|&&?|;)$/.test(tokens[tokens[at + 1]?.text === "const" ? at + 2 : at + 1]?.text ?? "");
  // Any use other than `T*` or `T&` may need the complete type.
  const isUsedDirectly = (names: ReadonlySet<string>): boolean =>
    tokens.some(({ text }, at) => names.has(text) && !isIndirect(at) && tokens[at - 2]?.text !== "#");
  // The header's own names usually decide, which spares parsing all that it includes.
  if (isUsedDirectly(targetNames) || !tokens.some(({ text }) => targetNames.has(text))) return undefined;
  const mentioned = new Set(usage.own());
  const uses = usesIn(unit, instance, { names: mentioned });
  const neededNames = [...mentioned].filter(
    (name) => uses.some(({ use }) => use.name === name && !declaredHere.has(name)) || targetNames.has(name),
  );
  const classes = neededNames.map((name) =>
    unit.declaredIn(target, name).find(({ declaration }) => declaration.kind === "class" && declaration.defines),
  );
  const canForwardDeclare = (found: VisibleDeclaration | undefined): found is VisibleDeclaration => {
    const { template, member, inlineNamespaces, inUnnamedNamespace } = found?.declaration ?? {};
    return found !== undefined && !template && !member && !inlineNamespaces && !inUnnamedNamespace;
  };
  if (classes.length === 0 || !classes.every(canForwardDeclare)) return undefined;

  // A function body needs the complete type if it deletes such a pointer, converts it or does arithmetic on it.
  const deletes = tokens.some(({ text }, at) => text === "delete" && tokens[at - 1]?.text !== "=");
  if (deletes || isUsedDirectly(new Set(neededNames))) return undefined;
  const { bodies } = unit.outline(instance);
  return bodies.some(({ locals }) => locals.some(({ type }) => type && neededNames.includes(type.name)))
    ? undefined
    : classes;
}

export const forwardDeclaration = ({ scope, declaration }: VisibleDeclaration): string =>
  inNamespace(scope, `${declaration.keyword} ${declaration.name};`);
