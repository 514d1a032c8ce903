// Splits conditional text into the shell's words and operators.
import { type ConditionalText, splitWords, type TextPiece, type Word } from "./conditional-text.js";

/**
 * The words and operators of a line, without quotes. `substitute` gives the output of a command in backticks or `$(…)`.
 */
export function shellTokens(line: ConditionalText, substitute?: (command: string) => string): Word[] {
  const pieces: TextPiece[] = [];
  let quote = "";
  let inner: { text: string; depth: number } | undefined;
  let inComment = false;
  for (const piece of withWholeTokens(line)) {
    const add = (text: string): unknown => pieces.push(text === piece.text ? piece : { ...piece, text });
    for (const token of PLAIN.test(piece.text) ? [piece.text] : piece.text.match(TOKEN)!) {
      if (inComment && token !== "\n") continue;
      inComment = false;
      if (inner) {
        inner.depth += token === "(" || token === "$(" ? 1 : token === ")" || token === "`" ? -1 : 0;
        if (inner.depth > 0) inner.text += token;
        else {
          add(substitute!(inner.text).replace(/ /g, quote ? " " : BREAK));
          inner = undefined;
        }
      } else if (token === quote) quote = "";
      else if (quote === "'") add(token);
      else if (substitute && (token === "`" || token === "$(")) inner = { text: "", depth: 1 };
      else if (token.startsWith("\\"))
        add(token.endsWith("\n") ? "" : quote && !/["$`\\]/.test(token.slice(1)) ? token : token.slice(1));
      else if (quote) add(token);
      else if (token === '"' || token === "'") quote = token;
      else if (token === "#" && (pieces.at(-1)?.text ?? BREAK).endsWith(BREAK)) inComment = true;
      else if (/^([&|;()\n]|\d?[<>])/.test(token)) add(BREAK + OPERATOR + token + BREAK);
      else add(/^\s/.test(token) ? BREAK : token);
    }
  }
  return splitWords(pieces, BREAKS);
}

export const shellWords = (line: ConditionalText): Word[] =>
  shellTokens(line).filter(({ text }) => !text.startsWith(OPERATOR));

const BREAK = "\x1f";
const BREAKS = new RegExp(BREAK);
/** The first character of a token that is an operator, such as `&&`. It tells an operator from a quoted `"&&"`. */
export const OPERATOR = "\x1e";
const TOKEN = /\\\r?\n|\\[^]|\$\(|&&|\|\||;;|\d?[<>]+&?|[ \t\r]+|[^\\$&|;<>\s"'`()#]+|[^]/g;
const PLAIN = /^[^\\$&|;<>\s"'`()#]*$/;

/** Joins adjacent pieces whose boundary is in the middle of a token, such as `\"` or `$(`. */
function withWholeTokens(line: ConditionalText): ConditionalText {
  const pieces: TextPiece[] = [];
  for (const piece of line) {
    const last = pieces.at(-1);
    if (last?.when === piece.when && /[\\$]$/.test(last.text))
      pieces[pieces.length - 1] = { ...last, text: last.text + piece.text };
    else pieces.push(piece);
  }
  return pieces;
}
