// Records what a declaration declares, at namespace level, in a class or in a function.
import { applyOperations, isByValue } from "../declarator-operations.js";
import { type Declaration, lastName, type Type } from "../facts.js";
import { FROM_MACRO } from "../token.js";
import { readTagged } from "./classes-and-enums.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { BUILTIN_TYPES, KEYWORDS } from "./dialect.js";
import { readFunction } from "./functions.js";
import { declare, deferBody, spanOf } from "./record.js";
import { locationOf } from "./statements.js";
import { child, type Node } from "./tree.js";
import {
  baseType,
  CLASS_NODES,
  type Declarator,
  namedType,
  readDeclarator,
  readQualifiedName,
  textOf,
  wholeType,
  withOperations,
} from "./types.js";
import { looksLikeMacro } from "./unknown-macros.js";
import {
  expressionOf,
  readDeclaratorParts,
  readTemplateParameters,
  readUses,
  typed,
  useName,
  useType,
} from "./uses.js";

export function readDeclaration(parser: ParseContext, node: Node, enclosing: DeclarationContext = {}): void {
  if (isUnreadable(node)) return parser.giveUp(node);
  switch (node.type) {
    case "template_declaration":
      return readTemplate(parser, node, enclosing);
    case "friend_declaration": {
      const inner = node.children.at(-1);
      if (inner?.type === "declaration" || inner?.type === "function_definition") {
        return readDeclaration(parser, inner, { ...enclosing, friend: true });
      }
      if (inner)
        declare(parser, "class", readQualifiedName(parser, inner), node, enclosing, { friend: true, implicit: true });
      return;
    }
    case "declaration":
    case "field_declaration":
    case "function_definition":
    case "type_definition":
      return readDeclarators(parser, node, enclosing);
    case "alias_declaration": {
      const target = child(node, "type")!;
      readUses(parser, target);
      return void declare(parser, "typedef", readQualifiedName(parser, child(node, "name")!), node, enclosing, {
        type: wholeType(parser, target),
      });
    }
    case "namespace_alias_definition": {
      const [name = "", ...qualifier] = textOf(parser, node.children.at(-1)!).split("::").reverse();
      const type = { name, qualifier: qualifier.reverse(), operations: [] };
      return void declare(parser, "typedef", readQualifiedName(parser, node.children[0]!), node, enclosing, { type });
    }
    case "concept_definition":
      for (const each of node.children.slice(1)) readUses(parser, each);
      return void declare(parser, "typedef", readQualifiedName(parser, node.children[0]!), node, enclosing, {});
    case "using_declaration":
      return readUsing(parser, node, enclosing);
    case "access_specifier":
      return;
    default:
      if (CLASS_NODES.has(node.type) || node.type === "enum_specifier")
        return void readTagged(parser, node, enclosing, undefined);
      // An expression has no place here, so the grammar took a declaration or an unknown macro for one.
      if (node.type === "expression_statement" && !parser.inFunction) return parser.giveUp(node);
      readUses(parser, node);
  }
}

/** An error in a class's members or in a body costs only the member or statement. */
function isUnreadable(node: Node): boolean {
  if (!node.tainted || node.type === "field_declaration_list" || node.type === "compound_statement") return false;
  return node.faulty || node.children.some(isUnreadable);
}

function readTemplate(parser: ParseContext, node: Node, enclosing: DeclarationContext): void {
  parser.scoped(() => {
    const parameters = child(node, "parameters")!;
    const isTemplate = parameters.children.length > 0 || enclosing.template === "generic";
    if (isTemplate) parser.context = { ...parser.context, generic: true };
    readTemplateParameters(parser, parameters);
    for (const each of node.children.slice(1)) {
      readDeclaration(parser, each, {
        ...enclosing,
        template: isTemplate ? "generic" : "specialization",
        outer: enclosing.outer ?? node,
      });
    }
  });
}

function readUsing(parser: ParseContext, node: Node, enclosing: DeclarationContext): void {
  const target = node.children.at(-1)!;
  const path = readQualifiedName(parser, target);
  const keyword = parser.tokens[node.first + 1]!;
  if (keyword.text !== "namespace" && keyword.text !== "enum") {
    // In a class this may name the base's constructors.
    if (!enclosing.member) useName(parser, target, "type");
    declare(parser, "using", { ...path, qualifier: [] }, node, enclosing, { type: namedType(parser, target) });
  } else if (parser.inFunction) {
    parser.context = { ...parser.context, opened: [...(parser.context.opened ?? []), path.name] };
  } else {
    const { scope, unnamed = false } = parser.enclosingScope;
    const fromMacro = Boolean(keyword.marks & FROM_MACRO);
    parser.facts.usingDirectives.push({
      ...locationOf(keyword),
      path: [...path.qualifier, path.name],
      scope,
      unnamed,
      fromMacro,
      isEnum: keyword.text === "enum" || undefined,
    });
  }
}

function readDeclarators(parser: ParseContext, node: Node, enclosing: DeclarationContext): void {
  const nodes = node.children.filter(({ field }) => field === "declarator");
  const declarators = nodes.map((each) => readDeclarator(parser, each));
  const typeNode = child(node, "type");
  let base = baseType(parser, node);
  if (!parser.inFunction && declarators.some((each) => isMisreadFunction(parser, base, each)))
    return parser.giveUp(node);
  const isTagged = typeNode && (CLASS_NODES.has(typeNode.type) || typeNode.type === "enum_specifier");
  const definesType = isTagged && (child(typeNode, "body") !== undefined || nodes.length === 0);
  if (definesType) {
    const name = readTagged(parser, typeNode, enclosing, declarators[0]?.path?.name);
    if (base.name === "?" && name) base = { ...base, name, tag: true };
  }

  const words = specifiersOf(parser, node);
  const isTypedef = node.type === "type_definition";
  const allocates = !isTypedef && !words.has("extern") && !(enclosing.member && words.has("static"));
  const needsValue = declarators.some(({ operations, function: parameters }) =>
    parameters ? child(node, "body") && isByValue(operations.slice(0, -1)) : allocates && isByValue(operations),
  );
  if (typeNode && !definesType) {
    useType(parser, typeNode, needsValue ? "value" : undefined);
    const tag = isTagged && !parser.inFunction ? child(typeNode, "name") : undefined;
    if (tag?.type === "type_identifier")
      declare(parser, "class", readQualifiedName(parser, tag), node, {}, { implicit: true });
  }

  for (const [index, declarator] of declarators.entries()) {
    const { path } = declarator;
    for (const { first } of declarator.bindings?.children ?? [])
      parser.locals.push({ name: parser.tokens[first]!.text });
    const span = spanOf(
      parser,
      node,
      nodes[index]!,
      nodes.length === 1,
      definesType ? child(typeNode, "body") : undefined,
    );
    const shared = { static: words.has("static") || undefined, extern: words.has("extern") || undefined, span };
    const inline = words.has("inline") || words.has("constexpr") || words.has("consteval") || undefined;
    if (!path) {
      if (declarator.value) readUses(parser, declarator.value);
    } else if (isTypedef) {
      readDeclaratorParts(parser, declarator.function ? [...declarator.rest, declarator.function] : declarator.rest);
      declare(parser, "typedef", path, node, enclosing, { type: withOperations(base, declarator.operations) });
    } else if (declarator.function) {
      readFunction(parser, node, declarator, base, enclosing, {
        ...shared,
        inline,
        virtual: words.has("virtual") || undefined,
      });
    } else {
      const type = withOperations(
        base,
        words.has("constexpr") ? applyOperations(declarator.operations, ["const"]) : declarator.operations,
      );
      const value = declarator.value ?? valueAfter(node, nodes[index]!);
      // What follows a struct's brace may be an attribute macro, as in `} __packed;`.
      const mayBeAttribute = definesType && !value && declarator.operations.length === 0 && looksLikeMacro(path.token);
      readVariable(parser, node, { ...declarator, value }, type, enclosing, {
        ...shared,
        ...(mayBeAttribute && { hasUnknownMacro: true }),
        inline: words.has("inline") || (enclosing.member && inline),
      });
    }
  }
  for (const each of node.children) if (each.type === "bitfield_clause") readUses(parser, each);
}

/**
 * The grammar may take `void f(T* a, void (*b)());` for a variable that is given a product and a call, and
 * `constexpr T::operator long()` for a function called `long`.
 */
function isMisreadFunction(
  { tokens, language }: ParseContext,
  base: Type,
  { path, value, operations }: Declarator,
): boolean {
  const reserved =
    language === "c" ? /^(do|if|else|for|while|return)$/.test(path?.name ?? "") : KEYWORDS.has(path?.name ?? "");
  if (base.name === "operator" || reserved) return true;
  if (value?.type !== "argument_list") return false;
  const isParameter = ({ first, last }: Node): boolean =>
    BUILTIN_TYPES.has(tokens[first]!.text) ||
    /^[A-Za-z_][\w: ]*( [*&])+ [a-z_]\w*$/.test(
      tokens
        .slice(first, last + 1)
        .map(({ text }) => text)
        .join(" "),
    );
  return (base.name === "void" && operations.length === 0) || value.children.some(isParameter);
}

/** A member's initializer, and a condition's, is the declarator's sibling. */
function valueAfter(node: Node, declarator: Node): Node | undefined {
  const next = node.children[node.children.indexOf(declarator) + 1];
  return next?.field === "default_value" || next?.field === "value" ? next : undefined;
}

function readVariable(
  parser: ParseContext,
  node: Node,
  declarator: Declarator,
  type: Type,
  enclosing: DeclarationContext,
  details: Partial<Declaration>,
): void {
  const { value, rest } = declarator;
  const path = declarator.path!;
  const initialized = value !== undefined;
  const isField = enclosing.member && !details.static;
  const defines = enclosing.member
    ? details.inline
    : enclosing.template === "specialization"
      ? initialized
      : initialized || !details.extern;
  const owner = declare(parser, isField ? "field" : "variable", path, node, enclosing, {
    ...details,
    type,
    defines,
    initialized,
  });
  if (parser.inFunction && !details.extern) {
    parser.locals.push({
      name: path.name,
      value: type.name === "auto" ? expressionOf(parser, value) : typed(parser, type),
    });
  }
  parser.scoped(() => {
    if (path.qualifier.length > 0) parser.context = { ...parser.context, qualifier: path.qualifier };
    const isOnDemand =
      enclosing.member ||
      details.static ||
      details.inline ||
      parser.enclosingScope.unnamed ||
      (type.operations.includes("const") && parser.language === "c++");
    if (isOnDemand && !parser.inFunction)
      parser.context = { ...parser.context, inlineOwner: isField ? lastName(parser.context.scope) : path.name };
    readDeclaratorParts(parser, rest);
    if (value && !deferBody(parser, value, "initializer", owner)) readUses(parser, value);
  });
}

function specifiersOf({ tokens }: ParseContext, node: Node): Set<string> {
  const words = new Set<string>();
  const type = child(node, "type");
  const end = child(node, "declarator")?.first ?? node.last;
  for (let at = node.first; at < end; at = at === type?.first ? type.last + 1 : at + 1) words.add(tokens[at]!.text);
  return words;
}
