// The syntax phase turns one file's bytes into tokens, directives and declarations. It never looks at another file.
export { type Condition, MAX_CONDITION_TOKENS, parseCondition } from "./condition.js";
export { declaratorCandidates } from "./declarator-candidates.js";
export {
  applyOperations,
  CV_AND_REFERENCES,
  CV_QUALIFIERS,
  endsIn,
  hasOnly,
  isByValue,
  ofElements,
  type Operations,
  REFERENCES,
  sameOperations,
  without,
  withoutOuter,
} from "./declarator-operations.js";
export {
  branchesAround,
  type Directive,
  groupOf,
  hasCode,
  type Scan,
  scan,
  segmentAt,
  spelling,
} from "./directives.js";
export { Expander, newExpansions } from "./expander.js";
export {
  type Body,
  type Declaration,
  type EnclosingScope,
  type Expression,
  type Facts,
  FACTS_VERSION,
  identifierOf,
  joinScope,
  lastName,
  type LinkageBlock,
  LOCAL_CLASS_OWNER,
  type Location,
  type Outline,
  type Parameter,
  parentScope,
  type Span,
  type TemplateArgument,
  type Type,
  UNMODELLED_TYPE,
  UNNAMED,
  type Use,
  type UseContext,
} from "./facts.js";
export {
  findGuard,
  type IncludeGuard,
  isNamedAfter,
  isPragmaOnce,
  looksLikeGuard,
  type MacroGuard,
} from "./include-guard.js";
export { identifiersIn, lex, Lexer, replaceComments } from "./lexer.js";
export type { Literal } from "./literals.js";
export { type MacroDefinition, type MacroSource, namesIn, normalizeBody, parseMacro, pastedNames } from "./macro.js";
export { Mentions, wordOffsets } from "./mentions.js";
export { asDefined, hashName, PASTING, USING_NAMESPACE } from "./name-hash.js";
export { opensLinkageBlock, opensNamedNamespace } from "./opening-lines.js";
export { bodyReader, type ParseInput, readFragment, readOutline } from "./outline.js";
export { BUILTIN_TYPES } from "./parse/dialect.js";
export { isQtStandIn, PASTING_STAND_IN_PREFIX, standInMacro } from "./stand-in-macros.js";
export { declarationsNamed, packOutline, unpackOutline } from "./stored-outline.js";
export { COMPUTED_INCLUDE, includedPath, summarize, type Summary, type SummaryInclude } from "./summary.js";
export { FROM_UNCERTAIN_MACRO, MAY_BE_EXTERN, type Token, UNCERTAIN_MARKS } from "./token.js";
