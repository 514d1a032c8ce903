// Reads names, types and declarators out of the syntax tree. Nothing here records a fact.
import type { Language } from "../../base/file-kinds.js";
import { type DeclaratorOperation, endsIn, type Operations } from "../declarator-operations.js";
import { type Parameter, type TemplateArgument, type Type, UNMODELLED_TYPE } from "../facts.js";
import type { Token } from "../token.js";
import { BUILTIN_TYPES, CPP_BUILTIN_TYPES, UNKNOWN_TYPE } from "./dialect.js";
import { child, childOfType, type Node } from "./tree.js";

export interface Syntax {
  readonly tokens: readonly Token[];
  readonly language: Language;
}

/** A name such as `a::b<c>::d`, split into its parts. */
export interface QualifiedName {
  readonly name: string;
  readonly qualifier: string[];
  /** The node of each part of the qualifier, followed by the node of the name. A leading `::` has no node. */
  readonly parts: Node[];
  readonly token: Token;
  /** The template arguments of the name itself. */
  readonly arguments?: Node;
}

export interface Declarator {
  /** The declared name. Undefined for an abstract declarator or a structured binding. */
  readonly qualifiedName?: QualifiedName;
  readonly operations: Operations;
  /** The node that holds the parameter list. Undefined unless the declarator declares a function. */
  readonly function?: Node;
  /** The initializer. */
  readonly value?: Node;
  /** The other nodes that may use names: array sizes, and parameter lists such as that of a function pointer. */
  readonly nestedParts: Node[];
  /** The names of a structured binding. */
  readonly bindings?: Node;
}

export const CLASS_NODES = new Set(["class_specifier", "struct_specifier", "union_specifier"]);
export const UNKNOWN: Type = { name: UNMODELLED_TYPE, operations: [] };

export const textOf = ({ tokens }: Syntax, node: Node): string =>
  tokens
    .slice(node.first, node.last + 1)
    .map(({ text }) => text)
    .join("");

export const isBuiltin = ({ language }: Syntax, word: string): boolean =>
  BUILTIN_TYPES.has(word) || (language === "c++" && CPP_BUILTIN_TYPES.has(word));

export function readQualifiedName(syntax: Syntax, start: Node): QualifiedName {
  const qualifier: string[] = [];
  const parts: Node[] = [];
  let node = start;
  while (node.type === "qualified_identifier" || node.type === "dependent_name" || node.type === "dependent_type") {
    const scope = child(node, "scope");
    if (scope) parts.push(scope);
    if (node.type === "qualified_identifier") qualifier.push(scope ? syntax.tokens[scope.first]!.text : "");
    const next = node.children.at(-1);
    if (!next || next === scope) break;
    node = next;
  }
  const token = syntax.tokens[node.first]!;
  const isSpelledOut = node.type === "operator_name" || node.type === "destructor_name";
  const inner = node.type === "template_function" ? child(node, "name") : undefined;
  const name =
    node.type === "operator_cast"
      ? `operator ${textOf(syntax, child(node, "type") ?? node)}`
      : isSpelledOut || inner?.type === "operator_name"
        ? textOf(syntax, inner ?? node).replace(/^operator(?=\w)/, "operator ")
        : token.text;
  return { name, qualifier, parts: [...parts, node], token, arguments: child(node, "arguments") };
}

/** The type that a declaration, parameter or type descriptor starts with, before any declarator. */
export function baseType(syntax: Syntax, owner: Node): Type {
  const operations = qualifiersOf(syntax, owner);
  const node = child(owner, "type");
  if (!node) return { ...UNKNOWN, operations };
  if (node.type === "sized_type_specifier" || isBuiltin(syntax, syntax.tokens[node.first]!.text)) {
    const written = syntax.tokens.slice(node.first, node.last + 1).map(({ text }) => text);
    const all: Operations = written.includes("const") ? [...operations, "const"] : operations;
    return written[0] === "auto"
      ? { name: "auto", operations: all }
      : { name: builtinName(written), builtin: true, operations: all };
  }
  const tag = CLASS_NODES.has(node.type) || node.type === "enum_specifier";
  const named = tag ? child(node, "name") : node;
  return { ...(named ? namedType(syntax, named) : UNKNOWN), ...(tag && { tag }), operations };
}

/** The type that a name refers to, with no declarator operations. Returns `UNKNOWN` if the node is not a name. */
export function namedType(syntax: Syntax, node: Node): Type {
  if (!/identifier$|^(template_type|primitive_type|dependent_type|template_function)$/.test(node.type)) return UNKNOWN;
  const { name, qualifier, parts, arguments: list } = readQualifiedName(syntax, node);
  if (name === UNKNOWN_TYPE || qualifier.includes("decltype")) return UNKNOWN;
  const outerLists = parts.slice(0, -1).flatMap((part) => child(part, "arguments") ?? []);
  return {
    name,
    ...(qualifier.length > 0 && { qualifier }),
    ...(outerLists.length > 0 && { qualifierArguments: outerLists.map((each) => textOf(syntax, each)).join("") }),
    ...(list && { arguments: list.children.map((each) => typeOfArgument(syntax, each)) }),
    operations: [],
  };
}

export function readTemplateArgument(syntax: Syntax, node: Node): TemplateArgument {
  const text = textOf(syntax, node);
  return { text: text.includes(UNKNOWN_TYPE) ? undefined : text, type: typeOfArgument(syntax, node) };
}

const typeOfArgument = (syntax: Syntax, node: Node): Type =>
  node.type === "type_descriptor" ? wholeType(syntax, node) : UNKNOWN;

/** The type of a parameter or type descriptor, with its declarator. */
export function wholeType(syntax: Syntax, owner: Node): Type {
  return withOperations(baseType(syntax, owner), readDeclarator(syntax, child(owner, "declarator")).operations);
}

export const withOperations = (type: Type, operations: Operations): Type =>
  operations.length > 0 ? { ...type, operations: [...type.operations, ...operations] } : type;

export function readDeclarator(syntax: Syntax, start: Node | undefined): Declarator {
  const operations: DeclaratorOperation[] = [];
  let value: Node | undefined;
  let lastFunction: Node | undefined;
  let qualifiedName: QualifiedName | undefined;
  const nestedParts: Node[] = [];
  for (let node = start; node;) {
    const type = node.type.replace("abstract_", "");
    let inner = child(node, "declarator");
    if (type === "init_declarator") value = child(node, "value");
    else if (type === "pointer_declarator" || type === "pointer_type_declarator")
      operations.push("pointer", ...qualifiersOf(syntax, node));
    else if (type === "array_declarator") {
      operations.push("array");
      nestedParts.push(...node.children.filter(({ field }) => field === "size"));
    } else if (type === "function_declarator") {
      operations.push("function");
      if (lastFunction) nestedParts.push(lastFunction);
      lastFunction = node;
    } else if (/^(reference|parenthesized|variadic|attributed)_declarator$/.test(type)) {
      if (type === "reference_declarator") operations.push(referenceOf(syntax.tokens[node.first]!));
      inner = node.children.find((each) => each.type !== "ms_call_modifier");
    } else if (type === "structured_binding_declarator") return { operations, value, nestedParts, bindings: node };
    // This is the name that `parse` has given to an unnamed parameter.
    else if (type === "identifier" && syntax.tokens[node.first]!.text === "*") break;
    else {
      qualifiedName = readQualifiedName(syntax, node);
      const last = qualifiedName.parts.at(-1)!;
      // For a conversion function or a pointer to member, the grammar nests the rest of the declarator in the name.
      inner =
        last.type === "operator_cast"
          ? child(last, "declarator")
          : last.type === "pointer_type_declarator"
            ? last
            : undefined;
      if (last.type === "pointer_type_declarator") operations.push("member pointer");
    }
    node = inner;
  }
  if (lastFunction && !endsIn(operations, "function")) nestedParts.push(lastFunction);
  return {
    qualifiedName,
    operations,
    value,
    nestedParts,
    function: endsIn(operations, "function") ? lastFunction : undefined,
  };
}

/** Reads a function's parameters. `(void)` gives an empty list, and a trailing `...` is left out. */
export function readParameters(syntax: Syntax, declarator: Node): Parameter[] {
  const parameters = (child(declarator, "parameters")?.children ?? [])
    .filter(({ type }) => type !== "variadic_parameter")
    .map((node): Parameter => {
      if (node.type === "identifier") return { name: textOf(syntax, node), type: UNKNOWN };
      const { qualifiedName, operations } = readDeclarator(syntax, child(node, "declarator"));
      const optional = node.type === "optional_parameter_declaration";
      return {
        name: qualifiedName?.name,
        type: withOperations(baseType(syntax, node), operations),
        ...(optional && { optional }),
      };
    });
  const only = parameters.length === 1 ? parameters[0]!.type : undefined;
  return only?.name === "void" && only.operations.length === 0 ? [] : parameters;
}

/** The `const`, `volatile` and ref-qualifiers that are direct children of `owner`. */
export function qualifiersOf({ tokens }: Syntax, owner: Node): Operations {
  const operations: DeclaratorOperation[] = [];
  for (const { type, first } of owner.children) {
    if (type !== "type_qualifier") continue;
    const { text } = tokens[first]!;
    if (text === "const" || text === "volatile") operations.push(text);
  }
  const reference = childOfType(owner, "ref_qualifier");
  return reference ? [...operations, referenceOf(tokens[reference.first]!)] : operations;
}

const referenceOf = ({ text }: Token): DeclaratorOperation => (text === "&" ? "reference" : "rvalue reference");

/** The canonical spelling of a built-in type: `long unsigned int` becomes `unsigned long`. */
function builtinName(written: readonly string[]): string {
  const count = (word: string): number => written.filter((each) => each === word).length;
  const core = written.find((word) => !/^(signed|unsigned|long|short|int|const|volatile)$/.test(word)) ?? "int";
  const sign = count("unsigned") ? "unsigned " : count("signed") && core === "char" ? "signed " : "";
  return `${sign}${"long ".repeat(count("long"))}${"short ".repeat(count("short"))}${core}`.replace(
    /(long|short) int$/,
    "$1",
  );
}
