// How much of a repository headerbot reads. docs/operations.md says what happens past each limit.

export const MAX_FILE_BYTES = 32 * 1024 * 1024;
export const MAX_FILES = 500_000;
/** GCC's own default for `-fmax-include-depth`. */
export const MAX_INCLUDE_DEPTH = 200;
/** How deeply `#if` may nest. */
export const MAX_CONDITION_DEPTH = 256;
export const MAX_MACRO_DEPTH = 256;

/** Thrown when a limit stops the whole review. The message names the limit, and a retry would fail the same way. */
export class LimitError extends Error {}
