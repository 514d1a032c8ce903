// Rewrites compiler extensions into the plain C or C++ that the grammar accepts. Where an extension affects linking, as
// `__attribute__((weak))` does, its meaning is kept as a mark on the next token.
import type { Language } from "../../base/file-kinds.js";
import type { Expander } from "../expander.js";
import { AFTER_UNKNOWN_MACRO, ALIASED, KERNEL, ALTERNATIVE_TOKENS, MAY_BE_EXTERN, type Token, WEAK } from "../token.js";

const words = (list: string): string[] => list.split(" ");

/** The placeholder that replaces a type that we do not model, such as `typeof(x)`. */
export const UNKNOWN_TYPE = "__headerbot_type";

/**
 * How a keyword is rewritten:
 * - `drop` removes the keyword, and `dropCall` also removes its parenthesized arguments.
 * - `attribute` and `asm` remove both, and may mark the next token.
 * - `typeof` and `atomic` replace both with `UNKNOWN_TYPE`. Without arguments, the keyword is removed.
 * - `value` replaces both with `0`.
 * - `as` replaces the keyword with another.
 */
type Treatment = "drop" | "dropCall" | "attribute" | "asm" | "typeof" | "value" | "atomic" | { readonly as: string };

const TREATMENTS = new Map<string, Treatment>([
  ...words(
    "__extension__ __restrict __restrict__ _Noreturn _Complex __complex__ _Thread_local __thread thread_local register " +
      "_Nullable _Nonnull _Null_unspecified __cdecl __stdcall __fastcall __vectorcall __host__ __device__ __global__ __weak " +
      "__single_inheritance __multiple_inheritance __virtual_inheritance",
  ).map((word) => [word, "drop"] as const),
  ...words("_Pragma __pragma alignas _Alignas _Static_assert").map((word) => [word, "dropCall"] as const),
  ...words("__attribute__ __attribute __declspec").map((word) => [word, "attribute"] as const),
  ...words("asm __asm __asm__").map((word) => [word, "asm"] as const),
  ...words("typeof __typeof __typeof__ typeof_unqual __underlying_type").map((word) => [word, "typeof"] as const),
  ...words("__builtin_va_arg __builtin_offsetof __builtin_types_compatible_p _Generic").map(
    (word) => [word, "value"] as const,
  ),
  ...words("__inline __inline__ __forceinline __forceinline__").map((word) => [word, { as: "inline" }] as const),
  ["_Atomic", "atomic"],
  ["__auto_type", { as: UNKNOWN_TYPE }],
  ["__const", { as: "const" }],
  ["__volatile__", { as: "volatile" }],
  ["__signed__", { as: "signed" }],
  ["_Bool", { as: "char" }],
]);

export class Dialect {
  /** The marks that removed extensions have left for the next token. */
  private marks = 0;
  private readonly queued: Token[] = [];

  constructor(
    readonly expander: Expander,
    private readonly language: Language,
  ) {}

  next(): Token | undefined {
    for (;;) {
      const token = this.queued.pop() ?? this.expander.next();
      if (!token) return undefined;
      const plain = this.rewrite(token);
      if (!plain) {
        this.marks |= token.marks & (AFTER_UNKNOWN_MACRO | MAY_BE_EXTERN);
        continue;
      }
      plain.marks |= this.marks;
      this.marks = 0;
      return plain;
    }
  }

  /** Returns the token to use in place of this one, or undefined to remove it. */
  private rewrite(token: Token): Token | undefined {
    const { text } = token;
    if (text === "[" && this.expander.peekRaw()?.text === "[") return this.markFromAttribute(this.readTo("[", "]"));
    if (token.kind !== "name") return token;
    const operator = this.language === "c++" ? ALTERNATIVE_TOKENS.get(text) : undefined;
    if (operator) return { ...token, kind: "punctuation", text: operator };
    // Write `long long long`. The grammar accepts any number of `long`s, and three differ from every other type.
    if (text === "__int128") {
      this.queued.push({ ...token, text: "long" }, { ...token, text: "long" });
      return { ...token, text: "long" };
    }
    // The second argument of `va_arg` is a type, which the grammar rejects in a call. Keep only `va_arg()`.
    if (text === "va_arg" && this.expander.peekRaw()?.text === "(") {
      this.readCall();
      this.queued.push(...[")", "("].map((bracket): Token => ({ ...token, kind: "punctuation", text: bracket })));
      return token;
    }
    const treatment = TREATMENTS.get(text) ?? (text === "restrict" && this.language === "c" ? "drop" : undefined);
    if (!treatment) return token;
    if (typeof treatment === "object") return { ...token, text: treatment.as };

    if (text === "__global__") this.marks |= KERNEL;
    if (text === "__weak") this.marks |= WEAK;
    if (text === "__device__" || text === "_Complex" || text === "__complex__") this.marks |= AFTER_UNKNOWN_MACRO;
    if (treatment === "drop") return undefined;
    if (treatment === "asm") {
      while (/^(__)?(volatile|goto|inline)/.test(this.expander.peekRaw()?.text ?? "")) this.expander.nextRaw();
      this.marks |= ALIASED;
    }
    const isCall = this.expander.peekRaw()?.text === "(";
    const inside = this.readCall();
    if (treatment === "attribute") return this.markFromAttribute(inside);
    if (treatment === "value") return { ...token, kind: "number", text: "0" };
    return isCall && (treatment === "typeof" || treatment === "atomic") ? { ...token, text: UNKNOWN_TYPE } : undefined;
  }

  private markFromAttribute(inside: readonly Token[]): undefined {
    for (const { text } of inside) {
      if (/^_*(weak|selectany|common|gnu_inline|weak_import)_*$/.test(text)) this.marks |= WEAK;
      if (/^_*(alias|weakref|ifunc|error|dllimport|target|target_clones)_*$/.test(text)) this.marks |= ALIASED;
    }
    return undefined;
  }

  /** Consumes a parenthesized argument list and returns the tokens inside. Returns none if no `(` comes next. */
  private readCall(): Token[] {
    if (this.expander.peekRaw()?.text !== "(") return [];
    this.expander.nextRaw();
    return this.readTo("(", ")");
  }

  private readTo(opener: string, closer: string): Token[] {
    const inside: Token[] = [];
    for (let depth = 1, token = this.expander.next(); token; token = this.expander.next()) {
      if (token.text === opener) depth++;
      if (token.text === closer && --depth === 0) break;
      inside.push(token);
    }
    return inside;
  }
}

export const BUILTIN_TYPES = new Set(words("void char short int long float double signed unsigned auto"));
export const CPP_BUILTIN_TYPES = new Set(words("bool wchar_t char8_t char16_t char32_t"));
export const CLASS_KEYS = new Set(words("class struct union"));
export const SPECIFIERS = new Set(
  words(
    "static inline extern constexpr consteval constinit virtual explicit friend typedef mutable template using namespace",
  ),
);
export const KEYWORDS = new Set([
  ...BUILTIN_TYPES,
  ...CPP_BUILTIN_TYPES,
  ...CLASS_KEYS,
  ...SPECIFIERS,
  ...words("const volatile enum typename operator noexcept throw override final try decltype sizeof requires return"),
  ...words("public private protected static_assert default delete new if else for while do switch case"),
]);
