// What the measuring tools' command lines share.
import { type Command, InvalidArgumentError } from "commander";

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It has to be a whole number.");
  return Number(text);
}

export const commaList = (text: string): string[] => text.split(",");

/** Exit code 2 is a failure of the tool, and leaves 1 for a goal that was missed. */
export async function runTool(program: Command): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    console.error(`${program.name()}: ${(error as Error).message}`);
    process.exitCode = 2;
  }
}
