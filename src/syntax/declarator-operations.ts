// A type is a named type and a list of declarator operations, from the inside out:
//
//   const char* names[4]     char: const, pointer, array
//   void (*handler)(int)     void: function, pointer

export type DeclaratorOperation =
  "const" | "volatile" | "pointer" | "member pointer" | "reference" | "rvalue reference" | "array" | "function";

export type Operations = readonly DeclaratorOperation[];

export const CV_QUALIFIERS: Operations = ["const", "volatile"];
export const REFERENCES: Operations = ["reference", "rvalue reference"];
/** With these alone, an expression is still an object of the named type. */
export const CV_AND_REFERENCES: Operations = [...CV_QUALIFIERS, ...REFERENCES];

export const hasOnly = (operations: Operations, allowed: Operations): boolean =>
  operations.every((each) => allowed.includes(each));

export const endsIn = (operations: Operations, ...last: Operations): boolean =>
  last.every((each, i) => operations[operations.length - last.length + i] === each);

export const sameOperations = (a: Operations, b: Operations): boolean => a.length === b.length && endsIn(a, ...b);

export const without = (operations: Operations, dropped: Operations): Operations =>
  operations.filter((each) => !dropped.includes(each));

export const withoutOuter = (operations: Operations, dropped: Operations): Operations =>
  operations.slice(0, operations.findLastIndex((each) => !dropped.includes(each)) + 1);

/** Whether an object of the type holds the named type itself, and so needs it to be complete. */
export const isByValue = (operations: Operations): boolean => hasOnly(operations, ["const", "volatile", "array"]);

/** The operations of an array's elements, or the same operations for a type that is no array. */
export const ofElements = (operations: Operations): Operations => withoutOuter(operations, ["array"]);

/** Applies `outer` to a type, as to a typedef. A `const` on an array goes to its elements, and a second one is dropped. */
export function applyOperations(inner: Operations, outer: Operations): Operations {
  const result = [...inner];
  for (const operation of outer) {
    const at = operation === "const" ? ofElements(result).length : result.length;
    if (operation !== "const" || result[at - 1] !== "const") result.splice(at, 0, operation);
  }
  return result;
}
