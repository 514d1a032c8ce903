// The types that describe a parsed file. They are all plain data, so that they can be cached.
import type { Language } from "../base/file-kinds.js";
import type { Operations } from "./declarator-operations.js";

/** Part of the cache keys. Raise it whenever the scanner or the parser gives different facts for the same bytes. */
export const FACTS_VERSION = 9;

export interface Location {
  readonly line: number;
  /** The index of the segment, which is a run of code between two directives. See `directives.ts`. */
  readonly segment: number;
  /** The offset in the decoded text. Everything from one macro expansion has the offset of the invocation. */
  readonly at: number;
}

/** The `Type.name` of a type that we do not model, such as `decltype(x)`. */
export const UNMODELLED_TYPE = "?";

export interface Type {
  /** A built-in type in its canonical spelling, a name without its qualifier, or `UNMODELLED_TYPE`. */
  readonly name: string;
  readonly builtin?: boolean;
  readonly qualifier?: readonly string[];
  /** The template arguments in the qualifier, as written but without spaces: `<int>` for `Box<int>::iterator`. */
  readonly qualifierArguments?: string;
  /** Whether the type is written with `struct`, `class`, `union` or `enum`. */
  readonly tag?: boolean;
  /** The template arguments. A non-type argument has the name `UNMODELLED_TYPE`. */
  readonly arguments?: readonly Type[];
  readonly operations: Operations;
}

export interface Parameter {
  readonly name?: string;
  readonly type: Type;
  /** Whether the parameter has a default argument. */
  readonly optional?: boolean;
}

export interface TemplateArgument {
  /** The argument as written, but without spaces. Undefined if a part of it was not kept, as with `typeof(x)`. */
  readonly text?: string;
  /** The argument read as a type. A lone name is read so even if it names a value. */
  readonly type: Type;
}

export type DeclarationKind =
  "function" | "variable" | "field" | "class" | "enum" | "enumerator" | "typedef" | "namespace" | "using";

export interface Declaration extends Location {
  readonly kind: DeclarationKind;
  readonly name: string;
  /** The namespaces and classes that enclose the declaration, as `a::B`. Unnamed and inline namespaces are left out. */
  readonly scope: string;
  /** The qualifier written before the name: `["B"]` for `B::name`. A leading `""` stands for a leading `::`. */
  readonly qualifier?: readonly string[];
  readonly firstLine: number;
  readonly lastLine: number;
  /**
   * The other segments that hold a part of the declaration, not counting what is inside its body or its initializer.
   * Undefined unless a directive splits the declaration.
   */
  readonly otherSegments?: readonly number[];
  /** Whether this is a definition: it has a body, or allocates storage. */
  readonly defines?: boolean;
  /** Whether the declaration is written inside a class. False for `void A::f() {}`. */
  readonly member?: boolean;
  readonly friend?: boolean;
  /** Whether the declaration is written inside a function. */
  readonly local?: boolean;
  /** Whether the class is declared only by being mentioned, as in `struct a *p;` or `friend class a;`. */
  readonly implicit?: boolean;
  /** Whether the declared name comes from a macro expansion. */
  readonly nameFromMacro?: boolean;

  readonly static?: boolean;
  readonly extern?: boolean;
  /** Whether it is declared `inline`, or is implicitly inline through `constexpr` or a body inside its class. */
  readonly inline?: boolean;
  /** Whether the declaration is in an unnamed namespace. */
  readonly inUnnamedNamespace?: boolean;
  /** The enclosing inline namespaces. Name lookup sees through them, but they are part of the linker symbol. */
  readonly inlineNamespaces?: string;
  readonly weak?: boolean;
  /**
   * Whether an `asm` label or an attribute such as `alias` renames the symbol, or takes its definition from elsewhere.
   */
  readonly aliased?: boolean;
  /** Whether the declaration contains an unknown macro, which may make it inline, static or anything else. */
  readonly hasUnknownMacro?: boolean;
  /** The language of the enclosing `extern "C"` or `extern "C++"`. Undefined if there is none. */
  readonly linkage?: Language;
  /** Whether the function is a CUDA kernel. */
  readonly kernel?: boolean;
  /** `generic` is a template, a partial specialization or a member of either. `specialization` is a full one. */
  readonly template?: "generic" | "specialization";
  /** The template arguments of a specialization, as written but without spaces. */
  readonly specializes?: string;
  /** The same arguments one by one, those of the qualifier first. */
  readonly templateArguments?: readonly TemplateArgument[];

  /** A variable's type, what a function returns, or what a typedef, using-declaration or alias names. */
  readonly type?: Type;
  readonly parameters?: readonly Parameter[];
  readonly variadic?: boolean;
  /** Whether the parameter list uses a macro that the real build may define differently. */
  readonly hasUncertainParameters?: boolean;
  /**
   * Whether the function declaration can also be read as a variable with an initializer. In `T x(y());` it depends on
   * whether `y` is a type.
   */
  readonly mayBeVariable?: boolean;
  /** Whether the parameter list is `()`, which in C says nothing about the parameters. */
  readonly emptyList?: boolean;
  /** The `const`, `volatile`, `&` or `&&` after a member function's parameters. */
  readonly qualifiers?: Operations;
  readonly virtual?: boolean;
  /** Whether the function ends in `= 0` or `= delete`. */
  readonly pureOrDeleted?: boolean;
  readonly initialized?: boolean;

  /** The keyword that introduces a class or enum: `class`, `struct`, `union` or `enum`. */
  readonly keyword?: string;
  readonly bases?: readonly Type[];
  /** Whether the class may have members that we did not see, due to a parse error, an include or an unknown macro. */
  readonly mayHaveUnknownMembers?: boolean;
  /** The name of the enum that an enumerator belongs to. */
  readonly enumeration?: string;
  /** Whether this is an `enum class`, or an enumerator of one. */
  readonly scoped?: boolean;

  /** The offsets that a fix needs to edit the declaration. Undefined if the declaration comes from a macro. */
  readonly span?: Span;
}

export interface Span {
  /** The start of the declaration, after any `template <...>`. A specifier such as `inline` can be inserted here. */
  readonly start: number;
  /** The offset after the `;` or the body. */
  readonly end: number;
  /** The offset after the declarator, where an initializer or a body would follow. */
  readonly declaratorEnd: number;
  /** Whether the declaration has only one declarator, unlike `int a, b;`. It may still define a class as its type. */
  readonly alone: boolean;
  /** The range of the braces of a class that the declaration defines as its type, as in `struct A {…} a;`. */
  readonly classBody?: readonly [number, number];
}

/** An expression, reduced to what is needed to work out its type. `p->x` is a `member` of the `pointee` of `p`. */
export type Expression =
  | { readonly kind: "typed"; readonly type: Type }
  | { readonly kind: "name"; readonly name: string; readonly qualifier?: readonly string[] }
  | { readonly kind: "this" }
  | { readonly kind: "member"; readonly name: string; readonly of: Expression }
  | { readonly kind: "call" | "pointee" | "address"; readonly of: Expression };

/** Why a type has to be complete. */
export type CompleteTypeUse = "value" | "base" | "sizeof" | "member" | "delete";

/** One place where the code refers to a name. */
export interface Use extends Location {
  readonly name: string;
  readonly qualifier?: readonly string[];
  /**
   * How the name is used:
   * - `type`, `value`, `call`: as a type, as a value, or as the function in a call.
   * - `tag`: after `struct`, `class`, `union` or `enum`.
   * - `scope`: before `::`.
   * - `macro`: it was expanded, or only makes sense as a macro.
   * - `member`: after `.` or `->`.
   * - `delete`, `size`: the expressions `delete p` and `sizeof *p`.
   * - `operator`: a binary operator or a subscript, which may be overloaded.
   * - `initializer`: a base or a member in a constructor's initializer list.
   */
  readonly role:
    "type" | "tag" | "scope" | "value" | "call" | "macro" | "member" | "delete" | "size" | "operator" | "initializer";
  readonly context: UseContext;
  /** Why this use needs a complete type. Undefined if a forward declaration is enough. */
  readonly needsCompleteType?: CompleteTypeUse;
  /** The whole type that the name is part of, such as `std::vector<T>`. It is set only with `needsCompleteType`. */
  readonly type?: Type;
  /** The expression that a `member`, `delete` or `size` use applies to. */
  readonly object?: Expression;
  /** The two operands of an `operator` use. Each is `null` unless it is a local that may be an object of a class. */
  readonly operands?: readonly (Expression | null)[];
  readonly argumentCount?: number;
  /**
   * In C++, the arguments of a call or an initializer, each `null` if we do not model it. A type has them only where it
   * creates an object: as a variable, after `new` or before braces. `T a = b;` has one argument.
   */
  readonly arguments?: readonly (Expression | null)[];
  /** Whether the type is that of a variable whose destructor runs. One that is returned may become the caller's. */
  readonly destroys?: boolean;
  /** The names of the calls whose arguments contain this use. Any of them may be a macro that we cannot see. */
  readonly enclosingCalls?: readonly string[];
  /** Whether the name is written in a macro's body, and not at this place in the file. */
  readonly fromMacro?: boolean;
  /** Whether the name comes from a macro that the real build may define differently. */
  readonly fromUncertainMacro?: boolean;
  /**
   * Whether the use may need no linker symbol: it is in `sizeof`, `decltype` or the like, in a default argument, or in
   * a branch that a constant condition may remove.
   */
  readonly unevaluated?: boolean;
}

/** The `UseContext.discardableOwner` of every use inside a local class. */
export const LOCAL_CLASS_OWNER = "?";

/** The surroundings of a use, which decide how its name is looked up. */
export interface UseContext {
  readonly scope: string;
  /** The qualifier of the enclosing declaration: `["A"]` inside `void A::f() {…}`. */
  readonly qualifier?: readonly string[];
  /** Whether the use is inside a template. */
  readonly generic?: boolean;
  /** Whether the use may be inside a class whose members we cannot see. */
  readonly mayBeInUnknownClass?: boolean;
  /**
   * The name of the enclosing function or variable, if the compiler emits it only when it is used, as it does an inline
   * or static one. This is the class's name for a destructor or a field's initializer. In a local class it is
   * `LOCAL_CLASS_OWNER`.
   */
  readonly discardableOwner?: string;
  /** What `using namespace` and `using enum` name in the enclosing function, each by its last component. */
  readonly usingNamespaces?: readonly string[];
}

/** A function's body or a long braced initializer. The outline records where it is, and it is parsed on demand. */
export interface Body {
  readonly kind: "function" | "initializer";
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly endLine: number;
  readonly segment: number;
  readonly context: UseContext;
  /** The parameters and template parameters that are in scope in the body. */
  readonly locals: readonly { readonly name: string; readonly type?: Type }[];
  /** The index in `Outline.declarations` of the function or variable. Undefined if that was not recorded. */
  readonly owner?: number;
}

export interface UsingDirective extends Location {
  /** The components of the namespace's name: `["a", "b"]` for `using namespace a::b;`. */
  readonly path: readonly string[];
  readonly scope: string;
  /** Whether the directive is written in an unnamed namespace. */
  readonly inUnnamedNamespace: boolean;
  readonly fromMacro: boolean;
  /** Whether this is `using enum` instead of `using namespace`. */
  readonly isEnum?: boolean;
}

/** An `extern "C"` or `extern "C++"`, before either a braced block or a single declaration. */
export interface LinkageBlock extends Location {
  readonly linkage: Language;
  /** The closing brace. Undefined for `extern "C"` before one declaration, and for a block that is never closed. */
  readonly close?: Location;
  readonly braced: boolean;
  readonly fromMacro: boolean;
}

/** The namespace and linkage block around an `#include` or a statement. The fields are as in `Declaration`. */
export interface EnclosingScope {
  readonly scope: string;
  readonly linkage?: Language;
  readonly inUnnamedNamespace?: boolean;
  readonly inlineNamespaces?: string;
  /** Whether the `#include` is inside a class, function or initializer. */
  readonly isInsideDeclaration?: boolean;
}

export interface Facts {
  readonly declarations: Declaration[];
  readonly uses: Use[];
  /** The names in code that could not be parsed. Any of them may be declared or defined there. */
  readonly unparsedNames: string[];
  /** The reason to show the user, if a limit cut macro expansion or parsing short. */
  readonly exceeded?: string;
}

/** A file's declarations and the names that they use, without the contents of its function bodies. */
export interface Outline extends Facts {
  readonly bodies: Body[];
  readonly usingDirectives: UsingDirective[];
  readonly linkageBlocks: LinkageBlock[];
  /** The scope around each `#include` that is not at the file's top level, keyed by the index of the directive. */
  readonly enclosingScope: Record<number, EnclosingScope>;
  /** The segments that were not parsed because an undecided `#if` splits a declaration. See `parse/segments.ts`. */
  readonly droppedSegments: number[];
  /**
   * Whether a namespace or linkage block may be open without our knowing: the braces do not balance, or an unknown
   * macro with a name like `BEGIN_NAMESPACE` stands between declarations.
   */
  readonly mayHaveUnknownScope: boolean;
}

export const joinScope = (...parts: readonly string[]): string => parts.filter(Boolean).join("::");

export function parentScope(scope: string): string {
  return scope.slice(0, Math.max(scope.lastIndexOf("::"), 0));
}

/**
 * Marks the name that we give to an unnamed class or enum, which is its first declarator followed by this mark:
 * `struct {…} point;` defines the class `point'`. In C, the names of any enclosing structs follow the mark.
 */
export const UNNAMED = "'";

/** The identifier that a file has to mention to declare this name: `A` for `~A`, and `operator` for `operator+`. */
export const identifierOf = (name: string): string =>
  /^operator\W/.test(name) ? "operator" : name.replace(/^~|'.*$/g, "");

/** The last component of a qualified name: `B` for `a::B`. */
export const lastName = (scope: string): string => scope.slice(scope.lastIndexOf(":") + 1);

export const fullName = ({ scope, qualifier = [], name }: Declaration): string => joinScope(scope, ...qualifier, name);
