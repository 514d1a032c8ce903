// Lists an object's symbols as `nm` and as the model have them, under keys by which the two can be paired.
import { groupBy, uniqueBy } from "../../src/base/collections.js";
import { type LinkSymbol, symbolOf } from "../../src/link/index.js";
import { declarationsIn, type TranslationUnit } from "../../src/sema/index.js";
import { joinScope } from "../../src/syntax/index.js";
import type { AstDeclaration } from "./ast-dump.js";
import { withoutUnnamed } from "./compare-declarations.js";
import { isConfiguredTemplate } from "./compare-includes.js";
import { parseSymbolName, plainName } from "./names.js";
import type { Answers } from "./real-tools.js";

export type Binding = "strong" | "internal" | "weak" | "needed";

export interface RealSymbol {
  /** Overloads share a key if they agree in their number of parameters and in `const`. */
  readonly key: string;
  readonly demangled: string;
  readonly binding: Binding;
  /** Clang's declarations of it in the repository's files. */
  readonly declarations: readonly AstDeclaration[];
  /** Why no source text of the repository stands for it, where its name shows that. */
  readonly exclusion?: string;
}

export interface ModelSymbol {
  readonly key: string;
  readonly symbol: LinkSymbol;
}

const COMPILER_MADE =
  /^(vtable|VTT|construction vtable|typeinfo|guard variable|reference temporary|TLS \w+ function|[a-z -]*thunk|DW\.ref|\.L|_GLOBAL_|__static_initialization|__tcf_|__tls_|__func__|__(PRETTY_)?FUNCTION__|__compound_literal)/;

const keyOf = (name: string, parameterCount?: number, isConst = false): string =>
  parameterCount === undefined ? name : `${name}/${parameterCount}${isConst ? " const" : ""}`;
const localKeyOf = (name: string): string => `static local ${name}`;

export function realSymbols({ object, clang }: Answers): RealSymbol[] {
  const byName = groupBy(
    clang.declarations.filter(({ kind }) => kind === "function" || kind === "variable"),
    ({ name }) => name,
  );
  // `nm` marks with `n` the name of a COMDAT group, which is no function or variable.
  const symbols = object.symbols.filter(({ letter }) => letter !== "n");
  return symbols.map(({ letter, demangled }) => {
    const { scopes, name, parameterCount, isConst, isLocal } = parseSymbolName(demangled);
    const scope = joinScope(...scopes.filter((each) => !clang.inlineNamespaces.includes(each)));
    const isUnmangled = /^[\w$]+$/.test(demangled);
    const declarations = (byName.get(name) ?? []).filter((each) => {
      if (isLocal || (each.isLocal && each.defines)) return isLocal && each.isLocal && each.defines;
      return isUnmangled
        ? each.scope === "" || each.kind === "function"
        : each.scope === scope && each.parameterCount === parameterCount;
    });
    const isInLocalClass = (isLocal && scopes.length > 0) || scopes.includes("{}");
    return {
      key: isLocal ? localKeyOf(name) : keyOf(joinScope(scope, name), parameterCount, isConst),
      demangled,
      binding: bindingOf(letter),
      declarations,
      exclusion: COMPILER_MADE.test(demangled)
        ? "made by the compiler"
        : isInLocalClass
          ? "a member of a lambda or a local class"
          : undefined,
    };
  });
}

const bindingOf = (letter: string): Binding =>
  letter === "U" ? "needed" : /[uvwVW]/.test(letter) ? "weak" : /[A-Zi]/.test(letter) ? "strong" : "internal";

/** One entry for each declaration of a function or variable, the `static` and `extern` ones inside functions too. */
export function modelSymbols(unit: TranslationUnit, real: readonly RealSymbol[]): ModelSymbol[] {
  const realKeys = new Set(real.map(({ key }) => key));
  // A header's function bodies are parsed only if the object has a static local that they may declare.
  const names = new Set(
    real.flatMap(({ declarations }) => declarations.flatMap((each) => (each.isLocal ? each.name : []))),
  );
  const visible = unit.trace.instances
    .filter((instance) => !isConfiguredTemplate(instance))
    .flatMap((instance) =>
      [...unit.outline(instance).declarations, ...declarationsIn(unit, instance, instance.via ? { names } : {})]
        .filter(({ kind }) => kind === "function" || kind === "variable")
        .map((each) => unit.toVisible(instance, each)),
    );
  return uniqueBy(visible, (each) => each).map((each) => {
    const symbol = symbolOf(each);
    const keys = possibleKeysOf(symbol);
    return { symbol, key: keys.find((key) => realKeys.has(key)) ?? keys[0]! };
  });
}

function possibleKeysOf({ visible: { declaration }, owner, linkage, isFunction, isInternal }: LinkSymbol): string[] {
  const name = plainName(declaration.name);
  if (declaration.local && declaration.static) return [localKeyOf(name)];
  const parameterCount = isFunction ? (declaration.parameters?.length ?? 0) : undefined;
  const mangled = keyOf(
    joinScope(withoutUnnamed(owner), name),
    parameterCount,
    declaration.qualifiers?.includes("const"),
  );
  // Compilers differ on whether to mangle a `static` function in an `extern "C"` block.
  return linkage === "c++" ? [mangled] : linkage === "c" && !isInternal ? [name] : [name, mangled];
}

export function placeOf({ visible: { instance, declaration } }: LinkSymbol): { path: string; line: number } {
  return { path: instance.path, line: declaration.line };
}
