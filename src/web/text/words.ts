/** Numbers as people read them. */

const formats = new Map<number, Intl.NumberFormat>();

export function decimal(value: number, digits = 0): string {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' } as const;
  const format = formats.get(digits) ?? new Intl.NumberFormat('en', options);
  formats.set(digits, format);
  return format.format(value).replace('-', '−');
}

/** With fewer decimals as it grows. */
export function amount(value: number): string {
  const size = Math.abs(value);
  return decimal(value, size < 1 ? 2 : size < 100 ? 1 : 0);
}

export function percent(value: number): string {
  return `${decimal(value, 1)}%`;
}

export function distance(metres: number): string {
  const size = Math.abs(metres);
  return size < 1000 ? `${decimal(metres)} m` : `${decimal(metres / 1000, size < 100_000 ? 1 : 0)} km`;
}

export function duration(seconds: number): string {
  if (seconds > 0 && seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

const SYMBOLS = new Map([
  ['EUR', '€'],
  ['GBP', '£'],
  ['USD', '$'],
]);

/** Whether a plan's `cost_unit` is a currency, and not the model's metres. */
export function isMoney(unit: string): boolean {
  return unit !== 'm';
}

export function money(value: number, currency: string): string {
  const figure = decimal(value, Math.abs(value) < 1000 ? 2 : 0);
  const symbol = SYMBOLS.get(currency);
  return symbol ? figure.replace(/\d/, (digit) => symbol + digit) : `${figure} ${currency}`;
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${decimal(number)} ${number === 1 ? one : many}`;
}

/** For comparing text whatever its case and accents. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
