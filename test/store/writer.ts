// Writes pairs of records, one pair a transaction, until it has written `count` or is killed.
import { openStore } from "../../src/store/store.js";

const [folder, name, count] = process.argv.slice(2);
const store = openStore(folder, { onFailure: "throw" });
const cache = store.cache("shared");
for (let i = 0; i < Number(count); i++) {
  for (const half of ["a", "b"]) cache.put(`${name}-${i}-${half}`, Buffer.alloc(20_000, i));
  await cache.flush();
  if (i === 5) console.log("writing");
}
await store.close();
