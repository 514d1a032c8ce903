// Three-valued logic, for facts that depend on something that we cannot see, such as an `#if` on a macro from an
// external header. MAYBE never proves an error.

export const NO = 0;
export const MAYBE = 1;
export const YES = 2;
/**
 * NO is certainly false, YES is certainly true, and MAYBE is unknown. A `certainty` is a value of this type. The values
 * are ordered, so `and` is the minimum and `or` is the maximum.
 */
export type Truth = typeof NO | typeof MAYBE | typeof YES;

export const truthOf = (value: boolean): Truth => (value ? YES : NO);
export const and = (a: Truth, b: Truth): Truth => (a < b ? a : b);
export const or = (a: Truth, b: Truth): Truth => (a > b ? a : b);
export const not = (a: Truth): Truth => (YES - a) as Truth;
