// The board of a service that is one process.
import type { Database, RootDatabase } from "lmdb";
import { type Board, NOTICE_MS } from "../queue.js";

const BRIEF_MS = 1000;

export class EmbeddedBoard implements Board {
  private readonly holds: Database<number, string>;
  private readonly posted: Database<number, string>;
  /** Brief holds, and others until they are on the disk. */
  private readonly recent = new Map<string, number>();
  private readonly listeners: (() => void)[] = [];

  constructor(root: RootDatabase) {
    this.holds = root.openDB({ name: "holds" });
    this.posted = root.openDB({ name: "notices" });
  }

  async hold(name: string, ms: number): Promise<void> {
    const until = Math.max(Date.now() + ms, this.heldUntil(name));
    this.recent.set(name, until);
    if (ms <= BRIEF_MS) return;
    await this.holds.put(name, until);
    if (this.recent.get(name) === until) this.recent.delete(name);
  }

  heldFor(name: string): Promise<number> {
    return Promise.resolve(Math.max(0, this.heldUntil(name) - Date.now()));
  }

  async claim(name: string, ms: number): Promise<boolean> {
    if (this.heldUntil(name) > Date.now()) return false;
    await this.hold(name, ms);
    return true;
  }

  async post(notice: string): Promise<void> {
    await this.posted.put(notice, Date.now());
    for (const listener of this.listeners) listener();
  }

  notices(): Promise<Map<string, number>> {
    return Promise.resolve(new Map(this.posted.getRange().map(({ key, value }) => [key, value] as const)));
  }

  onPost(listener: () => void): void {
    this.listeners.push(listener);
  }

  async removeExpired(): Promise<void> {
    const now = Date.now();
    for (const [name, until] of this.recent) if (until < now) this.recent.delete(name);
    const removals: Promise<boolean>[] = [];
    for (const { key, value } of this.holds.getRange()) {
      if (value < now && !this.recent.has(key)) removals.push(this.holds.remove(key));
    }
    for (const { key, value } of this.posted.getRange()) {
      if (value + NOTICE_MS < now) removals.push(this.posted.remove(key));
    }
    await Promise.all(removals);
  }

  private heldUntil(name: string): number {
    return this.recent.get(name) ?? this.holds.get(name) ?? 0;
  }
}
