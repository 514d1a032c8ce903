// Inputs that several property tests share.
import fc from "fast-check";

export const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 11, numRuns });

const TOKENS = `# #if #ifdef #ifndef #elif #else #endif #define #undef #include #pragma once defined "a.h" <a.h> A B( ## ...
  /* */ // " ' R"x( )x" \\ ( ) { } [ ] < > ; , : :: = * & ~ 0 1'0 int struct class enum union template typename using
  namespace typedef extern "C" static inline operator friend auto decltype __attribute__ main f x`;

const tokens = fc
  .array(fc.constantFrom(...TOKENS.split(/\s+/), "\n", "\n", "\n", "\r\n", "\0"), { maxLength: 60, size: "max" })
  .map((all) => Buffer.from(all.join(" ")));

/** C++ tokens in any order, or any bytes. */
export const noise = fc.oneof(tokens, fc.uint8Array({ maxLength: 300, size: "max" }));
