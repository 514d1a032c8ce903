// What a rule knows about a fault. A rule states these facts, and `severity.ts` decides what they amount to.
import type { Truth } from "../base/truth.js";

export type Evidence = Failure | { readonly kind: "hazard" | "policy" | "harmless" };

/** The code builds today. It misbehaves when it runs, or it will fail with the next use or on another machine. */
export const HAZARD: Evidence = { kind: "hazard" };
/** The code breaks a limit that the repository set in `.headerbot.yml`. */
export const POLICY: Evidence = { kind: "policy" };
/** The code builds and runs correctly. It is only untidy, or slow to compile. */
export const HARMLESS: Evidence = { kind: "harmless" };

/** The claim that the build tool, the compiler or the linker rejects the code. */
export interface Failure {
  readonly kind: "failure";
  /** The build steps that together run into the fault. A duplicate symbol takes two compilations and a link. */
  readonly witnesses: readonly Witness[];
  /** The searches that had to find nothing for the claim to hold. */
  readonly searches?: readonly Search[];
  /** What was not understood, and could make the code valid after all. */
  readonly unknowns?: readonly Unknown[];
}

/** A step of the build in which a fault shows. */
export interface Witness {
  readonly step: "configure" | "compile" | "link";
  /** Whether the configuration runs this step, and reaches the faulty line or object in it. */
  readonly runs: Truth;
  /** What has to hold for it to run, in the author's words, such as `#ifdef _WIN32`. */
  readonly condition?: string;
  /** Why the real step may differ from our model of it. */
  readonly unknown?: Unknown;
}

export interface Search {
  /** The name that was searched for. */
  readonly name: string;
  /** False when the search stopped at a limit, or could not list everything that it had to look at. */
  readonly isComplete: boolean;
}

export type Unknown =
  /** A header outside the repository may supply the name, or be the file that is meant. */
  | "external header"
  /** The enclosing class may have members that we cannot see, through an unknown base or macro. */
  | "class members"
  /** The use comes from a macro that may be defined differently. */
  | "macro definition"
  /** The use is an argument of an undeclared function, which may be a macro that drops its arguments. */
  | "enclosing call"
  /** The call is in a template, where its name is looked up at instantiation. */
  | "dependent call"
  /** Assembly, an unparsed declaration or an inactive branch may define the symbol. */
  | "unparsed definition"
  /** A member function that is defined through an alias of its class may be the one that is needed. */
  | "class alias"
  /** The program links a library of the repository whose sources the build files do not show. */
  | "library sources"
  /** A part of a build file that was not understood may compile the source. */
  | "build file"
  /** A library from outside the repository, or a prebuilt one, may define the symbol. */
  | "external library"
  /** The build may write the missing file. */
  | "generated file"
  /** The include path may have folders that we do not know. */
  | "include path"
  /** Another of the repository's build systems compiles the same source and finds the file. */
  | "other build system"
  /** The model finds the same kind of fault in the base, which builds. */
  | "same fault in the base"
  /** The preprocessor reached an `#error`, so the real build must define other macros. */
  | "#error"
  /** Preprocessing stopped at a limit. */
  | "preprocessor limit"
  /** The translation unit includes Objective-C, a module or a file that could not be read. */
  | "unsupported language";

/** Lists the unknowns whose value is true. */
export const unknownsAmong = (candidates: Partial<Record<Unknown, boolean>>): Unknown[] =>
  (Object.keys(candidates) as Unknown[]).filter((unknown) => candidates[unknown]);

/** The same evidence with one more thing unknown. */
export const withUnknown = (evidence: Evidence, unknown: Unknown): Evidence =>
  evidence.kind === "failure" ? { ...evidence, unknowns: [...(evidence.unknowns ?? []), unknown] } : evidence;
