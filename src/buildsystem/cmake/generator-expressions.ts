// Generator expressions, evaluated for the default build. A condition becomes the guard of what it governs.
import { and, MAYBE, NO, not, or, type Truth, truthOf, YES } from "../../base/truth.js";
import { cmakePlatformOf } from "../../toolchain/cmake-platform.js";
import type { Draft } from "../draft.js";
import { anyOf, type Guard } from "../guard.js";
import { writtenAt } from "../origin.js";
import {
  decide,
  decideKnown,
  isKnown,
  joinWords,
  literal,
  OUTSIDE,
  type Piece,
  textOf,
  under,
  UNKNOWN,
  type Value,
} from "../value.js";
import { concatLists, elements } from "./arguments.js";
import { compare, isSet } from "./condition.js";
import { type CMakeLanguage, type DeclaredTarget, OBJECTS_OF, type Project, WHOLE } from "./project.js";

export interface Evaluation {
  readonly project: Project;
  readonly draft: Draft;
  /** The target that is being built. */
  readonly target: DeclaredTarget;
  readonly language: CMakeLanguage;
  /** Whether `$<LINK_ONLY:…>` counts. */
  readonly linking?: boolean;
  readonly depth?: number;
}

const MAX_PROPERTY_DEPTH = 4;

export function evaluateExpressions(value: Value, evaluation: Evaluation): Value {
  if (!value.some(({ text }) => text.includes("$<"))) return value;
  const tokens = value.flatMap((piece) =>
    piece.text.split(/(\$<|[>:,])/).flatMap((text) => (text === "" ? [] : { ...piece, text })),
  );
  let position = 0;
  const takeUntil = (stops: string): Value => {
    const result: Piece[] = [];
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
  const takeExpression = (start: Piece): Value => {
    const name = takeUntil(":>");
    const operands: Value[] = [];
    while (tokens[position] && tokens[position++]!.text !== ">") operands.push(takeUntil(",>"));
    const relative = (part: Value): Value =>
      part.flatMap((piece) => ({ ...piece, when: piece.when.given(start.when) }));
    return under(apply(relative(name), operands.map(relative), start, evaluation), start.when);
  };
  return takeUntil("");
}

function apply(head: Value, operands: readonly Value[], start: Piece, evaluation: Evaluation): Value {
  const name = textOf(head);
  const [first = [], second = [], third = []] = operands;
  const whole = operands.flatMap((operand, index) => (index > 0 ? [...literal(","), ...operand] : operand));
  const guardOf = (condition: Value): Guard => {
    const truth = truthIn(condition);
    const label = start.at ? writtenAt(start.at).replace(/:[^:]*$/, ":…>") : "a generator expression";
    return evaluation.draft.branches.fresh(truth, label);
  };
  if (/^[01]$/.test(name) || !isKnown(name)) return under(whole, guardOf(head));
  const truth = test(name, operands, evaluation);
  if (truth !== undefined) return literal(truth === MAYBE ? OUTSIDE : truth === YES ? "1" : "0");
  switch (name) {
    case "IF": {
      const guard = guardOf(first);
      return [...under(second, guard), ...under(third, guard.not())];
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
      return (name === "LINK_ONLY") === Boolean(evaluation.linking) ? whole : [];
    case "TARGET_NAME_IF_EXISTS":
      return under(first, anyOf(evaluation.project.find(textOf(first))));
    case "TARGET_OBJECTS":
      return [...literal(OBJECTS_OF), ...first];
    case "LINK_LIBRARY":
    case "LINK_GROUP": {
      const prefix = textOf(first) === "WHOLE_ARCHIVE" ? WHOLE : "";
      return joinWords(
        operands
          .slice(1)
          .flatMap(elements)
          .map((word) => ({ ...word, text: prefix + word.text })),
        ";",
      );
    }
    case "TARGET_PROPERTY":
      return targetProperty(operands.map(textOf), evaluation);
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
        constants(evaluation).get(name) ??
          (/^(TARGET_\w*FILE|INSTALL_PREFIX|\w+_VERSION)/.test(name) ? `/${OUTSIDE}` : UNKNOWN),
        start.at,
      );
  }
}

/** The expressions that stand for a fixed text, by name. */
function constants({ draft, target, language }: Evaluation): Map<string, string> {
  const { platformId = OUTSIDE, compilerId = OUTSIDE } = cmakePlatformOf(draft.configuration.platform) ?? {};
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

const truthIn = (condition: Value): Truth => decideKnown([condition], (text) => text === "1");

function test(name: string, operands: readonly Value[], evaluation: Evaluation): Truth | undefined {
  const [first = [], second = []] = operands;
  const isAmong = (actual: string, wanted: readonly Value[]): Truth =>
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
        or(anyOf(evaluation.project.find(target)).truth, target.includes("::") ? MAYBE : NO),
      );
    case "COMPILE_LANG_AND_ID":
    case "LINK_LANG_AND_ID":
      return and(
        truthOf(textOf(first) === evaluation.language),
        isAmong(constants(evaluation).get(`${evaluation.language}_COMPILER_ID`)!, operands.slice(1)),
      );
    case "COMPILE_FEATURES":
      return MAYBE;
  }
  const actual = operands.length > 0 ? constants(evaluation).get(name) : undefined;
  return actual === undefined ? compare(name, first, second) : isAmong(actual, operands);
}

const USAGE_REQUIREMENT = /^(INTERFACE_)?((SYSTEM_)?INCLUDE_DIRECTORIES|COMPILE_(DEFINITIONS|OPTIONS|FEATURES))$/;

function targetProperty(operands: readonly string[], evaluation: Evaluation): Value {
  const { draft, project, depth = 0 } = evaluation;
  const name = operands.at(-1) ?? "";
  const target = operands.length > 1 ? project.find(operands[0]!)[0]?.target : evaluation.target;
  if (!target) return literal(OUTSIDE);
  if (depth >= MAX_PROPERTY_DEPTH || /^(TYPE|NAME|\w+_DIR)$/.test(name)) return literal(UNKNOWN);
  const read = (owner: DeclaredTarget, property: string): Value => {
    const value = owner.property(property);
    draft.budget.spend(10 + value.length);
    return evaluateExpressions(value, { ...evaluation, depth: depth + 1 });
  };
  const [, passedOn, requirement] = USAGE_REQUIREMENT.exec(name) ?? [];
  if (requirement === undefined) return read(target, name);

  // A usage requirement comes with those of the targets that its owner links.
  const seen = new Set([target]);
  const gather = (owner: DeclaredTarget, links: string): Value[] =>
    elements(read(owner, links)).flatMap(({ text, when }): Value[] => {
      const linked = project.findLinked(text)[0]?.target;
      if (!linked || seen.has(linked)) return text.startsWith(UNKNOWN) ? [under(literal(UNKNOWN), when)] : [];
      if (when.truth !== NO) seen.add(linked);
      const below = when.truth === NO ? [] : gather(linked, "INTERFACE_LINK_LIBRARIES");
      return [read(linked, `INTERFACE_${requirement}`), ...below].map((value) => under(value, when));
    });
  return concatLists(read(target, name), ...gather(target, `${passedOn ?? ""}LINK_LIBRARIES`));
}
