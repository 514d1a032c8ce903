// Gets a file's outline (its declarations, without function bodies) from the cache, or parses it. A stored outline is
// reused when the blob, the language, the compiled segments and every macro that the parser looked up are the same. A
// configuration can affect an outline only through those, so configurations and commits share the records.
import { remember } from "../base/collections.js";
import { digest } from "../base/digest.js";
import type { Language } from "../base/file-kinds.js";
import type { BlobReader, StoredFacts } from "../index/index.js";
import {
  type MacroSource,
  type Outline,
  packOutline,
  type ParseInput,
  readFragment,
  readOutline,
  unpackOutline,
} from "../syntax/index.js";

export interface OutlineRequest {
  /** The id of the file's blob. */
  readonly id: string;
  readonly language: Language;
  /** Non-zero for each segment that may be compiled. */
  readonly compiled: Uint8Array;
  readonly macros: MacroSource;
  /** Whether the file is included inside a class, a function or an initializer. */
  readonly isInsideDeclaration: boolean;
}

/** The macro definitions with which a stored outline was parsed. */
interface StoredVariant {
  /** Three parallel lists: each macro that the parser looked up, in which segment, and its encoded definition. */
  readonly names: string[];
  readonly segments: number[];
  readonly meanings: string[];
  /** The cache key of the outline. */
  readonly key: string;
}

/** How many outlines are stored for one file with the same compiled segments and different macros. */
const MAX_VARIANTS = 8;

export class OutlineCache {
  /** The blobs whose outline was requested, whether or not it was cached. */
  readonly requestedBlobs = new Set<string>();
  private readonly variants = new Map<string, StoredVariant[]>();
  private readonly outlines = new Map<string, Outline>();

  constructor(
    private readonly blobs: BlobReader,
    private readonly stored: StoredFacts,
  ) {}

  get(request: OutlineRequest): Outline {
    const { id, language, compiled, macros, isInsideDeclaration } = request;
    this.requestedBlobs.add(id);
    const family = `outlines/${id}/${language}/${Number(isInsideDeclaration)}/${digest(compiled.map((state) => Number(state > 0)))}`;
    const variants = remember(this.variants, family, () => this.stored.get<StoredVariant[]>(family) ?? []);
    const match = variants.find(({ names, segments, meanings }) =>
      names.every((name, i) => encodeDefinition(macros, name, segments[i]!) === meanings[i]),
    );
    const known = match && (this.outlines.get(match.key) ?? this.loadOutline(match.key));
    if (match && known) {
      this.outlines.set(match.key, known);
      return known;
    }

    const asked = { names: [] as string[], segments: [] as number[], meanings: [] as string[] };
    const lastAsked = new Map<string, number>();
    const recording: MacroSource = (name, segment) => {
      if (lastAsked.get(name) !== segment) {
        lastAsked.set(name, segment);
        asked.names.push(name);
        asked.segments.push(segment);
        asked.meanings.push(encodeDefinition(macros, name, segment));
      }
      return macros(name, segment);
    };
    const outline = (isInsideDeclaration ? readFragment : readOutline)(
      this.parseInput({ ...request, macros: recording }),
    );
    const key = `${family}/${digest(asked.meanings.join("\n"))}`;
    this.outlines.set(key, outline);
    this.stored.putBytes(key, packOutline(outline));
    if (!match) {
      for (const dropped of variants.splice(MAX_VARIANTS - 1)) this.stored.remove(dropped.key);
      variants.unshift({ ...asked, key });
      this.stored.put(family, variants);
    }
    return outline;
  }

  parseInput({ id, language, compiled, macros }: OutlineRequest): ParseInput {
    return {
      text: this.blobs.text(id),
      scan: this.blobs.scan(id),
      language,
      macros,
      mayBeCompiled: (segment) => compiled[segment]! > 0,
    };
  }

  private loadOutline(key: string): Outline | undefined {
    const bytes = this.stored.getBytes(key);
    return bytes && unpackOutline(bytes);
  }
}

/** Encodes a macro's definition as a string to compare. The string is empty if the name is not a macro. */
function encodeDefinition(macros: MacroSource, name: string, segment: number): string {
  const macro = macros(name, segment);
  return macro ? (macro.isUncertain ? "?" : macro.mayBeExtern ? "~" : "=") + macro.text : "";
}
