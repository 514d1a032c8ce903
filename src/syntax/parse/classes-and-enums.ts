// Records a class or an enum, with its members.
import { joinScope, UNNAMED } from "../facts.js";
import { AFTER_UNKNOWN_MACRO } from "../token.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { declare } from "./record.js";
import { child, childOfType, type Node } from "./tree.js";
import { namedType, type QualifiedName, readQualifiedName } from "./types.js";
import { readUses, useName, useType } from "./uses.js";

/** Reads a class or enum that is defined, or declared on its own. Gives the name that it is known by. */
export function readTagged(
  parser: ParseContext,
  node: Node,
  enclosing: DeclarationContext,
  firstDeclarator: string | undefined,
): string | undefined {
  const nameNode = child(node, "name");
  const body = child(node, "body");
  const keyword = parser.tokens[node.first]!;
  const unnamed: QualifiedName | undefined = firstDeclarator
    ? { name: unnamedTag(parser, firstDeclarator), qualifier: [], parts: [], token: keyword }
    : undefined;
  const path = nameNode ? readQualifiedName(parser, nameNode) : unnamed;
  if (path?.arguments) readUses(parser, path.arguments);
  if (nameNode && (path?.arguments || path?.qualifier.length)) useName(parser, nameNode, "type", { unevaluated: true });
  const isEnum = node.type === "enum_specifier";
  const scoped = isEnum && /^(class|struct)$/.test(parser.tokens[node.first + 1]!.text);
  const bases =
    childOfType(node, "base_class_clause")?.children.filter(({ type }) => type !== "access_specifier") ?? [];
  const hasHiddenMembers = (list: Node): boolean =>
    list.tainted ||
    parser.includesBetween(parser.tokens[list.first]!.segment, parser.tokens[list.last]!.segment) ||
    parser.tokens.slice(list.first, list.last + 1).some(({ marks }) => marks & AFTER_UNKNOWN_MACRO);

  if (path) {
    declare(parser, isEnum ? "enum" : "class", path, node, enclosing, {
      keyword: keyword.text,
      defines: body !== undefined,
      scoped: scoped || undefined,
      bases:
        bases.length > 0
          ? bases.map((base) =>
              parser.local(parser.tokens[base.first]!.text) ? { name: "?", operations: [] } : namedType(parser, base),
            )
          : undefined,
      open: (body && hasHiddenMembers(body)) || undefined,
    });
  }
  for (const base of bases) useType(parser, base, "base");
  const underlying = child(node, "base");
  if (underlying) useType(parser, underlying);
  if (body && isEnum) readEnumerators(parser, body, path, scoped, enclosing);
  else if (body) readMembers(parser, body, path, enclosing);
  return path?.name;
}

/** C puts every tag in one scope, so one inside a struct is told from its namesakes by that struct. */
const unnamedTag = ({ language, context }: ParseContext, declarator: string): string =>
  declarator + UNNAMED + (language === "c" ? context.scope.replaceAll("::", "") : "");

function readEnumerators(
  parser: ParseContext,
  list: Node,
  path: QualifiedName | undefined,
  scoped: boolean,
  enclosing: DeclarationContext,
): void {
  const count = parser.locals.length;
  for (const node of list.children) {
    const name = child(node, "name");
    const value = child(node, "value");
    if (!name) continue;
    if (value) readUses(parser, value);
    const own = readQualifiedName(parser, name);
    declare(
      parser,
      "enumerator",
      { ...own, qualifier: path?.qualifier ?? [] },
      node,
      { member: enclosing.member },
      { enumeration: path?.name, scoped: scoped || undefined, defines: true },
    );
    if (scoped) parser.locals.push({ name: own.name });
  }
  if (scoped) parser.locals.length = count;
}

function readMembers(
  parser: ParseContext,
  list: Node,
  path: QualifiedName | undefined,
  enclosing: DeclarationContext,
): void {
  const read = (): void => {
    const template = enclosing.template && "generic";
    for (const node of list.children) parser.readDeclaration(parser, node, { member: true, template });
  };
  if (parser.inFunction && parser.language === "c") return read();
  parser.scoped(() => {
    const { context } = parser;
    if (parser.inFunction) {
      // A local class's members are known throughout it, whatever their order.
      for (let at = list.first; at < list.last; at++) {
        if (/^[(;=,{[]$/.test(parser.tokens[at + 1]!.text) && /[\w*&>~]$/.test(parser.tokens[at - 1]!.text))
          parser.locals.push({ name: parser.tokens[at]!.text });
      }
      parser.context = { ...context, open: true, inlineOwner: "?" };
    } else if (path) parser.context = { ...context, scope: joinScope(context.scope, ...path.qualifier, path.name) };
    read();
  });
}
