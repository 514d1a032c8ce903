// Represents identifiers as 32-bit FNV-1a hashes, for the index of which files mention which names. A collision is
// harmless: it only adds a file to those that are parsed, and parsing shows that the name is not there.

export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;

/** A pseudo-name that is indexed for a file with `using namespace` or `using enum`, so that such files can be found. */
export const USING_NAMESPACE = "using namespace";
/** A pseudo-name that is indexed for a file with a macro that pastes tokens. */
export const PASTING = "##";

/** Hashes the name's UTF-8 bytes, which gives the same value as the scanner computes from a file's bytes. */
export function hashName(name: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    if (code > 127) return hashBytes(Buffer.from(name));
    hash = Math.imul(hash ^ code, HASH_PRIME);
  }
  return hash >>> 0;
}

function hashBytes(bytes: Uint8Array): number {
  let hash = HASH_SEED;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, HASH_PRIME);
  return hash >>> 0;
}

/** Turns a name's hash into the hash that is indexed for a file that has a `#define` of that name. */
export const asDefined = (hash: number): number => Math.imul(hash ^ 0x23, HASH_PRIME) >>> 0;

/** A set of hashes with open addressing. One set is emptied and reused for every file, to avoid allocation. */
export class NameSet {
  private slots = new Int32Array(1 << 12);
  private members = new Int32Array(1 << 11);
  private count = 0;

  add(hash: number): void {
    const slots = this.slots;
    const mask = slots.length - 1;
    const value = hash | 0;
    let slot = (value ^ (value >>> 15)) & mask;
    for (let held = slots[slot]!; held !== 0; held = slots[(slot = (slot + 1) & mask)]!) if (held === value) return;
    slots[slot] = value;
    this.members[this.count++] = value;
    if (this.count === this.members.length) this.grow();
  }

  /** Returns the members, unsorted, and empties the set. */
  drain(): Uint32Array {
    const members = new Uint32Array(this.members.buffer.slice(0, this.count * 4));
    if (this.slots.length > 1 << 13) {
      this.slots = new Int32Array(1 << 12);
      this.members = new Int32Array(1 << 11);
    } else this.slots.fill(0);
    this.count = 0;
    return members;
  }

  private grow(): void {
    const old = this.members;
    this.slots = new Int32Array(old.length * 8);
    this.members = new Int32Array(old.length * 4);
    this.count = 0;
    for (const value of old) this.add(value);
  }
}
