// Records a class or an enum, with its members.
import { joinScope, LOCAL_CLASS_OWNER, UNMODELLED_TYPE, UNNAMED } from "../facts.js";
import { AFTER_UNKNOWN_MACRO } from "../token.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { declare } from "./record.js";
import { child, childOfType, type Node } from "./tree.js";
import { namedType, type QualifiedName, readQualifiedName } from "./types.js";
import { readUses, useName, useType } from "./uses.js";

/**
 * Reads the definition or forward declaration of a class or enum, and returns its name. An unnamed one is named after
 * `firstDeclarator`. If there is no declarator either, the result is undefined.
 */
export function readClassOrEnum(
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
  const qualifiedName = nameNode ? readQualifiedName(parser, nameNode) : unnamed;
  if (qualifiedName?.arguments) readUses(parser, qualifiedName.arguments);
  if (nameNode && (qualifiedName?.arguments || qualifiedName?.qualifier.length))
    useName(parser, nameNode, "type", { unevaluated: true });
  const isEnum = node.type === "enum_specifier";
  const scoped = isEnum && /^(class|struct)$/.test(parser.tokens[node.first + 1]!.text);
  const bases =
    childOfType(node, "base_class_clause")?.children.filter(({ type }) => type !== "access_specifier") ?? [];
  const mayHaveUnknownMembers = (list: Node): boolean =>
    list.tainted ||
    parser.includesBetween(parser.tokens[list.first]!.segment, parser.tokens[list.last]!.segment) ||
    parser.tokens.slice(list.first, list.last + 1).some(({ marks }) => marks & AFTER_UNKNOWN_MACRO);

  if (qualifiedName) {
    declare(parser, isEnum ? "enum" : "class", qualifiedName, node, enclosing, {
      keyword: keyword.text,
      defines: body !== undefined,
      scoped: scoped || undefined,
      bases:
        bases.length > 0
          ? bases.map((base) =>
              parser.local(parser.tokens[base.first]!.text)
                ? { name: UNMODELLED_TYPE, operations: [] }
                : namedType(parser, base),
            )
          : undefined,
      mayHaveUnknownMembers: (body && mayHaveUnknownMembers(body)) || undefined,
    });
  }
  for (const base of bases) useType(parser, base, "base");
  const underlying = child(node, "base");
  if (underlying) useType(parser, underlying);
  if (body && isEnum) readEnumerators(parser, body, qualifiedName, scoped, enclosing);
  else if (body) readMembers(parser, body, qualifiedName, enclosing);
  return qualifiedName?.name;
}

/**
 * Makes up a name for an unnamed class or enum. C puts all tags in one scope, so there the name also includes the
 * enclosing struct, to tell apart the `u` members of two structs.
 */
const unnamedTag = ({ language, context }: ParseContext, declarator: string): string =>
  declarator + UNNAMED + (language === "c" ? context.scope.replaceAll("::", "") : "");

function readEnumerators(
  parser: ParseContext,
  list: Node,
  qualifiedName: QualifiedName | undefined,
  scoped: boolean,
  enclosing: DeclarationContext,
): void {
  const count = parser.locals.length;
  for (const node of list.children) {
    const name = child(node, "name");
    const value = child(node, "value");
    if (!name) continue;
    if (value) readUses(parser, value);
    const enumeratorName = readQualifiedName(parser, name);
    declare(
      parser,
      "enumerator",
      { ...enumeratorName, qualifier: qualifiedName?.qualifier ?? [] },
      node,
      { member: enclosing.member },
      { enumeration: qualifiedName?.name, scoped: scoped || undefined, defines: true },
    );
    if (scoped) parser.locals.push({ name: enumeratorName.name });
  }
  if (scoped) parser.locals.length = count;
}

function readMembers(
  parser: ParseContext,
  list: Node,
  qualifiedName: QualifiedName | undefined,
  enclosing: DeclarationContext,
): void {
  const read = (): void => {
    // The scope of a member has no template arguments, so it does not tell `A<int>::B` from `A<long>::B`.
    const isInTemplate = enclosing.template ?? qualifiedName?.parts.some((part) => child(part, "arguments"));
    const template = isInTemplate ? "generic" : undefined;
    for (const node of list.children) parser.readDeclaration(parser, node, { member: true, template });
  };
  if (parser.inFunction && parser.language === "c") return read();
  parser.scoped(() => {
    const { context } = parser;
    if (parser.inFunction) {
      // A local class's members are visible throughout the class, so add every likely member name to the locals first.
      for (let at = list.first; at < list.last; at++) {
        if (/^[(;=,{[]$/.test(parser.tokens[at + 1]!.text) && /[\w*&>~]$/.test(parser.tokens[at - 1]!.text))
          parser.locals.push({ name: parser.tokens[at]!.text });
      }
      parser.context = { ...context, mayBeInUnknownClass: true, discardableOwner: LOCAL_CLASS_OWNER };
    } else if (qualifiedName) {
      // In C, a named struct that is defined inside another does not belong to it.
      const isAtFileScope = parser.language === "c" && !qualifiedName.name.includes(UNNAMED);
      const outer = isAtFileScope ? parser.enclosingScope.scope : context.scope;
      parser.context = { ...context, scope: joinScope(outer, ...qualifiedName.qualifier, qualifiedName.name) };
    }
    read();
  });
}
