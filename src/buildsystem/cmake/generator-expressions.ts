// Evaluates CMake's generator expressions for the default build. In `$<condition:text>`, the condition becomes the
// presence condition of the text.
import { and, MAYBE, NO, not, or, type Truth, truthOf, YES } from "../../base/truth.js";
import { cmakePlatformOf } from "../../toolchain/index.js";
import { writtenAt } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  type ConditionalText,
  decide,
  decideKnown,
  EXTERNAL,
  isKnown,
  joinWords,
  literal,
  textOf,
  type TextPiece,
  under,
  UNKNOWN,
} from "../conditional-text.js";
import { anyOf, type PresenceCondition } from "../presence-condition.js";
import { concatLists, elements } from "./arguments.js";
import { compare, isSet } from "./condition.js";
import { type CMakeLanguage, type CMakeProject, type DeclaredTarget, OBJECTS_OF, WHOLE_ARCHIVE_OF } from "./project.js";

export function evaluateExpressions(value: ConditionalText, context: GenexContext): ConditionalText {
  if (!value.some(({ text }) => text.includes("$<"))) return value;
  const tokens = value.flatMap((piece) =>
    piece.text.split(/(\$<|[>:,])/).flatMap((text) => (text === "" ? [] : { ...piece, text })),
  );
  let position = 0;
  const takeUntil = (stops: string): ConditionalText => {
    const result: TextPiece[] = [];
    for (
      let token = tokens[position];
      token && !(token.text.length === 1 && stops.includes(token.text));
      token = tokens[position]
    ) {
      position++;
      for (const piece of token.text === "$<" ? takeExpression(token) : [token]) result.push(piece);
    }
    return result;
  };
  const takeExpression = (start: TextPiece): ConditionalText => {
    const name = takeUntil(":>");
    const operands: ConditionalText[] = [];
    while (tokens[position] && tokens[position++]!.text !== ">") operands.push(takeUntil(",>"));
    const relative = (part: ConditionalText): ConditionalText =>
      part.flatMap((piece) => ({ ...piece, when: piece.when.given(start.when) }));
    return under(apply(relative(name), operands.map(relative), start, context), start.when);
  };
  return takeUntil("");
}

/** What the value of a generator expression (a genex, in CMake's short form) depends on. */
export interface GenexContext {
  readonly project: CMakeProject;
  readonly builder: BuildModelBuilder;
  /** The target that is being built. */
  readonly target: DeclaredTarget;
  readonly language: CMakeLanguage;
  /** True when the link line is being evaluated, where `$<LINK_ONLY:…>` applies. */
  readonly linking?: boolean;
  readonly depth?: number;
}

const MAX_PROPERTY_DEPTH = 4;

function apply(
  head: ConditionalText,
  operands: readonly ConditionalText[],
  start: TextPiece,
  context: GenexContext,
): ConditionalText {
  const name = textOf(head);
  const [first = [], second = [], third = []] = operands;
  const whole = operands.flatMap((operand, index) => (index > 0 ? [...literal(","), ...operand] : operand));
  const conditionOf = (predicate: ConditionalText): PresenceCondition => {
    const truth = truthIn(predicate);
    const label = start.at ? writtenAt(start.at).replace(/:[^:]*$/, ":…>") : "a generator expression";
    return context.builder.branches.fresh(truth, label);
  };
  if (/^[01]$/.test(name) || !isKnown(name)) return under(whole, conditionOf(head));
  const truth = test(name, operands, context);
  if (truth !== undefined) return literal(truth === MAYBE ? EXTERNAL : truth === YES ? "1" : "0");
  switch (name) {
    case "IF": {
      const condition = conditionOf(first);
      return [...under(second, condition), ...under(third, condition.not())];
    }
    case "BUILD_INTERFACE":
    case "BUILD_LOCAL_INTERFACE":
    case "GENEX_EVAL":
    case "REMOVE_DUPLICATES":
    case "TARGET_NAME":
    case "HOST_LINK":
      return whole;
    case "INSTALL_INTERFACE":
      return [];
    case "LINK_ONLY":
    case "COMPILE_ONLY":
      return (name === "LINK_ONLY") === Boolean(context.linking) ? whole : [];
    case "TARGET_NAME_IF_EXISTS":
      return under(first, anyOf(context.project.find(textOf(first))));
    case "TARGET_OBJECTS":
      return [...literal(OBJECTS_OF), ...first];
    case "LINK_LIBRARY":
    case "LINK_GROUP": {
      const prefix = textOf(first) === "WHOLE_ARCHIVE" ? WHOLE_ARCHIVE_OF : "";
      return joinWords(
        operands
          .slice(1)
          .flatMap(elements)
          .map((word) => ({ ...word, text: prefix + word.text })),
        ";",
      );
    }
    case "TARGET_PROPERTY":
      return targetProperty(operands.map(textOf), context);
    case "JOIN":
      return joinWords(elements(first), textOf(second));
    case "LOWER_CASE":
    case "UPPER_CASE":
      return whole.map((piece) => ({
        ...piece,
        text: name === "LOWER_CASE" ? piece.text.toLowerCase() : piece.text.toUpperCase(),
      }));
    default:
      return literal(
        constants(context).get(name) ??
          (/^(TARGET_\w*FILE|INSTALL_PREFIX|\w+_VERSION)/.test(name) ? `/${EXTERNAL}` : UNKNOWN),
        start.at,
      );
  }
}

/** The expressions that stand for a fixed text, by name. */
function constants({ builder, target, language }: GenexContext): Map<string, string> {
  const { platformId = EXTERNAL, compilerId = EXTERNAL } = cmakePlatformOf(builder.configuration.platform) ?? {};
  return new Map([
    ["SEMICOLON", ";"],
    ["COMMA", ","],
    ["ANGLE-R", ">"],
    ["QUOTE", '"'],
    ["PLATFORM_ID", platformId],
    ["C_COMPILER_ID", compilerId],
    ["CXX_COMPILER_ID", compilerId],
    ["COMPILE_LANGUAGE", language],
    ["LINK_LANGUAGE", language],
    ["CONFIG", textOf(target.property("folder BUILD_TYPE"))],
  ]);
}

const truthIn = (predicate: ConditionalText): Truth => decideKnown([predicate], (text) => text === "1");

function test(name: string, operands: readonly ConditionalText[], context: GenexContext): Truth | undefined {
  const [first = [], second = []] = operands;
  const isAmong = (actual: string, wanted: readonly ConditionalText[]): Truth =>
    wanted
      .map((value) => decideKnown([value, literal(actual)], (a, b) => a.toUpperCase() === b.toUpperCase()))
      .reduce(or, NO);
  switch (name) {
    case "BOOL":
      return isSet(first);
    case "AND":
      return operands.map(truthIn).reduce(and, YES);
    case "OR":
      return operands.map(truthIn).reduce(or, NO);
    case "NOT":
      return not(truthIn(first));
    case "IN_LIST":
      return decideKnown([first, second], (item, list) => list.split(";").includes(item));
    case "TARGET_EXISTS":
      return decide([first], (target) =>
        or(anyOf(context.project.find(target)).truth, target.includes("::") ? MAYBE : NO),
      );
    case "COMPILE_LANG_AND_ID":
    case "LINK_LANG_AND_ID":
      return and(
        truthOf(textOf(first) === context.language),
        isAmong(constants(context).get(`${context.language}_COMPILER_ID`)!, operands.slice(1)),
      );
    case "COMPILE_FEATURES":
      return MAYBE;
  }
  const actual = operands.length > 0 ? constants(context).get(name) : undefined;
  return actual === undefined ? compare(name, first, second) : isAmong(actual, operands);
}

const USAGE_REQUIREMENT = /^(INTERFACE_)?((SYSTEM_)?INCLUDE_DIRECTORIES|COMPILE_(DEFINITIONS|OPTIONS|FEATURES))$/;

function targetProperty(operands: readonly string[], context: GenexContext): ConditionalText {
  const { builder, project, depth = 0 } = context;
  const name = operands.at(-1) ?? "";
  const target = operands.length > 1 ? project.find(operands[0]!)[0]?.target : context.target;
  if (!target) return literal(EXTERNAL);
  if (depth >= MAX_PROPERTY_DEPTH || /^(TYPE|NAME|\w+_DIR)$/.test(name)) return literal(UNKNOWN);
  const read = (owner: DeclaredTarget, property: string): ConditionalText => {
    const value = owner.property(property);
    builder.budget.spend(10 + value.length);
    return evaluateExpressions(value, { ...context, depth: depth + 1 });
  };
  const [, passedOn, requirement] = USAGE_REQUIREMENT.exec(name) ?? [];
  if (requirement === undefined) return read(target, name);

  // The value of a usage requirement includes those of the targets that its owner links.
  const seen = new Set([target]);
  const gather = (owner: DeclaredTarget, links: string): ConditionalText[] =>
    elements(read(owner, links)).flatMap(({ text, when }): ConditionalText[] => {
      const linked = project.findLinked(text)[0]?.target;
      if (!linked || seen.has(linked)) return text.startsWith(UNKNOWN) ? [under(literal(UNKNOWN), when)] : [];
      if (when.truth !== NO) seen.add(linked);
      const below = when.truth === NO ? [] : gather(linked, "INTERFACE_LINK_LIBRARIES");
      return [read(linked, `INTERFACE_${requirement}`), ...below].map((value) => under(value, when));
    });
  return concatLists(read(target, name), ...gather(target, `${passedOn ?? ""}LINK_LIBRARIES`));
}
