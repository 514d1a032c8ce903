// Records a class or an enum, with its members.
import { joinScope, UNNAMED } from "../facts.js";
import { OBSCURED } from "../token.js";
import type { Reading, Setting } from "./context.js";
import { declare } from "./record.js";
import { child, childOfType, type Node } from "./tree.js";
import { namedType, type Path, readPath } from "./types.js";
import { readUses, useName, useType } from "./uses.js";

/** Reads a class or enum that is defined, or declared on its own. Gives the name that it is known by. */
export function readTagged(
  reading: Reading,
  node: Node,
  setting: Setting,
  firstDeclarator: string | undefined,
): string | undefined {
  const nameNode = child(node, "name");
  const body = child(node, "body");
  const keyword = reading.tokens[node.first]!;
  const unnamed: Path | undefined = firstDeclarator
    ? { name: unnamedTag(reading, firstDeclarator), qualifier: [], parts: [], token: keyword }
    : undefined;
  const path = nameNode ? readPath(reading, nameNode) : unnamed;
  if (path?.arguments) readUses(reading, path.arguments);
  if (nameNode && (path?.arguments || path?.qualifier.length))
    useName(reading, nameNode, "type", { unevaluated: true });
  const isEnum = node.type === "enum_specifier";
  const scoped = isEnum && /^(class|struct)$/.test(reading.tokens[node.first + 1]!.text);
  const bases =
    childOfType(node, "base_class_clause")?.children.filter(({ type }) => type !== "access_specifier") ?? [];
  const hasHiddenMembers = (list: Node): boolean =>
    list.tainted ||
    reading.includesBetween(reading.tokens[list.first]!.segment, reading.tokens[list.last]!.segment) ||
    reading.tokens.slice(list.first, list.last + 1).some(({ marks }) => marks & OBSCURED);

  if (path) {
    declare(reading, isEnum ? "enum" : "class", path, node, setting, {
      keyword: keyword.text,
      defines: body !== undefined,
      scoped: scoped || undefined,
      bases:
        bases.length > 0
          ? bases.map((base) =>
              reading.local(reading.tokens[base.first]!.text) ? { name: "?", layers: [] } : namedType(reading, base),
            )
          : undefined,
      open: (body && hasHiddenMembers(body)) || undefined,
    });
  }
  for (const base of bases) useType(reading, base, "base");
  const underlying = child(node, "base");
  if (underlying) useType(reading, underlying);
  if (body && isEnum) readEnumerators(reading, body, path, scoped, setting);
  else if (body) readMembers(reading, body, path, setting);
  return path?.name;
}

/** C puts every tag in one scope, so one inside a struct is told from its namesakes by that struct. */
const unnamedTag = ({ language, context }: Reading, declarator: string): string =>
  declarator + UNNAMED + (language === "c" ? context.scope.replaceAll("::", "") : "");

function readEnumerators(
  reading: Reading,
  list: Node,
  path: Path | undefined,
  scoped: boolean,
  setting: Setting,
): void {
  const count = reading.locals.length;
  for (const node of list.children) {
    const name = child(node, "name");
    const value = child(node, "value");
    if (!name) continue;
    if (value) readUses(reading, value);
    const own = readPath(reading, name);
    declare(
      reading,
      "enumerator",
      { ...own, qualifier: path?.qualifier ?? [] },
      node,
      { member: setting.member },
      { enumeration: path?.name, scoped: scoped || undefined, defines: true },
    );
    if (scoped) reading.locals.push({ name: own.name });
  }
  if (scoped) reading.locals.length = count;
}

function readMembers(reading: Reading, list: Node, path: Path | undefined, setting: Setting): void {
  const read = (): void => {
    const template = setting.template && "generic";
    for (const node of list.children) reading.readDeclaration(reading, node, { member: true, template });
  };
  if (reading.inFunction && reading.language === "c") return read();
  reading.scoped(() => {
    const { context } = reading;
    if (reading.inFunction) {
      // A local class's members are known throughout it, whatever their order.
      for (let at = list.first; at < list.last; at++) {
        if (/^[(;=,{[]$/.test(reading.tokens[at + 1]!.text) && /[\w*&>~]$/.test(reading.tokens[at - 1]!.text))
          reading.locals.push({ name: reading.tokens[at]!.text });
      }
      reading.context = { ...context, open: true, inlineOwner: "?" };
    } else if (path) reading.context = { ...context, scope: joinScope(context.scope, ...path.qualifier, path.name) };
    read();
  });
}
