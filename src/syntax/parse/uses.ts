// Records the names that statements, expressions and types use. Names of locals and template parameters are left out.
import { CV_QUALIFIERS, hasOnly, isByValue } from "../declarator-operations.js";
import { type CompleteTypeUse, type Expression, type Type, UNMODELLED_TYPE, type Use } from "../facts.js";
import type { ParseContext } from "./context.js";
import { literalOf, SCALAR } from "./literal-types.js";
import { declare } from "./record.js";
import { child, type Node } from "./tree.js";
import {
  baseType,
  CLASS_NODES,
  isBuiltin,
  namedType,
  readDeclarator,
  readQualifiedName,
  textOf,
  wholeType,
  withOperations,
} from "./types.js";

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

/** Records every use in `node` and below it, and reads any declarations that it contains. */
export function readUses(parser: ParseContext, node: Node): void {
  const { type } = node;
  if (isMisread(node)) return parser.giveUp(node);
  if (NAMES.has(type)) return useName(parser, node, "value");
  if (TYPES.has(type)) return useName(parser, node, "type");
  if (DECLARATIONS.has(type)) return parser.readDeclaration(parser, node);
  if (SCOPES.has(type)) {
    return parser.scoped(() => {
      // The body of `while (0)` is never emitted, so it needs no symbols.
      parser.unevaluated ||= type === "while_statement" && /^\((0|false)\)$/.test(textOf(parser, node.children[0]!));
      readChildren(parser, node);
    });
  }

  switch (type) {
    case "call_expression":
      return readCall(parser, node);
    case "field_expression":
      return readMember(parser, node);
    case "type_descriptor":
      return readTypeDescriptor(parser, node);
    case "parameter_declaration":
    case "optional_parameter_declaration":
    case "variadic_parameter_declaration":
      return readParameter(parser, node);
    case "for_range_loop":
      return parser.scoped(() => {
        for (const each of node.children)
          if (each.field === "initializer" || each.field === "right") readUses(parser, each);
        readParameter(parser, node);
        readUses(parser, child(node, "body") ?? node.children[0]!);
      });
    case "lambda_expression":
    case "requires_expression":
      return parser.scoped(() => {
        parser.inFunction = true;
        parser.unevaluated ||= type === "requires_expression";
        readChildren(parser, node);
      });
    case "lambda_capture_initializer":
      for (const each of node.children.slice(1)) readUses(parser, each);
      return void parser.locals.push({ name: parser.tokens[node.children[0]!.first]!.text });
    case "template_parameter_list":
      return readTemplateParameters(parser, node);
    case "sizeof_expression":
    case "alignof_expression":
    case "decltype":
    case "noexcept":
    case "static_assert_declaration":
      return readUnevaluated(parser, node);
    case "new_expression":
    case "compound_literal_expression":
      for (const each of node.children) {
        if (each.field !== "type") readUses(parser, each);
        else if (each.type === "type_descriptor") readTypeDescriptor(parser, each, "value");
        else if (child(node, "declarator") || isPointerNew(parser, each)) useType(parser, each);
        else
          useType(parser, each, "value", {
            arguments: argumentsOf(parser, child(node, "arguments") ?? child(node, "value")),
          });
      }
      return;
    case "delete_expression": {
      const object = expressionOf(parser, node.children.at(-1));
      if (object) parser.use(parser.tokens[node.first]!, "delete", { name: "delete", object });
      return readChildren(parser, node);
    }
    case "if_statement":
    case "conditional_expression":
      return readBranches(parser, node);
    case "binary_expression":
    case "assignment_expression":
      readOperator(parser, node);
      return readBranches(parser, node);
    case "subscript_expression":
      readOperator(parser, node);
      return readChildren(parser, node);
    case "field_initializer":
      // The name is a member or a base of the class, so it is not recorded as an ordinary value or type.
      if (node.children[0]) {
        const { token, qualifier } = readQualifiedName(parser, node.children[0]);
        const list = node.children.length === 2 ? node.children[1] : undefined;
        parser.use(token, "initializer", {
          ...(qualifier.length > 0 && { qualifier }),
          ...(list && { argumentCount: list.children.length, arguments: argumentsOf(parser, list) }),
        });
      }
      for (const each of node.children.slice(1)) readUses(parser, each);
      return;
    default:
      return readChildren(parser, node);
  }
}

/**
 * Whether a syntax error makes the whole node unreliable. A block or a control statement survives an error, and loses
 * only the part that contains it. A simple statement or a condition is lost to an error at any depth.
 */
const isMisread = (node: Node): boolean =>
  node.tainted &&
  (node.type === "ERROR" ||
    /^(expression_statement|return_statement|declaration|condition_clause|parenthesized_expression)$/.test(node.type) ||
    (node.faulty && node.type !== "compound_statement" && !node.type.endsWith("_statement")));

function readChildren(parser: ParseContext, node: Node): void {
  for (const each of node.children) readUses(parser, each);
}

/** Records a use of a name, and a `scope` use for each part of its qualifier. */
export function useName(parser: ParseContext, node: Node, role: Use["role"], details?: Partial<Use>): void {
  const { name, qualifier, parts, token } = readQualifiedName(parser, node);
  for (const part of parts) {
    const list = part.type === "decltype" ? part : child(part, "arguments");
    if (list) readUses(parser, list);
  }
  const root = qualifier[0] ?? name;
  if (
    parser.local(root) ||
    root === "decltype" ||
    isBuiltin(parser, name) ||
    CASTS.test(name) ||
    /^(operator\W|~)/.test(name)
  )
    return;
  if (parser.language === "c++" && /^(true|false|nullptr)$/.test(name)) return;
  const global = qualifier[0] === "" ? 1 : 0;
  for (const [index, part] of parts.slice(0, -1).entries()) {
    const outer = qualifier.slice(0, index + global);
    parser.use(parser.tokens[part.first]!, "scope", { qualifier: outer.length > 0 ? outer : undefined });
    // Stop after `A<T>::`, because what its members mean depends on the template arguments.
    if (part.type !== "namespace_identifier") return;
  }
  parser.use(token, role, qualifier.length > 0 ? { qualifier, ...details } : details);
}

/** Records the uses in a type specifier. `needs` is the reason why the type has to be complete, if it has to be. */
export function useType(parser: ParseContext, node: Node, needs?: CompleteTypeUse, details?: Partial<Use>): void {
  const isTag =
    node.type.endsWith("_specifier") &&
    node.type !== "sized_type_specifier" &&
    child(node, "name") &&
    !child(node, "body");
  const named = isTag && node.type !== "macro_type_specifier" ? child(node, "name")! : node;
  if (!NAMES.has(named.type) && !TYPES.has(named.type)) return readUses(parser, node);
  const type: Type = { ...namedType(parser, named), ...(named !== node && { tag: true }) };
  useName(parser, named, named === node ? "type" : "tag", {
    ...(needs && { needsCompleteType: needs, type }),
    ...details,
  });
}

/**
 * In C++, `struct a` in a parameter or a template argument declares `a` in the enclosing namespace, unless lookup finds
 * one. Inside a named namespace it may find `::a`, as for `struct stat`, so there the declaration is only possible.
 */
function declareMentionedClass(parser: ParseContext, type: Node): void {
  const tag = CLASS_NODES.has(type.type) && !child(type, "body") ? child(type, "name") : undefined;
  if (tag?.type !== "type_identifier" || parser.language === "c" || parser.inFunction) return;
  const name = readQualifiedName(parser, tag);
  if (parser.local(name.name)) return;
  if (parser.enclosingScope.scope) parser.facts.unparsedNames.push(name.name);
  else declare(parser, "class", name, type, {}, { implicit: true });
}

function readTypeDescriptor(parser: ParseContext, node: Node, needs?: CompleteTypeUse): void {
  const { operations, nestedParts, function: parameters } = readDeclarator(parser, child(node, "declarator"));
  const type = child(node, "type");
  if (type) useType(parser, type, isByValue(operations) ? needs : undefined);
  if (type) declareMentionedClass(parser, type);
  readDeclaratorParts(parser, parameters ? [...nestedParts, parameters] : nestedParts);
}

/** Records the uses in a declarator's array sizes and in the parameter lists of its function types. */
export function readDeclaratorParts(parser: ParseContext, parts: readonly Node[]): void {
  for (const part of parts) parser.scoped(() => readUses(parser, child(part, "parameters") ?? part));
}

/** Records the uses in a parameter or in the variable of a range-based `for`, and adds its name to the locals. */
export function readParameter(parser: ParseContext, node: Node, needs?: CompleteTypeUse): void {
  const {
    qualifiedName,
    operations,
    nestedParts,
    bindings,
    function: parameters,
  } = readDeclarator(parser, child(node, "declarator"));
  const type = child(node, "type");
  if (type) useType(parser, type, hasOnly(operations, CV_QUALIFIERS) ? needs : undefined);
  if (type) declareMentionedClass(parser, type);
  readDeclaratorParts(parser, parameters ? [...nestedParts, parameters] : nestedParts);
  const defaultArgument = child(node, "default_value");
  if (defaultArgument) {
    parser.scoped(() => {
      // A default argument needs its symbols only in a call that omits the argument.
      parser.unevaluated = true;
      readUses(parser, defaultArgument);
    });
  }
  if (qualifiedName)
    parser.locals.push({
      name: qualifiedName.name,
      value: typed(parser, withOperations(baseType(parser, node), operations)),
    });
  for (const { first } of bindings?.children ?? []) parser.locals.push({ name: parser.tokens[first]!.text });
}

export function readTemplateParameters(parser: ParseContext, list: Node): void {
  for (const parameter of list.children) {
    const node = parameter.type === "template_template_parameter_declaration" ? parameter.children.at(-1)! : parameter;
    if (!node.type.includes("type_parameter")) {
      readUses(parser, node);
      continue;
    }
    const name = node.children.find(({ field }) => field !== "default_type");
    if (name) parser.locals.push({ name: parser.tokens[name.first]!.text });
    const defaultArgument = child(node, "default_type");
    if (defaultArgument) useType(parser, defaultArgument);
  }
}

function readCall(parser: ParseContext, node: Node): void {
  const callee = child(node, "function");
  const list = child(node, "arguments");
  if (!callee || !list) return readChildren(parser, node);
  const call = { argumentCount: list.children.length, arguments: argumentsOf(parser, list) };
  if (callee.type === "field_expression") readMember(parser, callee, call);
  else if (NAMES.has(callee.type)) useName(parser, callee, "call", call);
  else readUses(parser, callee);

  const outer = parser.enclosingCalls;
  const { text } = parser.tokens[callee.first]!;
  if (callee.type === "identifier" && !parser.local(text)) parser.enclosingCalls = [...(outer ?? []), text];
  readChildren(parser, list);
  parser.enclosingCalls = outer;
}

function readMember(parser: ParseContext, node: Node, call?: Partial<Use>): void {
  const owner = child(node, "argument");
  const field = child(node, "field");
  if (owner) readUses(parser, owner);
  const list = child(field, "arguments");
  if (list) readUses(parser, list);
  const member = expressionOf(parser, node);
  if (member?.kind === "member") parser.use(parser.tokens[field!.first]!, "member", { object: member.of, ...call });
}

function readUnevaluated(parser: ParseContext, node: Node): void {
  parser.scoped(() => {
    parser.unevaluated = true;
    const operand = node.children[0];
    const inner = operand?.type === "parenthesized_expression" ? operand.children[0] : undefined;
    if (!node.type.endsWith("of_expression") || !operand) readChildren(parser, node);
    else if (operand.type === "type_descriptor") readTypeDescriptor(parser, operand, "sizeof");
    // The grammar cannot tell `sizeof(T)` from `sizeof(variable)`, so name lookup decides later.
    else if (inner && NAMES.has(inner.type))
      useName(parser, inner, "value", { needsCompleteType: "sizeof", type: namedType(parser, inner) });
    else {
      const measured = inner ?? operand;
      const object = measured.type === "pointer_expression" ? expressionOf(parser, measured) : undefined;
      if (object) parser.use(parser.tokens[node.first]!, "size", { object, needsCompleteType: "sizeof" });
      readChildren(parser, node);
    }
  });
}

/**
 * Records a use of an operator that may be overloaded. At least one operand has to be a local of a named type, because
 * only then is its class known without further analysis. Plain assignment is ignored.
 */
function readOperator(parser: ParseContext, node: Node): void {
  const [left, right] = node.children;
  if (parser.language === "c" || !left || !right) return;
  const operands = [left, right].map((each) => {
    const local = each.type === "identifier" ? expressionOf(parser, each) : undefined;
    return local?.kind === "typed" &&
      !local.type.builtin &&
      hasOnly(local.type.operations, [...CV_QUALIFIERS, "reference"])
      ? local
      : null;
  });
  const token = parser.tokens[left.last + 1]!;
  if (token.text !== "=" && operands.some(Boolean))
    parser.use(token, "operator", { name: `operator${token.text === "[" ? "[]" : token.text}`, operands });
}

/**
 * Reads an `if`, a `?:` or a binary expression. The compiler removes a branch that a constant condition rules out, so
 * uses in such a branch are marked as unevaluated:
 *
 *   if (HAVE_GPU) render_on_gpu(); // Links without `render_on_gpu` when `HAVE_GPU` is 0.
 */
function readBranches(parser: ParseContext, node: Node): void {
  const test = node.children[0]!;
  const isConditional = !child(node, "left") || /^(&&|\|\|)$/.test(parser.tokens[test.last + 1]?.text ?? "");
  if (!isConditional) return readChildren(parser, node);
  parser.scoped(() => {
    readUses(parser, test);
    if (parser.tokens[node.first + 1]?.text === "constexpr" || mayBeConstant(parser, test)) parser.unevaluated = true;
    for (const each of node.children.slice(1)) readUses(parser, each);
  });
}

/**
 * Guesses whether a condition is a compile-time constant, from literals and names like `DEBUG`, `kDebug` or `value`.
 */
function mayBeConstant(parser: ParseContext, node: Node, depth = 0): boolean {
  if (/^(number_literal|true|false|null|sizeof_expression)$/.test(node.type)) return true;
  if (NAMES.has(node.type) || node.type === "call_expression") {
    const { text } = parser.tokens[NAMES.has(node.type) ? node.last : node.first]!;
    // A trait's `value` is a constant, and so may a template parameter be, but an ordinary local is not.
    const local = node.type === "identifier" && text === "value" ? parser.local(text) : undefined;
    if (local && !local.isConst && !parser.context.generic) return false;
    return /^([A-Z][A-Z\d_]*|k[A-Z]\w*|value|__builtin_constant_p)$/.test(text);
  }
  if (depth > 12 || !/^(condition_clause|(parenthesized|binary|unary)_expression)$/.test(node.type)) return false;
  const isConstant = (each: Node): boolean => mayBeConstant(parser, each, depth + 1);
  const operator = node.type === "binary_expression" ? parser.tokens[node.children[0]!.last + 1]?.text : "";
  return operator === "&&" || operator === "||" ? node.children.some(isConstant) : node.children.every(isConstant);
}

/** Whether a `*` follows the type, as in `new T*[n]`, which does not need `T` to be complete. */
const isPointerNew = ({ tokens }: ParseContext, type: Node): boolean => tokens[type.last + 1]?.text === "*";

/**
 * Makes an expression of the given type. Returns undefined for a type that lookup cannot use: an unknown type,
 * `auto`, a local type or a template parameter. A built-in type matters only to overload resolution, so only in C++.
 */
export const typed = (parser: ParseContext, type: Type): Expression | undefined =>
  (type.builtin && parser.language === "c") ||
  type.name === UNMODELLED_TYPE ||
  type.name === "auto" ||
  parser.local(type.qualifier?.[0] ?? type.name)
    ? undefined
    : { kind: "typed", type };

/** The arguments in parentheses or braces, or else the one value after `=`. Undefined in C, which has no overloads. */
export function argumentsOf(parser: ParseContext, node: Node | undefined): Use["arguments"] {
  if (parser.language === "c") return undefined;
  const nodes = !node ? [] : /^(argument|initializer|parameter)_list$/.test(node.type) ? node.children : [node];
  return nodes.map((each) => argumentOf(parser, each) ?? null);
}

/** As `expressionOf`, but also for literals, and for operators that are applied to numbers and pointers alone. */
function argumentOf(parser: ParseContext, node: Node, depth = 0): Expression | undefined {
  if (!/^(unary|binary|conditional)_expression$/.test(node.type) || depth > MAX_EXPRESSION_DEPTH)
    return literalOf(parser, node) ?? expressionOf(parser, node);
  const isScalar = (each: Node): boolean => {
    const operand = argumentOf(parser, each, depth + 1);
    return operand?.kind === "typed" && (operand.type.builtin === true || operand.type.operations.at(-1) === "pointer");
  };
  return node.children.every((each) => each.field === "condition" || isScalar(each)) ? SCALAR : undefined;
}

const MAX_EXPRESSION_DEPTH = 12;

/** Reduces an expression to what determines its type. Returns undefined for a form that we do not model. */
export function expressionOf(parser: ParseContext, node: Node | undefined, depth = 0): Expression | undefined {
  if (!node || depth > MAX_EXPRESSION_DEPTH) return undefined;
  const of = (inner: Node | undefined): Expression | undefined => expressionOf(parser, inner, depth + 1);
  const wrap = (kind: "call" | "pointee" | "address", inner?: Expression): Expression | undefined =>
    inner && { kind, of: inner };

  switch (node.type) {
    case "this":
      return { kind: "this" };
    // In `T a(b);` the grammar takes `b` for the type of a parameter.
    case "parameter_declaration":
      return node.children.length === 1 ? of(node.children[0]) : undefined;
    case "type_identifier":
    case "identifier":
    case "qualified_identifier": {
      const { name, qualifier } = readQualifiedName(parser, node);
      const local = parser.local(qualifier[0] ?? name);
      if (local) return qualifier.length > 0 ? undefined : local.value;
      return { kind: "name", name, ...(qualifier.length > 0 && { qualifier }) };
    }
    case "parenthesized_expression":
      return of(node.children[0]);
    case "field_expression": {
      const field = child(node, "field");
      const owner = of(child(node, "argument"));
      if (field?.type !== "field_identifier" || !owner) return undefined;
      const isArrow = parser.tokens[field.first - 1]!.text === "->";
      return {
        kind: "member",
        name: parser.tokens[field.first]!.text,
        of: isArrow ? { kind: "pointee", of: owner } : owner,
      };
    }
    case "call_expression": {
      const callee = child(node, "function")!;
      if (!CASTS.test(parser.tokens[callee.first]!.text) || callee.type !== "template_function")
        return wrap("call", of(callee));
      const target = child(callee, "arguments")?.children[0];
      return target && typed(parser, wholeType(parser, target));
    }
    case "subscript_expression":
      return wrap("pointee", of(child(node, "argument")));
    case "pointer_expression":
      return wrap(parser.tokens[node.first]!.text === "*" ? "pointee" : "address", of(child(node, "argument")));
    case "cast_expression":
    case "compound_literal_expression":
    case "new_expression": {
      const type = child(node, "type");
      if (!type) return undefined;
      const whole = type.type === "type_descriptor" ? wholeType(parser, type) : namedType(parser, type);
      return typed(parser, node.type === "new_expression" ? withOperations(whole, ["pointer"]) : whole);
    }
    default:
      return undefined;
  }
}
