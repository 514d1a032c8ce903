// The `#define`s and `#undef`s that one replay reaches. A unit has tens of thousands and is asked about few, so they
// are not recorded as they pass: they are found from where each name is defined, and which of those places are live.
import { append, once } from "../base/collections.js";
import { MAYBE, type Truth } from "../base/truth.js";
import type { BlobReader } from "../index/index.js";
import type { Scan } from "../syntax/index.js";
import type { FileInstance } from "./file-instance.js";

/** A `#define`, or with no text an `#undef`. */
export interface MacroEvent {
  readonly name: string;
  readonly text?: string;
  /** Whether the directive is reached. */
  readonly certainty: Truth;
  readonly sequence: number;
  readonly instance: FileInstance;
  readonly directive: number;
}

/** The directives of all files that any replay has read, as a chain for each name. */
interface DefinitionSite {
  readonly scan: Scan;
  readonly directive: number;
  readonly next: DefinitionSite | undefined;
}

const sitesIn = once<BlobReader, { scans: Set<Scan>; byName: Map<string, DefinitionSite> }>(() => ({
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

  /** For what `#pragma pop_macro` does. */
  add(event: MacroEvent): void {
    append(this.restored, event.name, event);
  }

  /** The replay has ended, so answers may be kept. */
  settle(): void {
    this.settled = new Map();
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** In order, as far as the replay has come. Never an empty list. */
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
  // In a template, `#undef X` is where the configure step may write `#define X 1`.
  const isTemplate = instance.via?.resolution.kind === "project" && instance.via.resolution.template === true;
  const isOpen = optional === true || (isTemplate && (kind === "undef" || /@\w+@|\$\{/.test(text)));
  return {
    name,
    text: isOpen ? " 1" : kind === "define" ? text : undefined,
    certainty: isOpen ? MAYBE : (instance.compiled[directive] as Truth),
    sequence: instance.sequences[directive]!,
    instance,
    directive,
  };
}
