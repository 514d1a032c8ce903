// Authors' text, made safe for a terminal.

/** Spells out whatever would move a terminal's cursor, start a new line or reverse the text. Tabs stay. */
export const inert = (text: string): string =>
  text.replace(/(?!\t)[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (control) => {
    const code = control.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code.padStart(4, "0")}` : `\\x${code.padStart(2, "0")}`;
  });
