import { InvalidArgumentError } from 'commander';

/** Reads decimal numbers separated by commas. `expected` is the sentence that says what should have been there. */
export function readNumbers(text: string, count: number, expected: string): number[] {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length !== count || !parts.every((part) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(part))) {
    throw new InvalidArgumentError(expected);
  }
  return parts.map(Number);
}
