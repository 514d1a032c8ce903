// The index phase lists a tree's files, and knows which of them mention a name and what each includes.
// Nothing in it depends on the configuration.
export type { Progress } from "./blob-index.js";
export { BlobReader } from "./blob-reader.js";
export { Catalog, type PathEntry } from "./catalog.js";
export { COMMON_NAME, Files } from "./files.js";
export { StaleIndexError } from "./inverted-index.js";
export { filesThatMayExpandTo, pastedPartsOf } from "./macro-generated-names.js";
export { Ownership } from "./ownership.js";
export { StoredFacts } from "./stored-facts.js";
