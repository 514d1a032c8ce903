// A replay together with its code. Files are parsed when a question is about a name that they mention, and no sooner.
import { once, remember } from "../base/collections.js";
import type { SkippedFiles } from "../base/skipped.js";
import type { Truth } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Files } from "../index/files.js";
import { piecesOf } from "../index/macro-generated-names.js";
import type { Visit } from "../preprocess/file-instance.js";
import type { Replay } from "../preprocess/trace.js";
import { hasCode } from "../syntax/directives.js";
import {
  type Body,
  type Declaration,
  type Facts,
  joinScope,
  type Location,
  type Outline,
  type Surroundings,
  type UseContext,
} from "../syntax/facts.js";
import { PASTING } from "../syntax/name-hash.js";
import { bodyReader } from "../syntax/outline.js";
import { declarationsNamed } from "../syntax/stored-outline.js";
import type { OutlineCache, OutlineRequest } from "./outline-cache.js";

/** A file as one translation unit reads it. */
export interface FileInUnit {
  readonly translation: Translation;
  readonly visit: Visit;
}

/** A declaration as one unit sees it. */
export interface Sighting {
  readonly translation: Translation;
  readonly visit: Visit;
  readonly declaration: Declaration;
  /** From the global namespace, with the qualifier as it is written. */
  readonly scope: string;
  readonly moment: number;
  readonly truth: Truth;
}

/** A place in a unit from which names are looked up. */
export interface Site {
  readonly translation: Translation;
  readonly visit: Visit;
  readonly context: UseContext;
  readonly moment: number;
}

/** More than any offset, so that a segment's time and an offset make one number that orders the whole unit. */
const OFFSETS = 2 ** 26;
const MAX_MACRO_CHAIN = 5;
const FEW_PASTERS = 24;
const TOP: Surroundings = { scope: "" };

export const momentOf = (visit: Visit, { segment, at }: Location): number => visit.times[segment]! * OFFSETS + at;
export const timeOf = (moment: number): number => Math.floor(moment / OFFSETS);

export const siteOf = (sighting: Sighting): Site => {
  const { translation, visit, declaration, moment } = sighting;
  return { translation, visit, moment, context: { scope: declaration.scope, qualifier: declaration.qualifier } };
};

const hazyNames = once((outline: Outline) => new Set(outline.hazy));

export interface TranslationUnitInputs {
  readonly files: Files;
  readonly outlines: OutlineCache;
  readonly skipped: SkippedFiles;
}

export class Translation {
  readonly unit: Unit;
  readonly files: Files;
  private readonly outlines = new Map<Visit, Outline>();
  private readonly bodyReaders = new Map<Visit, (body: Body) => Facts>();
  private readonly bodies = new Map<Body, Facts>();
  private readonly sightings = new Map<Visit, Map<Declaration, Sighting>>();
  private readonly mentions = new Map<string, Visit[]>();
  private readonly leads = new Map<string, ReadonlySet<string>>();

  constructor(
    readonly replay: Replay,
    private readonly inputs: TranslationUnitInputs,
  ) {
    this.unit = replay.unit;
    this.files = inputs.files;
  }

  visitsOf(path: string): readonly Visit[] {
    return this.replay.visitsByPath.get(path) ?? [];
  }

  outline(visit: Visit): Outline {
    return remember(this.outlines, visit, () => {
      const outline = this.inputs.outlines.get(this.request(visit));
      if (outline.exceeded) this.inputs.skipped.add(visit.path, `Read only in part: ${outline.exceeded}.`);
      return outline;
    });
  }

  /** As it would be read if the macro did not exist. */
  outlineWithout(visit: Visit, macro: string): Outline {
    const request = this.request(visit);
    return this.inputs.outlines.get({
      ...request,
      macros: (name, segment) => (name === macro ? undefined : request.macros(name, segment)),
    });
  }

  body(visit: Visit, body: Body): Facts {
    return remember(this.bodies, body, () => {
      const input = (): ReturnType<typeof bodyReader> =>
        bodyReader(this.inputs.outlines.parseInput(this.request(visit)), this.outline(visit));
      return remember(this.bodyReaders, visit, input)(body);
    });
  }

  /** What the files that include it have open at that point. */
  surroundings(visit: Visit): Surroundings {
    const { via } = visit;
    if (!via || via.directive < 0) return TOP;
    const outer = this.surroundings(via.from);
    const followsCode = via.from.states.some(
      (state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment),
    );
    const own = followsCode && !outer.nested ? this.outline(via.from).surroundings[via.directive] : undefined;
    return own ? { ...outer, ...own, scope: joinScope(outer.scope, own.scope) } : outer;
  }

  sight(visit: Visit, declaration: Declaration): Sighting {
    return remember(
      remember(this.sightings, visit, () => new Map<Declaration, Sighting>()),
      declaration,
      () => ({
        translation: this,
        visit,
        declaration,
        scope: joinScope(
          declaration.qualifier?.[0] === "" ? "" : joinScope(this.surroundings(visit).scope, declaration.scope),
          ...(declaration.qualifier ?? []),
        ),
        moment: momentOf(visit, declaration),
        truth: visit.states[declaration.segment] as Truth,
      }),
    );
  }

  declaredIn(visit: Visit, name: string): Sighting[] {
    return declarationsNamed(this.outline(visit), name).map((declaration) => this.sight(visit, declaration));
  }

  isHazyIn(visit: Visit, name: string): boolean {
    return hazyNames(this.outline(visit)).has(name);
  }

  /** The declarations of a name, parsing one file at a time. `also` is a second name that the file has to mention. */
  *declared(name: string, also?: string): Generator<Sighting> {
    const others = also ? this.files.mentionTest(also) : undefined;
    for (const visit of this.visitsMentioning(name))
      if (others?.(visit.path) ?? true) yield* this.declaredIn(visit, name);
  }

  /** In the order in which they end, so a name's declaration tends to come first. */
  visitsMentioning(name: string): readonly Visit[] {
    return remember(this.mentions, name, () => {
      const { files } = this;
      if (files.mentionCount(name) >= this.replay.visits.length) {
        const mentions = files.mentionTest(name);
        return this.replay.visits.filter(({ path }) => mentions(path));
      }
      return [...files.mentioning(name)].flatMap((path) => this.visitsOf(path)).sort((a, b) => a.end - b.end);
    });
  }

  /** The name, and the macros of this unit that expand to something with it. */
  leadingTo(name: string): ReadonlySet<string> {
    return remember(this.leads, name, () => this.withUsers([name]));
  }

  /** The visits in which a macro may write the name, though they do not mention it. */
  visitsThatMayWrite(name: string): Visit[] {
    const { files } = this;
    const visitsOfAny = (names: Iterable<string>): Visit[] => [...names].flatMap((each) => this.visitsMentioning(each));
    const pasting = this.withUsers(
      this.visitsMentioning(PASTING).flatMap(({ path }) => files.macrosPasting(path, name)),
    );
    const withPiece = (visits: readonly Visit[], accept: (piece: string) => boolean): Visit[] => {
      const pieces = visits.length > 0 ? piecesOf(name).filter(accept) : [];
      const holders = new Set(visitsOfAny(pieces.flatMap((piece) => [...this.leadingTo(piece)])));
      return visits.filter((visit) => holders.has(visit));
    };
    let pasters = withPiece([...new Set(visitsOfAny(pasting))], () => true);
    // An everyday word is a piece in nearly every file. There, both ends of the name have to be at hand.
    if (pasters.length > FEW_PASTERS && /^[^_].*[^\d_]$/.test(name)) {
      pasters = withPiece(pasters, (piece) => name.startsWith(piece));
      pasters = withPiece(pasters, (piece) => name.endsWith(piece));
    }
    return [...new Set([...visitsOfAny(this.leadingTo(name)), ...pasters])];
  }

  private withUsers(names: readonly string[]): Set<string> {
    const depths = new Map(names.map((name) => [name, 0]));
    for (const [name, depth] of depths) {
      if (depth === MAX_MACRO_CHAIN) break;
      for (const { path } of this.visitsMentioning(name)) {
        for (const macro of this.files.macrosNaming(path, name)) {
          if (!depths.has(macro) && this.replay.macros.events.has(macro)) depths.set(macro, depth + 1);
        }
      }
    }
    return new Set(depths.keys());
  }

  private request(visit: Visit): OutlineRequest {
    return {
      id: this.files.idOf(visit.path),
      language: this.unit.language,
      states: visit.states,
      macros: (name, segment) => this.replay.macros.definitionAt(name, visit.times[segment]!),
      fragment: this.surroundings(visit).nested === true,
    };
  }
}
