// An LMDB file that several processes open and write at any time.
//
// As lmdb 3.5 opens a file, it resets the shared number of the last transaction without taking the write lock, which
// undoes whatever another process commits in that moment. So opening and writing both take the write lock of a second,
// empty database. The system frees that lock when its holder dies.
import { join } from "node:path";
import type { RootDatabase, RootDatabaseOptions } from "lmdb";
import { openDatabase } from "./database.js";

export class SharedDatabase {
  private readonly gate: RootDatabase<unknown, string>;
  private readonly database: RootDatabase<Uint8Array, string>;

  constructor(folder: string, options: RootDatabaseOptions) {
    this.gate = openDatabase(join(folder, "gate"), { noSync: true });
    try {
      this.database = this.gate.transactionSync(() => openDatabase(folder, { ...options, encoding: "binary" }));
    } catch (error) {
      void this.gate.close();
      throw error;
    }
  }

  get(key: string): Uint8Array | undefined {
    return this.database.getBinary(key);
  }

  /** One transaction. A record with no value is removed. */
  write(records: Iterable<readonly [string, Uint8Array | undefined]>): void {
    const { gate, database } = this;
    gate.transactionSync(() =>
      database.transactionSync(() => {
        for (const [key, value] of records) {
          if (value === undefined) database.removeSync(key);
          else database.putSync(key, value);
        }
      }),
    );
  }

  /** Makes what other processes have written visible here. */
  refresh(): void {
    this.database.resetReadTxn();
  }

  async close(): Promise<void> {
    await Promise.all([this.database.close(), this.gate.close()]);
  }
}
