// Finds the names that statements, expressions and types use, leaving out what the function declares itself.
import { CV_QUALIFIERS, hasOnly, isByValue } from "../declarator-operations.js";
import type { Expression, Need, Type, Use } from "../facts.js";
import type { Reading } from "./context.js";
import { child, type Node } from "./tree.js";
import { baseType, isBuiltin, namedType, readDeclarator, readPath, textOf, wholeType, withLayers } from "./types.js";

const CASTS = /^(static|dynamic|reinterpret|const)_cast$/;
const SCOPES = new Set(["compound_statement", "for_statement", "while_statement", "switch_statement", "catch_clause"]);
const DECLARATIONS = new Set([
  "declaration",
  "type_definition",
  "alias_declaration",
  "using_declaration",
  "namespace_alias_definition",
  "function_definition",
  "template_declaration",
  "struct_specifier",
  "class_specifier",
  "union_specifier",
  "enum_specifier",
]);
const NAMES = new Set(["identifier", "null", "true", "false", "qualified_identifier", "template_function"]);
const TYPES = new Set(["type_identifier", "primitive_type", "template_type", "dependent_type"]);

export function readUses(reading: Reading, node: Node): void {
  const { type } = node;
  if (isMisread(node)) return reading.giveUp(node);
  if (NAMES.has(type)) return useName(reading, node, "value");
  if (TYPES.has(type)) return useName(reading, node, "type");
  if (DECLARATIONS.has(type)) return reading.readDeclaration(reading, node);
  if (SCOPES.has(type)) {
    return reading.scoped(() => {
      reading.unevaluated ||= type === "while_statement" && /^\((0|false)\)$/.test(textOf(reading, node.children[0]!));
      readChildren(reading, node);
    });
  }

  switch (type) {
    case "call_expression":
      return readCall(reading, node);
    case "field_expression":
      return readMember(reading, node);
    case "type_descriptor":
      return readTypeDescriptor(reading, node);
    case "parameter_declaration":
    case "optional_parameter_declaration":
    case "variadic_parameter_declaration":
      return readParameter(reading, node);
    case "for_range_loop":
      return reading.scoped(() => {
        for (const each of node.children)
          if (each.field === "initializer" || each.field === "right") readUses(reading, each);
        readParameter(reading, node);
        readUses(reading, child(node, "body") ?? node.children[0]!);
      });
    case "lambda_expression":
    case "requires_expression":
      return reading.scoped(() => {
        reading.inFunction = true;
        reading.unevaluated ||= type === "requires_expression";
        readChildren(reading, node);
      });
    case "lambda_capture_initializer":
      for (const each of node.children.slice(1)) readUses(reading, each);
      return void reading.locals.push({ name: reading.tokens[node.children[0]!.first]!.text });
    case "template_parameter_list":
      return readTemplateParameters(reading, node);
    case "sizeof_expression":
    case "alignof_expression":
    case "decltype":
    case "noexcept":
    case "static_assert_declaration":
      return readUnevaluated(reading, node);
    case "new_expression":
    case "compound_literal_expression":
      for (const each of node.children) {
        if (each.field !== "type") readUses(reading, each);
        else if (each.type === "type_descriptor") readTypeDescriptor(reading, each, "value");
        else useType(reading, each, child(node, "declarator") || isPointerNew(reading, each) ? undefined : "value");
      }
      return;
    case "delete_expression": {
      const object = expressionOf(reading, node.children.at(-1));
      if (object) reading.use(reading.tokens[node.first]!, "delete", { name: "delete", object });
      return readChildren(reading, node);
    }
    case "if_statement":
    case "conditional_expression":
      return readBranches(reading, node);
    case "binary_expression":
    case "assignment_expression":
      readOperator(reading, node);
      return readBranches(reading, node);
    case "subscript_expression":
      readOperator(reading, node);
      return readChildren(reading, node);
    case "field_initializer":
      // The name is a member or a base, which the class has declared.
      if (node.children[0]?.type === "field_identifier" && node.children.length === 2)
        reading.use(reading.tokens[node.first]!, "initializer", { argumentCount: node.children[1]!.children.length });
      for (const each of node.children.slice(1)) readUses(reading, each);
      return;
    default:
      return readChildren(reading, node);
  }
}

/** An error inside a block costs the statement that holds it, and one anywhere else the whole statement. */
const isMisread = (node: Node): boolean =>
  node.tainted &&
  (node.type === "ERROR" ||
    /^(expression_statement|return_statement|declaration|condition_clause|parenthesized_expression)$/.test(node.type) ||
    (node.faulty && node.type !== "compound_statement" && !node.type.endsWith("_statement")));

function readChildren(reading: Reading, node: Node): void {
  for (const each of node.children) readUses(reading, each);
}

/** Records a name and each part of its qualifier. */
export function useName(reading: Reading, node: Node, role: Use["role"], details?: Partial<Use>): void {
  const { name, qualifier, parts, token } = readPath(reading, node);
  for (const part of parts) {
    const list = part.type === "decltype" ? part : child(part, "arguments");
    if (list) readUses(reading, list);
  }
  const root = qualifier[0] ?? name;
  if (
    reading.local(root) ||
    root === "decltype" ||
    isBuiltin(reading, name) ||
    CASTS.test(name) ||
    /^(operator\W|~)/.test(name)
  )
    return;
  if (reading.language === "c++" && /^(true|false|nullptr)$/.test(name)) return;
  const global = qualifier[0] === "" ? 1 : 0;
  for (const [index, part] of parts.slice(0, -1).entries()) {
    const outer = qualifier.slice(0, index + global);
    reading.use(reading.tokens[part.first]!, "scope", { qualifier: outer.length > 0 ? outer : undefined });
    // What a template's member means depends on the arguments.
    if (part.type !== "namespace_identifier") return;
  }
  reading.use(token, role, qualifier.length > 0 ? { qualifier, ...details } : details);
}

/** `node` is a type specifier. */
export function useType(reading: Reading, node: Node, needs?: Need): void {
  const isTag =
    node.type.endsWith("_specifier") &&
    node.type !== "sized_type_specifier" &&
    child(node, "name") &&
    !child(node, "body");
  const named = isTag && node.type !== "macro_type_specifier" ? child(node, "name")! : node;
  if (!NAMES.has(named.type) && !TYPES.has(named.type)) return readUses(reading, node);
  const type: Type = { ...namedType(reading, named), ...(named !== node && { tag: true }) };
  useName(reading, named, named === node ? "type" : "tag", needs && { needs, type });
}

function readTypeDescriptor(reading: Reading, node: Node, needs?: Need): void {
  const { layers, rest, function: parameters } = readDeclarator(reading, child(node, "declarator"));
  const type = child(node, "type");
  if (type) useType(reading, type, isByValue(layers) ? needs : undefined);
  readDeclaratorParts(reading, parameters ? [...rest, parameters] : rest);
}

/** Array sizes, and the parameters of function types. */
export function readDeclaratorParts(reading: Reading, parts: readonly Node[]): void {
  for (const part of parts) reading.scoped(() => readUses(reading, child(part, "parameters") ?? part));
}

export function readParameter(reading: Reading, node: Node, needs?: Need): void {
  const { path, layers, rest, bindings, function: parameters } = readDeclarator(reading, child(node, "declarator"));
  const type = child(node, "type");
  if (type) useType(reading, type, hasOnly(layers, CV_QUALIFIERS) ? needs : undefined);
  readDeclaratorParts(reading, parameters ? [...rest, parameters] : rest);
  const fallback = child(node, "default_value");
  if (fallback) {
    reading.scoped(() => {
      reading.unevaluated = true;
      readUses(reading, fallback);
    });
  }
  if (path)
    reading.locals.push({ name: path.name, value: typed(reading, withLayers(baseType(reading, node), layers)) });
  for (const { first } of bindings?.children ?? []) reading.locals.push({ name: reading.tokens[first]!.text });
}

export function readTemplateParameters(reading: Reading, list: Node): void {
  for (const parameter of list.children) {
    const node = parameter.type === "template_template_parameter_declaration" ? parameter.children.at(-1)! : parameter;
    if (!node.type.includes("type_parameter")) {
      readUses(reading, node);
      continue;
    }
    const name = node.children.find(({ field }) => field !== "default_type");
    if (name) reading.locals.push({ name: reading.tokens[name.first]!.text });
    const fallback = child(node, "default_type");
    if (fallback) useType(reading, fallback);
  }
}

function readCall(reading: Reading, node: Node): void {
  const callee = child(node, "function");
  const list = child(node, "arguments");
  if (!callee || !list) return readChildren(reading, node);
  const argumentCount = list.children.length;
  if (callee.type === "field_expression") readMember(reading, callee, argumentCount);
  else if (NAMES.has(callee.type)) useName(reading, callee, "call", { argumentCount });
  else readUses(reading, callee);

  const outer = reading.within;
  const { text } = reading.tokens[callee.first]!;
  if (callee.type === "identifier" && !reading.local(text)) reading.within = [...(outer ?? []), text];
  readChildren(reading, list);
  reading.within = outer;
}

function readMember(reading: Reading, node: Node, argumentCount?: number): void {
  const owner = child(node, "argument");
  const field = child(node, "field");
  if (owner) readUses(reading, owner);
  const list = child(field, "arguments");
  if (list) readUses(reading, list);
  const member = expressionOf(reading, node);
  if (member?.kind === "member")
    reading.use(reading.tokens[field!.first]!, "member", { object: member.of, argumentCount });
}

function readUnevaluated(reading: Reading, node: Node): void {
  reading.scoped(() => {
    reading.unevaluated = true;
    const operand = node.children[0];
    const inner = operand?.type === "parenthesized_expression" ? operand.children[0] : undefined;
    if (!node.type.endsWith("of_expression") || !operand) readChildren(reading, node);
    else if (operand.type === "type_descriptor") readTypeDescriptor(reading, operand, "sizeof");
    // The grammar cannot tell `sizeof(T)` from `sizeof(variable)`. The lookup can.
    else if (inner && NAMES.has(inner.type))
      useName(reading, inner, "value", { needs: "sizeof", type: namedType(reading, inner) });
    else {
      const measured = inner ?? operand;
      const object = measured.type === "pointer_expression" ? expressionOf(reading, measured) : undefined;
      if (object) reading.use(reading.tokens[node.first]!, "size", { object, needs: "sizeof" });
      readChildren(reading, node);
    }
  });
}

/** Only between locals of a named type, which is where the operator's class is plain to see. */
function readOperator(reading: Reading, node: Node): void {
  const [left, right] = node.children;
  if (reading.language === "c" || !left || !right) return;
  const operands = [left, right].map((each) => {
    const local = each.type === "identifier" ? expressionOf(reading, each) : undefined;
    return local?.kind === "typed" && hasOnly(local.type.layers, [...CV_QUALIFIERS, "reference"]) ? local : null;
  });
  const token = reading.tokens[left.last + 1]!;
  if (token.text !== "=" && operands.some(Boolean))
    reading.use(token, "operator", { name: `operator${token.text === "[" ? "[]" : token.text}`, operands });
}

/** The compiler drops a branch that a constant rules out, and with it the need for its symbols. */
function readBranches(reading: Reading, node: Node): void {
  const test = node.children[0]!;
  const isLogical = !child(node, "left") || /^(&&|\|\|)$/.test(reading.tokens[test.last + 1]?.text ?? "");
  if (!isLogical) return readChildren(reading, node);
  reading.scoped(() => {
    readUses(reading, test);
    if (reading.tokens[node.first + 1]?.text === "constexpr" || mayBeConstant(reading, test))
      reading.unevaluated = true;
    for (const each of node.children.slice(1)) readUses(reading, each);
  });
}

function mayBeConstant(reading: Reading, node: Node, depth = 0): boolean {
  if (/^(number_literal|true|false|null|sizeof_expression)$/.test(node.type)) return true;
  if (NAMES.has(node.type) || node.type === "call_expression") {
    const { text } = reading.tokens[NAMES.has(node.type) ? node.last : node.first]!;
    return /^([A-Z][A-Z\d_]*|k[A-Z]\w*|value|__builtin_constant_p)$/.test(text);
  }
  if (depth > 12 || !/^(condition_clause|(parenthesized|binary|unary)_expression)$/.test(node.type)) return false;
  const isConstant = (each: Node): boolean => mayBeConstant(reading, each, depth + 1);
  const operator = node.type === "binary_expression" ? reading.tokens[node.children[0]!.last + 1]?.text : "";
  return operator === "&&" || operator === "||" ? node.children.some(isConstant) : node.children.every(isConstant);
}

const isPointerNew = ({ tokens }: Reading, type: Node): boolean => tokens[type.last + 1]?.text === "*";

/** A type that is the function's own, or a template's parameter, is one that we do not follow. */
export const typed = (reading: Reading, type: Type): Expression | undefined =>
  type.builtin || type.name === "?" || type.name === "auto" || reading.local(type.qualifier?.[0] ?? type.name)
    ? undefined
    : { kind: "typed", type };

const MAX_CHAIN = 12;

export function expressionOf(reading: Reading, node: Node | undefined, depth = 0): Expression | undefined {
  if (!node || depth > MAX_CHAIN) return undefined;
  const of = (inner: Node | undefined): Expression | undefined => expressionOf(reading, inner, depth + 1);
  const wrap = (kind: "call" | "pointee" | "address", inner?: Expression): Expression | undefined =>
    inner && { kind, of: inner };

  switch (node.type) {
    case "this":
      return { kind: "this" };
    case "identifier":
    case "qualified_identifier": {
      const { name, qualifier } = readPath(reading, node);
      const local = reading.local(qualifier[0] ?? name);
      if (local) return qualifier.length > 0 ? undefined : local.value;
      return { kind: "name", name, ...(qualifier.length > 0 && { qualifier }) };
    }
    case "parenthesized_expression":
      return of(node.children[0]);
    case "field_expression": {
      const field = child(node, "field");
      const owner = of(child(node, "argument"));
      if (field?.type !== "field_identifier" || !owner) return undefined;
      const isArrow = reading.tokens[field.first - 1]!.text === "->";
      return {
        kind: "member",
        name: reading.tokens[field.first]!.text,
        of: isArrow ? { kind: "pointee", of: owner } : owner,
      };
    }
    case "call_expression": {
      const callee = child(node, "function")!;
      if (!CASTS.test(reading.tokens[callee.first]!.text) || callee.type !== "template_function")
        return wrap("call", of(callee));
      const target = child(callee, "arguments")?.children[0];
      return target && typed(reading, wholeType(reading, target));
    }
    case "subscript_expression":
      return wrap("pointee", of(child(node, "argument")));
    case "pointer_expression":
      return wrap(reading.tokens[node.first]!.text === "*" ? "pointee" : "address", of(child(node, "argument")));
    case "cast_expression":
    case "compound_literal_expression":
    case "new_expression": {
      const type = child(node, "type");
      if (!type) return undefined;
      const whole = type.type === "type_descriptor" ? wholeType(reading, type) : namedType(reading, type);
      return typed(reading, node.type === "new_expression" ? withLayers(whole, ["pointer"]) : whole);
    }
    default:
      return undefined;
  }
}
