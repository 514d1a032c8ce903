// A type is a named type plus a list of declarator operations, in the order in which they apply to it:
//
//   const char* names[4]     char: const, pointer, array
//   void (*handler)(int)     void: function, pointer
//
// The last operation is the outermost: `names` is an array, and `handler` is a pointer.

export type DeclaratorOperation =
  "const" | "volatile" | "pointer" | "member pointer" | "reference" | "rvalue reference" | "array" | "function";

export type Operations = readonly DeclaratorOperation[];

export const CV_QUALIFIERS: Operations = ["const", "volatile"];
export const REFERENCES: Operations = ["reference", "rvalue reference"];
/** An expression whose type has only these operations is still an object of the named type. */
export const CV_AND_REFERENCES: Operations = [...CV_QUALIFIERS, ...REFERENCES];

export const hasOnly = (operations: Operations, allowed: Operations): boolean =>
  operations.every((each) => allowed.includes(each));

export const endsIn = (operations: Operations, ...last: Operations): boolean =>
  last.every((each, i) => operations[operations.length - last.length + i] === each);

export const sameOperations = (a: Operations, b: Operations): boolean => a.length === b.length && endsIn(a, ...b);

export const without = (operations: Operations, dropped: Operations): Operations =>
  operations.filter((each) => !dropped.includes(each));

/** Removes operations from the outer end for as long as they are among `dropped`. */
export const withoutOuter = (operations: Operations, dropped: Operations): Operations =>
  operations.slice(0, operations.findLastIndex((each) => !dropped.includes(each)) + 1);

/** Whether an object of this type contains the named type itself, which therefore has to be complete. */
export const isByValue = (operations: Operations): boolean => hasOnly(operations, ["const", "volatile", "array"]);

/** The operations of an array's element type. Those of any other type are returned unchanged. */
export const ofElements = (operations: Operations): Operations => withoutOuter(operations, ["array"]);

/**
 * Applies `outer` on top of `inner`, as a declarator does to a typedef. As in C++, `const` on an array qualifies its
 * elements, and a repeated `const` is dropped.
 */
export function applyOperations(inner: Operations, outer: Operations): Operations {
  const result = [...inner];
  for (const operation of outer) {
    const at = operation === "const" ? ofElements(result).length : result.length;
    if (operation !== "const" || result[at - 1] !== "const") result.splice(at, 0, operation);
  }
  return result;
}
