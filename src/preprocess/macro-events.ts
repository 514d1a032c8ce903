// The `#define`s and `#undef`s that one translation unit reaches. There are tens of thousands, and few are ever
// queried, so they are not recorded during preprocessing. A query looks up where the name is defined in any file, and
// keeps the places that this translation unit compiles.
import { append, memoize } from "../base/collections.js";
import { MAYBE, type Truth } from "../base/truth.js";
import type { BlobReader } from "../index/index.js";
import type { Scan } from "../syntax/index.js";
import type { FileInstance } from "./file-instance.js";

/** A `#define`, or an `#undef` if `text` is undefined. */
export interface MacroEvent {
  readonly name: string;
  readonly text?: string;
  /** Whether the directive is reached. */
  readonly certainty: Truth;
  /** Whether the text is a guess, so that it is in doubt even where the directive is reached. */
  readonly isGuess?: boolean;
  readonly sequence: number;
  readonly instance: FileInstance;
  readonly directive: number;
}

/** A node in the linked list of one name's `#define`s and `#undef`s, over all files that have been preprocessed. */
interface DefinitionSite {
  readonly scan: Scan;
  readonly directive: number;
  readonly next: DefinitionSite | undefined;
}

const sitesIn = memoize<BlobReader, { scans: Set<Scan>; byName: Map<string, DefinitionSite> }>(() => ({
  scans: new Set(),
  byName: new Map(),
}));

export class MacroEvents {
  private readonly sites: ReturnType<typeof sitesIn>;
  private readonly instances = new Map<Scan, FileInstance[]>();
  private readonly restored = new Map<string, MacroEvent[]>();
  private settled: Map<string, readonly MacroEvent[] | undefined> | undefined;

  constructor(blobs: BlobReader) {
    this.sites = sitesIn(blobs);
  }

  /** Registers a file that the preprocessor has just opened. */
  enter(instance: FileInstance): void {
    const { scan } = instance;
    const { scans, byName } = this.sites;
    append(this.instances, scan, instance);
    if (scans.has(scan)) return;
    scans.add(scan);
    scan.directives.forEach(({ kind, name }, directive) => {
      if (kind === "define" || kind === "undef") byName.set(name, { scan, directive, next: byName.get(name) });
    });
  }

  /** Adds an event that has no `#define` or `#undef` of its own, which is the effect of `#pragma pop_macro`. */
  add(event: MacroEvent): void {
    append(this.restored, event.name, event);
  }

  /** Marks the end of preprocessing, after which results can be cached. */
  settle(): void {
    this.settled = new Map();
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** The macro's events so far, in order. Returns undefined, never an empty list, if there are none. */
  get(name: string): readonly MacroEvent[] | undefined {
    const first = this.sites.byName.get(name);
    if (!first) return undefined;
    if (this.settled?.has(name)) return this.settled.get(name);
    let events = this.restored.get(name)?.slice();
    for (let site: DefinitionSite | undefined = first; site; site = site.next) {
      for (const instance of this.instances.get(site.scan) ?? NO_INSTANCES)
        if (instance.compiled[site.directive]) (events ??= []).push(eventAt(instance, site.directive));
    }
    if (events && events.length > 1) events.sort((a, b) => a.sequence - b.sequence);
    this.settled?.set(name, events);
    return events;
  }
}

const NO_INSTANCES: readonly FileInstance[] = [];

function eventAt(instance: FileInstance, directive: number): MacroEvent {
  const { kind, name, text, optional } = instance.scan.directives[directive]!;
  // In a template such as `config.h.in`, the configure step may turn `#undef X` into `#define X 1`, and it fills in
  // `@VALUE@` and `${VALUE}`.
  const isTemplate =
    instance.via?.resolution.kind === "project" && instance.via.resolution.isConfiguredTemplate === true;
  const isSetByConfigure = optional === true || (isTemplate && (kind === "undef" || /@\w+@|\$\{/.test(text)));
  // A name in lower case is a type or a function that the system may lack, as in `#undef size_t`. Whatever
  // replaces it serves the same purpose, so the name stands for itself.
  const configured = /^[a-z]/.test(name) ? ` ${name}` : " 1";
  return {
    name,
    text: isSetByConfigure ? configured : kind === "define" ? text : undefined,
    certainty: isSetByConfigure ? MAYBE : (instance.compiled[directive] as Truth),
    isGuess: isSetByConfigure,
    sequence: instance.sequences[directive]!,
    instance,
    directive,
  };
}
