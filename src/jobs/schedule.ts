// Decides what runs next, so that groups take turns. It knows nothing of the disk.

export interface Scheduled {
  readonly key: string;
  readonly group: string;
}

interface Group<Item> {
  readonly due: Set<Item>;
  readonly runningKeys: Set<string>;
}

export class Schedule<Item extends Scheduled> {
  /** A group moves to the end when it is served. */
  private readonly groups = new Map<string, Group<Item>>();

  add(item: Item): void {
    const group = this.groups.get(item.group) ?? { due: new Set(), runningKeys: new Set() };
    group.due.add(item);
    this.groups.set(item.group, group);
  }

  /** The oldest item with a free key, from the group that runs the fewest and has waited longest. */
  take(groupConcurrency: number): Item | undefined {
    let best: { group: Group<Item>; item: Item } | undefined;
    for (const group of this.groups.values()) {
      if (group.runningKeys.size >= (best?.group.runningKeys.size ?? groupConcurrency)) continue;
      for (const item of group.due) {
        if (group.runningKeys.has(item.key)) continue;
        best = { group, item };
        break;
      }
    }
    if (!best) return undefined;
    const { group, item } = best;
    group.due.delete(item);
    group.runningKeys.add(item.key);
    this.groups.delete(item.group);
    this.groups.set(item.group, group);
    return item;
  }

  /** Frees the key of an item that was taken, or withdraws one that was not. */
  finish(item: Item): void {
    const group = this.groups.get(item.group);
    if (!group?.due.delete(item)) group?.runningKeys.delete(item.key);
    if (group?.due.size === 0 && group.runningKeys.size === 0) this.groups.delete(item.group);
  }
}
