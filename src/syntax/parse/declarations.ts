// Records what a declaration declares, at namespace level, in a class or in a function.
import { memoize } from "../../base/collections.js";
import { applyOperations, isByValue } from "../declarator-operations.js";
import { type Declaration, lastName, type Type, UNMODELLED_TYPE, type Use } from "../facts.js";
import { FROM_MACRO, type Token } from "../token.js";
import { readClassOrEnum } from "./classes-and-enums.js";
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
  argumentsOf,
  expressionOf,
  readDeclaratorParts,
  readTemplateParameters,
  readUses,
  typed,
  useName,
  useType,
} from "./uses.js";

/** A parameter that the grammar may take for an expression: `T * a`, `T & a = b` or `List < T > a`. */
const PARAMETER = /^(:: )?[A-Za-z_][\w: ]*( <.* >>?( [*&]+)*|( [*&])+) [a-z_]\w*( = .*)?$/;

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
        return void readClassOrEnum(parser, node, enclosing, undefined);
      // An expression cannot stand outside a function, so the grammar has misread a declaration or an unknown macro.
      if (node.type === "expression_statement" && !parser.inFunction) return parser.giveUp(node);
      readUses(parser, node);
  }
}

/** Whether the declaration has a syntax error of its own. One in a class body or a function body does not count. */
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
  const qualifiedName = readQualifiedName(parser, target);
  const keyword = parser.tokens[node.first + 1]!;
  if (keyword.text !== "namespace" && keyword.text !== "enum") {
    // Inside a class, `using Base::Base;` may name constructors, so the name is not recorded as a use.
    if (!enclosing.member) useName(parser, target, "type");
    declare(parser, "using", { ...qualifiedName, qualifier: [] }, node, enclosing, { type: namedType(parser, target) });
  } else if (parser.inFunction) {
    parser.context = {
      ...parser.context,
      usingNamespaces: [...(parser.context.usingNamespaces ?? []), qualifiedName.name],
    };
  } else {
    const { scope, inUnnamedNamespace = false } = parser.enclosingScope;
    const fromMacro = Boolean(keyword.marks & FROM_MACRO);
    parser.facts.usingDirectives.push({
      ...locationOf(keyword),
      path: [...qualifiedName.qualifier, qualifiedName.name],
      scope,
      inUnnamedNamespace,
      fromMacro,
      isEnum: keyword.text === "enum" || undefined,
    });
  }
}

/** Reads a declaration that consists of specifiers and declarators: variables, fields, functions or typedefs. */
function readDeclarators(parser: ParseContext, node: Node, enclosing: DeclarationContext): void {
  const nodes = node.children.filter(({ field }) => field === "declarator");
  const declarators = nodes.map((each) => readDeclarator(parser, each));
  const typeNode = child(node, "type");
  let base = baseType(parser, node);
  if (!parser.inFunction && declarators.some((each) => isMisreadFunction(parser, base, each)))
    return parser.giveUp(node);
  const isClassOrEnum = typeNode && (CLASS_NODES.has(typeNode.type) || typeNode.type === "enum_specifier");
  const definesType = isClassOrEnum && (child(typeNode, "body") !== undefined || nodes.length === 0);
  if (definesType) {
    const name = readClassOrEnum(parser, typeNode, enclosing, declarators[0]?.qualifiedName?.name);
    if (base.name === UNMODELLED_TYPE && name) base = { ...base, name, tag: true };
  }

  const specifiers = specifiersOf(parser, node);
  const isTypedef = node.type === "type_definition";
  const allocates = !isTypedef && !specifiers.has("extern") && !(enclosing.member && specifiers.has("static"));
  // The type has to be complete if an object of it is defined, or if a function definition returns it by value.
  const needsCompleteType = declarators.some(({ operations, function: parameters }) =>
    parameters ? child(node, "body") && isByValue(operations.slice(0, -1)) : allocates && isByValue(operations),
  );
  if (typeNode && !definesType) {
    const creation = allocates && !enclosing.member ? creationBy(parser, node, declarators[0], nodes[0]) : undefined;
    useType(parser, typeNode, needsCompleteType ? "value" : undefined, creation);
    const tag = isClassOrEnum && !parser.inFunction ? child(typeNode, "name") : undefined;
    // `struct a *p;` also declares `a`.
    if (tag?.type === "type_identifier")
      declare(parser, "class", readQualifiedName(parser, tag), node, {}, { implicit: true });
  }

  for (const [index, declarator] of declarators.entries()) {
    const { qualifiedName } = declarator;
    for (const { first } of declarator.bindings?.children ?? [])
      parser.locals.push({ name: parser.tokens[first]!.text });
    const span = spanOf(
      parser,
      node,
      nodes[index]!,
      nodes.length === 1,
      definesType ? child(typeNode, "body") : undefined,
    );
    const shared = {
      static: specifiers.has("static") || undefined,
      extern: specifiers.has("extern") || undefined,
      span,
    };
    const inline = specifiers.has("inline") || specifiers.has("constexpr") || specifiers.has("consteval") || undefined;
    if (!qualifiedName) {
      if (declarator.value) readUses(parser, declarator.value);
    } else if (isTypedef) {
      readDeclaratorParts(
        parser,
        declarator.function ? [...declarator.nestedParts, declarator.function] : declarator.nestedParts,
      );
      declare(parser, "typedef", qualifiedName, node, enclosing, { type: withOperations(base, declarator.operations) });
    } else if (declarator.function) {
      readFunction(parser, node, declarator, base, enclosing, {
        ...shared,
        inline,
        virtual: specifiers.has("virtual") || undefined,
      });
    } else {
      const type = withOperations(
        base,
        specifiers.has("constexpr") ? applyOperations(declarator.operations, ["const"]) : declarator.operations,
      );
      const value = declarator.value ?? valueAfter(node, nodes[index]!);
      // A name after a struct's closing brace may be an attribute macro instead of a variable, as in `} __packed;`.
      const mayBeAttribute =
        definesType && !value && declarator.operations.length === 0 && looksLikeMacro(qualifiedName.token);
      readVariable(parser, node, { ...declarator, value }, type, enclosing, {
        ...shared,
        ...(mayBeAttribute && { hasUnknownMacro: true }),
        inline:
          specifiers.has("inline") || (enclosing.member && inline && hasInlineVariables(parser, qualifiedName.token)),
      });
    }
  }
  for (const each of node.children) if (each.type === "bitfield_clause") readUses(parser, each);
}

/** How a declarator creates an object of the declaration's type. `T a(b);` counts, although `b` may be a type. */
function creationBy(parser: ParseContext, node: Node, declarator?: Declarator, own?: Node): Partial<Use> | undefined {
  if (parser.language === "c" || !declarator?.qualifiedName || !own || node.type !== "declaration") return undefined;
  const { operations, function: signature, qualifiedName } = declarator;
  const value = signature ? child(signature, "parameters") : (declarator.value ?? valueAfter(node, own));
  const createsOne = operations.length === (signature ? 1 : 0) && (parser.inFunction || !signature);
  // The braces of an array hold its elements, and not a constructor's arguments.
  if (!createsOne && (value || !isByValue(operations))) return undefined;
  return { arguments: argumentsOf(parser, value), destroys: !returnedNames(parser.tokens).has(qualifiedName.name) };
}

/** The names in statements such as `return a;` and `return (a);`. */
const returnedNames = memoize((tokens: ParseContext["tokens"]) => {
  const names = new Set<string>();
  for (let at = 1; at + 1 < tokens.length; at++) {
    if (tokens[at - 1]!.text !== "return") continue;
    if (tokens[at]!.text === "(") names.add(tokens[at + 1]!.text);
    else if (tokens[at + 1]!.text === ";") names.add(tokens[at]!.text);
  }
  return names;
});

/** Whether the standard is C++17 or later. Before that, a `static constexpr` data member is only a declaration. */
const hasInlineVariables = ({ macros }: ParseContext, { segment }: Token): boolean =>
  Number.parseInt(macros?.("__cplusplus", segment)?.text ?? "201703") >= 201703;

/**
 * Whether the grammar has misread a function declaration. It may take `void f(T* a, void (*b)());` for a variable that
 * is initialized with a product and a call, and `constexpr T::operator long()` for a function named `long`.
 */
function isMisreadFunction(
  { tokens, language }: ParseContext,
  base: Type,
  { qualifiedName, value, operations, function: signature }: Declarator,
): boolean {
  const reserved =
    language === "c"
      ? /^(do|if|else|for|while|return)$/.test(qualifiedName?.name ?? "")
      : KEYWORDS.has(qualifiedName?.name ?? "");
  if (base.name === "operator" || reserved) return true;
  if (!signature && language === "c++" && /^operator\b/.test(qualifiedName?.name ?? "")) return true;
  if (value?.type !== "argument_list") return false;
  const isParameter = ({ first, last }: Node): boolean =>
    BUILTIN_TYPES.has(tokens[first]!.text) ||
    PARAMETER.test(
      tokens
        .slice(first, last + 1)
        .map(({ text }) => text)
        .join(" "),
    );
  return (base.name === "void" && operations.length === 0) || value.children.some(isParameter);
}

/**
 * The initializer of a member, or of a variable in a condition, which the grammar makes a sibling of the declarator.
 * Returns undefined if there is none.
 */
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
  const { value, nestedParts } = declarator;
  const qualifiedName = declarator.qualifiedName!;
  const initialized = value !== undefined;
  const isField = enclosing.member && !details.static;
  const defines = enclosing.member
    ? details.inline
    : enclosing.template === "specialization"
      ? initialized
      : initialized || !details.extern;
  const owner = declare(parser, isField ? "field" : "variable", qualifiedName, node, enclosing, {
    ...details,
    type,
    defines,
    initialized,
  });
  if (parser.inFunction && !details.extern) {
    parser.locals.push({
      name: qualifiedName.name,
      value: type.name === "auto" ? expressionOf(parser, value) : typed(parser, type),
      isConst: type.operations.includes("const"),
    });
  }
  parser.scoped(() => {
    if (qualifiedName.qualifier.length > 0) parser.context = { ...parser.context, qualifier: qualifiedName.qualifier };
    // The compiler may omit a member, an inline variable or one with internal linkage, unless something uses it.
    const isEmittedOnlyIfUsed =
      enclosing.member ||
      details.static ||
      details.inline ||
      parser.enclosingScope.inUnnamedNamespace ||
      (type.operations.includes("const") && parser.language === "c++");
    if (isEmittedOnlyIfUsed && !parser.inFunction)
      parser.context = {
        ...parser.context,
        discardableOwner: isField ? lastName(parser.context.scope) : qualifiedName.name,
      };
    readDeclaratorParts(parser, nestedParts);
    if (value && !deferBody(parser, value, "initializer", owner)) readUses(parser, value);
  });
}

/**
 * The words before the first declarator, such as `static` and `inline`. Only the first token of the type is included.
 */
function specifiersOf({ tokens }: ParseContext, node: Node): Set<string> {
  const words = new Set<string>();
  const type = child(node, "type");
  const end = child(node, "declarator")?.first ?? node.last;
  for (let at = node.first; at < end; at = at === type?.first ? type.last + 1 : at + 1) words.add(tokens[at]!.text);
  return words;
}
