// A preprocessor trace together with the code of its files. A file is parsed only when a query is about a name that the
// file mentions.
import { memoize, remember } from "../base/collections.js";
import type { SkippedFiles } from "../base/skipped.js";
import { MAYBE, type Truth, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type Files, pastedPartsOf } from "../index/index.js";
import { type FileInstance, type Inclusion, isForcedInclude, type PreprocessorTrace } from "../preprocess/index.js";
import {
  type Body,
  bodyReader,
  type Declaration,
  declarationsNamed,
  type EnclosingScope,
  type Facts,
  hasCode,
  joinScope,
  type Location,
  type Outline,
  PASTING,
  type UseContext,
} from "../syntax/index.js";
import type { OutlineCache, OutlineRequest } from "./outline-cache.js";

/** A file as one translation unit reads it. */
export interface FileInUnit {
  readonly unit: TranslationUnit;
  readonly instance: FileInstance;
}

/** A declaration as it appears in one translation unit. */
export interface VisibleDeclaration {
  readonly unit: TranslationUnit;
  readonly instance: FileInstance;
  readonly declaration: Declaration;
  /** The full scope from the global namespace. It ends in the declaration's qualifier as written, not resolved. */
  readonly scope: string;
  readonly offsetInUnit: number;
  /** Whether the declaration is compiled, with all its parts. */
  readonly certainty: Truth;
}

/** A place in a translation unit from which names are looked up. */
export interface Site {
  readonly unit: TranslationUnit;
  readonly instance: FileInstance;
  readonly context: UseContext;
  readonly offsetInUnit: number;
}

/** Larger than any offset in a file, so that a sequence number and an offset combine into one number. */
const OFFSETS_PER_SEGMENT = 2 ** 26;
/** When more file instances than this may paste a name together, a stricter test narrows them down. */
const MAX_LOOSE_MATCHES = 24;
const GLOBAL_SCOPE: EnclosingScope = { scope: "" };

/** A number that orders all places in a translation unit as the compiler reaches them. */
export const toOffsetInUnit = (instance: FileInstance, { segment, at }: Location): number =>
  instance.sequences[segment]! * OFFSETS_PER_SEGMENT + at;
export const sequenceOf = (offsetInUnit: number): number => Math.floor(offsetInUnit / OFFSETS_PER_SEGMENT);

export const siteOf = (visible: VisibleDeclaration): Site => {
  const { unit, instance, declaration, offsetInUnit } = visible;
  return { unit, instance, offsetInUnit, context: { scope: declaration.scope, qualifier: declaration.qualifier } };
};

/** The inline namespaces around a declaration, including those that its file is included in. */
export const inlineNamespacesOf = ({ unit, instance, declaration }: VisibleDeclaration): string =>
  joinScope(unit.enclosingScope(instance).inlineNamespaces ?? "", declaration.inlineNamespaces ?? "");

/** Whether an undecided `#if` holds a part of the declaration, so that the real build may read it differently. */
export const isSplitByUndecidedIf = ({ certainty, declaration }: VisibleDeclaration): boolean =>
  declaration.otherSegments !== undefined && certainty !== YES;

/** False for `_name`, `name_` and `name2`: their first or last part may be a lone `_` or a number. */
const hasSearchableEnds = (name: string): boolean => /^[^_].*[^\d_]$/.test(name);

const unparsedNameSet = memoize((outline: Outline) => new Set(outline.unparsedNames));

export interface TranslationUnitInputs {
  readonly files: Files;
  readonly outlines: OutlineCache;
  readonly skipped: SkippedFiles;
}

export class TranslationUnit {
  readonly command: CompileCommand;
  readonly files: Files;
  private readonly outlines = new Map<FileInstance, Outline>();
  private readonly enclosingScopes = new Map<FileInstance, EnclosingScope>();
  private readonly bodyReaders = new Map<FileInstance, (body: Body) => Facts>();
  private readonly bodies = new Map<Body, Facts>();
  private readonly visibleDeclarations = new Map<FileInstance, Map<Declaration, VisibleDeclaration>>();
  private readonly mentions = new Map<string, FileInstance[]>();
  private readonly expandingNames = new Map<string, ReadonlySet<string>>();
  private readonly pastingMacros = new Map<string, ReadonlySet<string>>();

  constructor(
    readonly trace: PreprocessorTrace,
    private readonly inputs: TranslationUnitInputs,
    /** Resolves an ambiguous declaration. It is passed in because it needs name lookup, which builds on this class. */
    private readonly chooseReading: (visible: VisibleDeclaration) => Declaration,
  ) {
    this.command = trace.command;
    this.files = inputs.files;
  }

  instancesOf(path: string): readonly FileInstance[] {
    return this.trace.instancesByPath.get(path) ?? [];
  }

  outline(instance: FileInstance): Outline {
    return remember(this.outlines, instance, () => {
      const outline = this.inputs.outlines.get(this.request(instance));
      if (outline.exceeded) this.inputs.skipped.add(instance.path, `Read only in part: ${outline.exceeded}.`);
      return outline;
    });
  }

  /** The outline that the file would have if the macro were not defined. */
  outlineWithout(instance: FileInstance, macro: string): Outline {
    const request = this.request(instance);
    return this.inputs.outlines.get({
      ...request,
      macros: (name, segment) => (name === macro ? undefined : request.macros(name, segment)),
    });
  }

  /** Parses one function body or braced initializer. */
  body(instance: FileInstance, body: Body): Facts {
    return remember(this.bodies, body, () => {
      const input = (): ReturnType<typeof bodyReader> =>
        bodyReader(this.inputs.outlines.parseInput(this.request(instance)), this.outline(instance));
      const facts = remember(this.bodyReaders, instance, input)(body);
      if (facts.exceeded) this.inputs.skipped.add(instance.path, `Read only in part: ${facts.exceeded}.`);
      return facts;
    });
  }

  /** The scopes that the including files have open at the `#include`, as in `namespace a {` before `#include "b.h"`. */
  enclosingScope(instance: FileInstance): EnclosingScope {
    const { via } = instance;
    if (!via || isForcedInclude(via)) return GLOBAL_SCOPE;
    return this.enclosingScopes.get(instance) ?? remember(this.enclosingScopes, instance, () => this.scopeAt(via));
  }

  private scopeAt(via: Inclusion): EnclosingScope {
    const outer = this.enclosingScope(via.from);
    const followsCode = via.from.compiled.some(
      (state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment),
    );
    const own =
      followsCode && !outer.isInsideDeclaration ? this.outline(via.from).enclosingScope[via.directive] : undefined;
    if (!own) return outer;
    const inlineNamespaces = joinScope(outer.inlineNamespaces ?? "", own.inlineNamespaces ?? "") || undefined;
    return { ...outer, ...own, scope: joinScope(outer.scope, own.scope), inlineNamespaces };
  }

  toVisible(instance: FileInstance, declaration: Declaration): VisibleDeclaration {
    const known = remember(this.visibleDeclarations, instance, () => new Map<Declaration, VisibleDeclaration>());
    return remember(known, declaration, () => {
      const { segment, otherSegments, qualifier } = declaration;
      const asParsed: VisibleDeclaration = {
        unit: this,
        instance,
        declaration,
        scope: joinScope(
          qualifier?.[0] === "" ? "" : joinScope(this.enclosingScope(instance).scope, declaration.scope),
          ...(qualifier ?? []),
        ),
        offsetInUnit: toOffsetInUnit(instance, declaration),
        certainty: otherSegments?.some((each) => instance.compiled[each] !== YES)
          ? MAYBE
          : (instance.compiled[segment] as Truth),
      };
      if (!declaration.mayBeVariable) return asParsed;
      // The lookup may come back to this declaration.
      known.set(declaration, asParsed);
      const chosen = { ...asParsed, declaration: this.chooseReading(asParsed) };
      known.set(chosen.declaration, chosen);
      return chosen;
    });
  }

  declaredIn(instance: FileInstance, name: string): VisibleDeclaration[] {
    return declarationsNamed(this.outline(instance), name).map((declaration) => this.toVisible(instance, declaration));
  }

  /** Whether the name occurs in code that could not be parsed, and so may be declared there. */
  isUnparsedIn(instance: FileInstance, name: string): boolean {
    return unparsedNameSet(this.outline(instance)).has(name);
  }

  /** The declarations of a name, parsing one file at a time. With `also`, only files that mention it too are parsed. */
  *declared(name: string, also?: string): Generator<VisibleDeclaration> {
    const others = also ? this.files.mentionTest(also) : undefined;
    for (const instance of this.instancesMentioning(name))
      if (others?.(instance.path) ?? true) yield* this.declaredIn(instance, name);
  }

  /** The file instances that mention the name, in the order in which they end, so the declaration tends to be first. */
  instancesMentioning(name: string): readonly FileInstance[] {
    return remember(this.mentions, name, () => {
      const { files } = this;
      if (files.mentionCount(name) >= this.trace.instances.length) {
        const mentions = files.mentionTest(name);
        return this.trace.instances.filter(({ path }) => mentions(path));
      }
      return [...files.mentioning(name)].flatMap((path) => this.instancesOf(path)).sort((a, b) => a.end - b.end);
    });
  }

  /** The name itself, and the macros of this translation unit whose expansion may contain it. */
  namesExpandingTo(name: string): ReadonlySet<string> {
    return remember(this.expandingNames, name, () => this.withMacrosUsing([name]));
  }

  /** The macros that may form the name with `##`, themselves or through other macros. */
  macrosThatMayPaste(name: string): ReadonlySet<string> {
    // The index lists each file that has a macro with `##` under the pseudo-name `PASTING`.
    const pasting = this.instancesMentioning(PASTING).flatMap(({ path }) => this.files.macrosPasting(path, name));
    // Most names get the same few macros, such as `JOIN(a, b)`.
    return remember(this.pastingMacros, pasting.join(), () => this.withMacrosUsing(pasting));
  }

  /** The file instances in which the name may appear after macro expansion, even if they do not mention it. */
  instancesThatMayExpandTo(name: string): FileInstance[] {
    const instancesOfAny = (names: Iterable<string>): FileInstance[] =>
      [...names].flatMap((each) => this.instancesMentioning(each));
    const pastingMacros = this.macrosThatMayPaste(name);
    /** Keeps the instances that mention an accepted part of the name, such as `size` for `get_size`. */
    const mentioningPart = (instances: readonly FileInstance[], accept: (part: string) => boolean): FileInstance[] => {
      const parts = instances.length > 0 ? pastedPartsOf(name).filter(accept) : [];
      const mentioning = new Set(instancesOfAny(parts.flatMap((part) => [...this.namesExpandingTo(part)])));
      return instances.filter((instance) => mentioning.has(instance));
    };
    let mayPasteName = mentioningPart([...new Set(instancesOfAny(pastingMacros))], () => true);
    // A common part matches too many files, so require both the prefix and the suffix of a pasted name.
    if (mayPasteName.length > MAX_LOOSE_MATCHES && hasSearchableEnds(name)) {
      mayPasteName = mentioningPart(mayPasteName, (part) => name.startsWith(part));
      mayPasteName = mentioningPart(mayPasteName, (part) => name.endsWith(part));
    }
    return [...new Set([...instancesOfAny(this.namesExpandingTo(name)), ...mayPasteName])];
  }

  /** The names, and the macros whose bodies use them, directly or through other macros. */
  private withMacrosUsing(names: readonly string[]): Set<string> {
    const found = new Set(names);
    for (const name of found) {
      for (const { path } of this.instancesMentioning(name)) {
        for (const macro of this.files.macrosNaming(path, name))
          if (this.trace.macros.events.has(macro)) found.add(macro);
      }
    }
    return found;
  }

  private request(instance: FileInstance): OutlineRequest {
    return {
      id: this.files.idOf(instance.path),
      language: this.command.language,
      compiled: instance.compiled,
      macros: (name, segment) => this.trace.macros.definitionAt(name, instance.sequences[segment]!),
      // The grammar cannot read Objective-C. Like a file inside a declaration, such a file may declare any of its names.
      isInsideDeclaration: /\.mm?$/.test(instance.path) || this.enclosingScope(instance).isInsideDeclaration === true,
    };
  }
}
