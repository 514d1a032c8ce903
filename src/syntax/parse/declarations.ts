// Records what a declaration declares, at namespace level, in a class or in a function.
import { applyOperations, isByValue } from "../declarator-operations.js";
import { type Declaration, lastName, type Type } from "../facts.js";
import { FROM_MACRO } from "../token.js";
import { readTagged } from "./classes-and-enums.js";
import type { Reading, Setting } from "./context.js";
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
  readPath,
  textOf,
  wholeType,
  withLayers,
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

export function readDeclaration(reading: Reading, node: Node, setting: Setting = {}): void {
  if (isUnreadable(node)) return reading.giveUp(node);
  switch (node.type) {
    case "template_declaration":
      return readTemplate(reading, node, setting);
    case "friend_declaration": {
      const inner = node.children.at(-1);
      if (inner?.type === "declaration" || inner?.type === "function_definition") {
        return readDeclaration(reading, inner, { ...setting, friend: true });
      }
      if (inner) declare(reading, "class", readPath(reading, inner), node, setting, { friend: true, implicit: true });
      return;
    }
    case "declaration":
    case "field_declaration":
    case "function_definition":
    case "type_definition":
      return readDeclarators(reading, node, setting);
    case "alias_declaration": {
      const target = child(node, "type")!;
      readUses(reading, target);
      return void declare(reading, "typedef", readPath(reading, child(node, "name")!), node, setting, {
        type: wholeType(reading, target),
      });
    }
    case "namespace_alias_definition": {
      const [name = "", ...qualifier] = textOf(reading, node.children.at(-1)!).split("::").reverse();
      const type = { name, qualifier: qualifier.reverse(), layers: [] };
      return void declare(reading, "typedef", readPath(reading, node.children[0]!), node, setting, { type });
    }
    case "concept_definition":
      for (const each of node.children.slice(1)) readUses(reading, each);
      return void declare(reading, "typedef", readPath(reading, node.children[0]!), node, setting, {});
    case "using_declaration":
      return readUsing(reading, node, setting);
    case "access_specifier":
      return;
    default:
      if (CLASS_NODES.has(node.type) || node.type === "enum_specifier")
        return void readTagged(reading, node, setting, undefined);
      // An expression has no place here, so the grammar took a declaration or an unknown macro for one.
      if (node.type === "expression_statement" && !reading.inFunction) return reading.giveUp(node);
      readUses(reading, node);
  }
}

/** An error in a class's members or in a body costs only the member or statement. */
function isUnreadable(node: Node): boolean {
  if (!node.tainted || node.type === "field_declaration_list" || node.type === "compound_statement") return false;
  return node.faulty || node.children.some(isUnreadable);
}

function readTemplate(reading: Reading, node: Node, setting: Setting): void {
  reading.scoped(() => {
    const parameters = child(node, "parameters")!;
    const isGeneric = parameters.children.length > 0 || setting.template === "generic";
    if (isGeneric) reading.context = { ...reading.context, generic: true };
    readTemplateParameters(reading, parameters);
    for (const each of node.children.slice(1)) {
      readDeclaration(reading, each, {
        ...setting,
        template: isGeneric ? "generic" : "specialization",
        outer: setting.outer ?? node,
      });
    }
  });
}

function readUsing(reading: Reading, node: Node, setting: Setting): void {
  const target = node.children.at(-1)!;
  const path = readPath(reading, target);
  const keyword = reading.tokens[node.first + 1]!;
  if (keyword.text !== "namespace" && keyword.text !== "enum") {
    // In a class this may name the base's constructors.
    if (!setting.member) useName(reading, target, "type");
    declare(reading, "using", { ...path, qualifier: [] }, node, setting, { type: namedType(reading, target) });
  } else if (reading.inFunction) {
    reading.context = { ...reading.context, opened: [...(reading.context.opened ?? []), path.name] };
  } else {
    const { scope, unnamed = false } = reading.surroundings;
    const fromMacro = Boolean(keyword.marks & FROM_MACRO);
    reading.facts.usingDirectives.push({
      ...locationOf(keyword),
      path: [...path.qualifier, path.name],
      scope,
      unnamed,
      fromMacro,
      isEnum: keyword.text === "enum" || undefined,
    });
  }
}

function readDeclarators(reading: Reading, node: Node, setting: Setting): void {
  const nodes = node.children.filter(({ field }) => field === "declarator");
  const declarators = nodes.map((each) => readDeclarator(reading, each));
  const typeNode = child(node, "type");
  let base = baseType(reading, node);
  if (!reading.inFunction && declarators.some((each) => isMisreadFunction(reading, base, each)))
    return reading.giveUp(node);
  const isTagged = typeNode && (CLASS_NODES.has(typeNode.type) || typeNode.type === "enum_specifier");
  const definesType = isTagged && (child(typeNode, "body") !== undefined || nodes.length === 0);
  if (definesType) {
    const name = readTagged(reading, typeNode, setting, declarators[0]?.path?.name);
    if (base.name === "?" && name) base = { ...base, name, tag: true };
  }

  const words = specifiersOf(reading, node);
  const isTypedef = node.type === "type_definition";
  const allocates = !isTypedef && !words.has("extern") && !(setting.member && words.has("static"));
  const needsValue = declarators.some(({ layers, function: parameters }) =>
    parameters ? child(node, "body") && isByValue(layers.slice(0, -1)) : allocates && isByValue(layers),
  );
  if (typeNode && !definesType) {
    useType(reading, typeNode, needsValue ? "value" : undefined);
    const tag = isTagged && !reading.inFunction ? child(typeNode, "name") : undefined;
    if (tag?.type === "type_identifier")
      declare(reading, "class", readPath(reading, tag), node, {}, { implicit: true });
  }

  for (const [index, declarator] of declarators.entries()) {
    const { path } = declarator;
    for (const { first } of declarator.bindings?.children ?? [])
      reading.locals.push({ name: reading.tokens[first]!.text });
    const span = spanOf(
      reading,
      node,
      nodes[index]!,
      nodes.length === 1,
      definesType ? child(typeNode, "body") : undefined,
    );
    const shared = { static: words.has("static") || undefined, extern: words.has("extern") || undefined, span };
    const inline = words.has("inline") || words.has("constexpr") || words.has("consteval") || undefined;
    if (!path) {
      if (declarator.value) readUses(reading, declarator.value);
    } else if (isTypedef) {
      readDeclaratorParts(reading, declarator.function ? [...declarator.rest, declarator.function] : declarator.rest);
      declare(reading, "typedef", path, node, setting, { type: withLayers(base, declarator.layers) });
    } else if (declarator.function) {
      readFunction(reading, node, declarator, base, setting, {
        ...shared,
        inline,
        virtual: words.has("virtual") || undefined,
      });
    } else {
      const type = withLayers(
        base,
        words.has("constexpr") ? applyOperations(declarator.layers, ["const"]) : declarator.layers,
      );
      const value = declarator.value ?? valueAfter(node, nodes[index]!);
      // What follows a struct's brace may be an attribute macro, as in `} __packed;`.
      const mayBeAttribute = definesType && !value && declarator.layers.length === 0 && looksLikeMacro(path.token);
      readVariable(reading, node, { ...declarator, value }, type, setting, {
        ...shared,
        ...(mayBeAttribute && { obscured: true }),
        inline: words.has("inline") || (setting.member && inline),
      });
    }
  }
  for (const each of node.children) if (each.type === "bitfield_clause") readUses(reading, each);
}

/**
 * The grammar may take `void f(T* a, void (*b)());` for a variable that is given a product and a call, and
 * `constexpr T::operator long()` for a function called `long`.
 */
function isMisreadFunction({ tokens, language }: Reading, base: Type, { path, value, layers }: Declarator): boolean {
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
  return (base.name === "void" && layers.length === 0) || value.children.some(isParameter);
}

/** A member's initializer, and a condition's, is the declarator's sibling. */
function valueAfter(node: Node, declarator: Node): Node | undefined {
  const next = node.children[node.children.indexOf(declarator) + 1];
  return next?.field === "default_value" || next?.field === "value" ? next : undefined;
}

function readVariable(
  reading: Reading,
  node: Node,
  declarator: Declarator,
  type: Type,
  setting: Setting,
  details: Partial<Declaration>,
): void {
  const { value, rest } = declarator;
  const path = declarator.path!;
  const initialized = value !== undefined;
  const isField = setting.member && !details.static;
  const defines = setting.member
    ? details.inline
    : setting.template === "specialization"
      ? initialized
      : initialized || !details.extern;
  const owner = declare(reading, isField ? "field" : "variable", path, node, setting, {
    ...details,
    type,
    defines,
    initialized,
  });
  if (reading.inFunction && !details.extern) {
    reading.locals.push({
      name: path.name,
      value: type.name === "auto" ? expressionOf(reading, value) : typed(reading, type),
    });
  }
  reading.scoped(() => {
    if (path.qualifier.length > 0) reading.context = { ...reading.context, qualifier: path.qualifier };
    const isOnDemand =
      setting.member ||
      details.static ||
      details.inline ||
      reading.surroundings.unnamed ||
      (type.layers.includes("const") && reading.language === "c++");
    if (isOnDemand && !reading.inFunction)
      reading.context = { ...reading.context, inlineOwner: isField ? lastName(reading.context.scope) : path.name };
    readDeclaratorParts(reading, rest);
    if (value && !deferBody(reading, value, "initializer", owner)) readUses(reading, value);
  });
}

function specifiersOf({ tokens }: Reading, node: Node): Set<string> {
  const words = new Set<string>();
  const type = child(node, "type");
  const end = child(node, "declarator")?.first ?? node.last;
  for (let at = node.first; at < end; at = at === type?.first ? type.last + 1 : at + 1) words.add(tokens[at]!.text);
  return words;
}
