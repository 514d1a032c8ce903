import { distance } from "fastest-levenshtein";

/** The choice that `word` is most likely a slip for, if any is near. */
export function nearestSpelling(word: string, choices: readonly string[]): string | undefined {
  const typed = lettersOf(word);
  const [nearest] = choices
    .map((choice) => ({ choice, slips: distance(typed, lettersOf(choice)) }))
    .sort((a, b) => a.slips - b.slips);
  if (nearest && nearest.slips <= Math.min(Math.max(2, typed.length / 3), typed.length - 1)) return nearest.choice;
  if (typed.length < 3) return undefined;
  return choices.find((choice) => lettersOf(choice).startsWith(typed) || typed.startsWith(lettersOf(choice)));
}

const lettersOf = (word: string): string => word.toLowerCase().replace(/[-_\s]/g, "");
