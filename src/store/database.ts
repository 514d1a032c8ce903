// Opens LMDB files that only their owner can read.
import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import type { RootDatabase, RootDatabaseOptions } from "lmdb";

/** Opens `data.mdb` in `folder`, and creates both if need be. */
export function openDatabase<Value>(folder: string, options: RootDatabaseOptions): RootDatabase<Value, string> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // The CommonJS entry is one file and loads in little over half the time of the ES module.
  const lmdb = createRequire(import.meta.url)("lmdb") as typeof import("lmdb");
  // With `overlappingSync`, a commit returns before it is on the disk.
  const fixed = { path: folder, noSubdir: false, overlappingSync: false, permissionsMode: 0o600 };
  return lmdb.open<Value, string>({ ...options, ...fixed });
}
