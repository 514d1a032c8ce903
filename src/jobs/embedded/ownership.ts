// Makes sure that one process at a time runs the embedded queue.
//
// LMDB lists its readers and tells live ones from dead ones by file locks, which the system drops when a process dies.
// So after `kill -9` the next process starts at once, where a lease would make it wait and a pid file could lie.
import { setTimeout as sleep } from "node:timers/promises";
import { openDatabase } from "../../store/database.js";

/** Waits up to `patienceMs` for an owner that may be draining. Answers a function that lets go. */
export async function own(folder: string, patienceMs: number, onWait: () => void): Promise<() => Promise<void>> {
  const deadline = Date.now() + patienceMs;
  for (let isFirstTry = true; ; isFirstTry = false) {
    const database = openDatabase(folder, {});
    const reader = database.useReadTransaction();
    const release = (): Promise<void> => {
      reader.done();
      return database.close();
    };
    database.readerCheck();
    const readers = [...database.readerList().matchAll(/^ *(\d+) /gm)].map((match) => Number(match[1]));
    const owner = readers.find((pid) => pid !== process.pid);
    if (owner === undefined) return release;

    await release();
    if (Date.now() >= deadline) {
      throw new Error(`process ${owner} is using it. Set REDIS_URL to run several processes`);
    }
    if (isFirstTry) onWait();
    await sleep(100 + Math.random() * 100);
  }
}
