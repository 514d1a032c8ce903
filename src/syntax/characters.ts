// The character codes and classes that the lexer and the byte scanner share.

export const NEWLINE = 10;
export const RETURN = 13;
export const QUOTE = 34;
export const HASH = 35;
export const APOSTROPHE = 39;
export const OPEN_PAREN = 40;
export const STAR = 42;
export const PLUS = 43;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const LESS = 60;
export const GREATER = 62;
export const CAPITAL_R = 82;
export const BACKSLASH = 92;

export const SPACE = 1;
export const LETTER = 2;
export const DIGIT = 3;

/**
 * The class of each byte: SPACE, LETTER, DIGIT, or 0 for any other. Every non-ASCII byte counts as a letter, and a
 * newline is not a SPACE. A class of at least LETTER means that the byte can be part of an identifier.
 */
export const CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const char = String.fromCharCode(byte);
  if (byte > 127 || /[A-Za-z_$]/.test(char)) return LETTER;
  if (/\d/.test(char)) return DIGIT;
  return byte <= 32 && byte !== NEWLINE ? SPACE : 0;
});
