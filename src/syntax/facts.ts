// What parsing tells about one file. All of it is plain data, so that it can be cached.
import type { Language } from "../base/file-kinds.js";
import type { Operations } from "./declarator-operations.js";

/** Raise it when the scanner or the parser gives other facts for the same bytes. */
export const FACTS_VERSION = 7;

export interface Location {
  readonly line: number;
  readonly segment: number;
  /** The offset in the decoded text. All that one macro gives has the same. */
  readonly at: number;
}

export interface Type {
  /** A built-in type in one fixed spelling, a name without its qualifier, or `?` for one that we do not follow. */
  readonly name: string;
  readonly builtin?: boolean;
  readonly qualifier?: readonly string[];
  /** Written with `struct`, `class`, `union` or `enum`. */
  readonly tag?: boolean;
  readonly arguments?: readonly Type[];
  readonly operations: Operations;
}

export interface Parameter {
  readonly name?: string;
  readonly type: Type;
  readonly optional?: boolean;
}

export type DeclarationKind =
  "function" | "variable" | "field" | "class" | "enum" | "enumerator" | "typedef" | "namespace" | "using";

export interface Declaration extends Location {
  readonly kind: DeclarationKind;
  readonly name: string;
  /** The namespaces and classes that it is written in, as `a::B`. Unnamed and inline ones are left out. */
  readonly scope: string;
  /** What is written before its name, as in `B::name`. A leading `""` stands for `::`. */
  readonly qualifier?: readonly string[];
  readonly firstLine: number;
  readonly lastLine: number;
  /** It has a body, or storage. */
  readonly defines?: boolean;
  /** Written inside a class. */
  readonly member?: boolean;
  readonly friend?: boolean;
  /** Written inside a function. */
  readonly local?: boolean;
  /** Only named, as in `struct a *p`. */
  readonly implicit?: boolean;
  /** Its name came through a macro. */
  readonly expanded?: boolean;

  readonly static?: boolean;
  readonly extern?: boolean;
  /** Said, or implied by `constexpr` or by a body inside the class. */
  readonly inline?: boolean;
  /** In an unnamed namespace. */
  readonly unnamed?: boolean;
  /** The inline namespaces that it is in. Lookup sees through them, and the linker does not. */
  readonly version?: string;
  readonly weak?: boolean;
  /** Its symbol has another name, or its body is another function's. */
  readonly aliased?: boolean;
  /** Something unknown stood in it, which may make it inline, static or anything else. */
  readonly hasUnknownMacro?: boolean;
  readonly linkage?: Language;
  /** A CUDA kernel. */
  readonly kernel?: boolean;
  /** `generic` is a template or inside one. A `specialization` is a full one. */
  readonly template?: "generic" | "specialization";
  /** The arguments that a specialization is for, as written. */
  readonly specializes?: string;

  /** A variable's type, what a function returns, or what a typedef, using-declaration or alias names. */
  readonly type?: Type;
  readonly parameters?: readonly Parameter[];
  readonly variadic?: boolean;
  /** `()`, which in C says nothing about the parameters. */
  readonly emptyList?: boolean;
  /** The `const`, `volatile`, `&` or `&&` after a member function's parameters. */
  readonly qualifiers?: Operations;
  readonly virtual?: boolean;
  /** `= 0` or `= delete`. */
  readonly pureOrDeleted?: boolean;
  readonly initialized?: boolean;

  readonly keyword?: string;
  readonly bases?: readonly Type[];
  /** A class that may have members we did not see. */
  readonly open?: boolean;
  /** For an enumerator: its enum, and whether it is only known through that. */
  readonly enumeration?: string;
  readonly scoped?: boolean;

  /** Offsets for fixes. Absent when a macro wrote the declaration. */
  readonly span?: Span;
}

export interface Span {
  /** Where a specifier can be put. */
  readonly start: number;
  /** Past the `;` or the body. */
  readonly end: number;
  /** Past the declarator, where an initializer or a body follows. */
  readonly declaratorEnd: number;
  /** The declaration declares nothing else, but perhaps the class that is its type. */
  readonly alone: boolean;
  /** The braces of that class. */
  readonly classBody?: readonly [number, number];
}

/** As much of an expression as it takes to tell its type. */
export type Expression =
  | { readonly kind: "typed"; readonly type: Type }
  | { readonly kind: "name"; readonly name: string; readonly qualifier?: readonly string[] }
  | { readonly kind: "this" }
  | { readonly kind: "member"; readonly name: string; readonly of: Expression }
  | { readonly kind: "call" | "pointee" | "address"; readonly of: Expression };

/** Why a type has to be complete. */
export type CompleteTypeUse = "value" | "base" | "sizeof" | "member" | "delete";

export interface Use extends Location {
  readonly name: string;
  readonly qualifier?: readonly string[];
  /**
   * A `tag` follows `struct` or `enum`. A `scope` stands before `::`. A `macro` is a name that was expanded,
   * or that only makes sense as a macro. A `member` follows `.` or `->`. `size` is `sizeof *p`. An `operator`
   * stands between two operands. An `initializer` is a base or a member in a constructor's list.
   */
  readonly role:
    "type" | "tag" | "scope" | "value" | "call" | "macro" | "member" | "delete" | "size" | "operator" | "initializer";
  readonly context: UseContext;
  readonly needs?: CompleteTypeUse;
  /** The whole type that the name is part of, where it has to be complete. */
  readonly type?: Type;
  /** For a `member`, `delete` or `size`. */
  readonly object?: Expression;
  /** For an `operator`: its operands, where they may be objects. */
  readonly operands?: readonly (Expression | null)[];
  readonly argumentCount?: number;
  /** The calls whose arguments hold it. Any of them may be a macro that we cannot see. */
  readonly within?: readonly string[];
  /** It is written in a macro's body, not in this file. */
  readonly fromMacro?: boolean;
  /** It came through a macro that may be defined otherwise. */
  readonly doubtful?: boolean;
  /** In `sizeof` and its kin, so that no symbol is needed. */
  readonly unevaluated?: boolean;
}

export interface UseContext {
  readonly scope: string;
  /** The qualifier of the declaration that holds the use. */
  readonly qualifier?: readonly string[];
  readonly generic?: boolean;
  /** It may be inside a class that we cannot see. */
  readonly open?: boolean;
  /** The name of the function that holds the use, when that is only compiled if something calls it. */
  readonly inlineOwner?: string;
  /** The last names of the namespaces that the function has opened. */
  readonly opened?: readonly string[];
}

/** A function's body or a braced initializer, which is parsed only when it is asked for. */
export interface Body {
  readonly kind: "function" | "initializer";
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly endLine: number;
  readonly segment: number;
  readonly context: UseContext;
  readonly locals: readonly { readonly name: string; readonly type?: Type }[];
  /** The index of its declaration. */
  readonly owner?: number;
}

export interface UsingDirective extends Location {
  readonly path: readonly string[];
  readonly scope: string;
  readonly unnamed: boolean;
  readonly fromMacro: boolean;
  /** It is `using enum`. */
  readonly isEnum?: boolean;
}

export interface LinkageBlock extends Location {
  readonly linkage: Language;
  /** Absent for `extern "C"` before one declaration, and for a block that is never closed. */
  readonly close?: Location;
  readonly braced: boolean;
  readonly fromMacro: boolean;
}

/** Where an `#include` stands. One that is `nested` is inside a class, function or initializer. */
export interface EnclosingScope {
  readonly scope: string;
  readonly linkage?: Language;
  readonly unnamed?: boolean;
  readonly version?: string;
  readonly nested?: boolean;
}

export interface Facts {
  readonly declarations: Declaration[];
  readonly uses: Use[];
  /** Names in what could not be parsed. Each may be declared or defined there. */
  readonly unparsedNames: string[];
}

/** A file without its functions' bodies. */
export interface Outline extends Facts {
  readonly bodies: Body[];
  readonly usingDirectives: UsingDirective[];
  readonly linkageBlocks: LinkageBlock[];
  /** By the index of each include that is not at the file's top level. */
  readonly enclosingScope: Record<number, EnclosingScope>;
  /** The segments that were left out, because an `#if` of unknown value splits a declaration. */
  readonly dropped: number[];
  /** The lines of declarations that could not be parsed. */
  readonly unparsedLines: number[];
  /** An unknown macro stands alone among the declarations, and may open a namespace or a linkage block. */
  readonly unknownOpener: boolean;
  /** The limit that cut parsing short. */
  readonly exceeded?: string;
}

export const joinScope = (...parts: readonly string[]): string => parts.filter(Boolean).join("::");

export function parentScope(scope: string): string {
  return scope.slice(0, Math.max(scope.lastIndexOf("::"), 0));
}

/** An unnamed class is known by its first declarator, with this after it, and in C then the struct that holds it. */
export const UNNAMED = "'";

/** The identifier that a file has to mention to declare this name. */
export const identifierOf = (name: string): string =>
  /^operator\W/.test(name) ? "operator" : name.replace(/^~|'.*$/g, "");

export const lastName = (scope: string): string => scope.slice(scope.lastIndexOf(":") + 1);

export const fullName = ({ scope, qualifier = [], name }: Declaration): string => joinScope(scope, ...qualifier, name);
