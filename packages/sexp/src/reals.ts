interface NumberValue {
  value: number;
  text: string;
}
export type ParsedNumber = NumberValue | { fault: string };

// These bound the arithmetic that one short token can ask for.
const MAX_DIGITS = 10_000;
const MAX_EXPONENT = 10_000;

/** The source of a pattern for a real number, in lower case. */
export function realPattern(radix: number): string {
  const digit = radix === 16 ? '[0-9a-f]' : `[0-${radix - 1}]`;
  const mantissa = `${digit}+(?:#*/${digit}+#*|#+(?:\\.#*)?|\\.${digit}*#*)?|\\.${digit}+#*`;
  return `(?:[+-](?:inf|nan)\\.[0ft]|[+-]?(?:${mantissa})(?:${exponentMark(radix)}[+-]?${digit}+)?)`;
}

function exponentMark(radix: number): string {
  return radix === 16 ? '[slt]' : '[sldeft]';
}

/** Evaluates text that matches `realPattern`. `exactness` is `e`, `i` or empty. */
export function parseReal(text: string, radix: number, exactness: string): ParsedNumber {
  const sign = text.startsWith('-') ? -1 : 1;
  if (text.includes('n')) {
    if (exactness === 'e') return { fault: 'has no exact value' };
    return flonum(text.includes('nan') ? NaN : sign * Infinity);
  }
  const [mantissa = '', power] = text.replace(/^[+-]/, '').split(new RegExp(exponentMark(radix)));
  const exact = exactness ? exactness === 'e' : power === undefined && !/[.#]/.test(mantissa);
  const [top = '', bottom] = mantissa.replaceAll('#', '0').split('/');
  if (!exact && radix === 10 && bottom === undefined) return flonum(sign * Number(`${top}e${power ?? 0}`));

  const exponent = parseInt(power ?? '0', radix);
  if (text.length > MAX_DIGITS || (exact && Math.abs(exponent) > MAX_EXPONENT)) {
    return { fault: 'is too large a number to read' };
  }
  const [whole = '', fraction = ''] = top.split('.');
  const scale = Math.max(-5 * MAX_EXPONENT, Math.min(exponent, 5 * MAX_EXPONENT)) - fraction.length;
  const factor = BigInt(radix) ** BigInt(Math.abs(scale));
  const numerator = parseDigits(whole + fraction, radix) * (scale > 0 ? factor : 1n);
  const denominator = parseDigits(bottom ?? '1', radix) * (scale < 0 ? factor : 1n);
  if (denominator === 0n && (exact || !mantissa.endsWith('#'))) return { fault: 'divides by zero' };
  return exact
    ? rational(sign, numerator, denominator)
    : flonum(sign * nearestDouble(numerator, denominator));
}

/** A floating-point number, spelled as Racket writes it. */
export function flonum(value: number): NumberValue {
  if (Number.isNaN(value)) return { value, text: '+nan.0' };
  if (!Number.isFinite(value)) return { value, text: value > 0 ? '+inf.0' : '-inf.0' };
  const scientific = value.toExponential();
  const [mantissa = '', power] = scientific.split('e');
  const exponent = Number(power);
  const paddingZeros = exponent + 1 - mantissa.replace(/\D/g, '').length;
  if (exponent < -4 || (exponent >= 14 && paddingZeros > 3)) return { value, text: scientific };
  const text = Object.is(value, -0) ? '-0' : String(value);
  return { value, text: /[.e]/.test(text) ? text : `${text}.0` };
}

function parseDigits(digits: string, radix: number): bigint {
  return BigInt(`${{ 2: '0b', 8: '0o', 16: '0x' }[radix] ?? ''}${digits}`);
}

function rational(sign: number, numerator: bigint, denominator: bigint): NumberValue {
  if (numerator === 0n) return { value: 0, text: '0' };
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  const below = denominator === divisor ? '' : `/${denominator / divisor}`;
  const text = `${sign < 0 ? '-' : ''}${numerator / divisor}${below}`;
  return { value: sign * nearestDouble(numerator, denominator), text };
}

// Divides to 64 bits and more, and sets the last bit if anything remains, so that rounding goes the right way.
function nearestDouble(numerator: bigint, denominator: bigint): number {
  if (denominator === 0n) return numerator === 0n ? NaN : Infinity;
  if (numerator === 0n) return 0;
  const shift = 68 + 4 * (denominator.toString(16).length - numerator.toString(16).length);
  const top = shift > 0 ? numerator << BigInt(shift) : numerator;
  const bottom = shift < 0 ? denominator << BigInt(-shift) : denominator;
  const quotient = (top / bottom) | (top % bottom === 0n ? 0n : 1n);
  const half = Math.trunc(shift / 2);
  return Number(quotient) * 2 ** -half * 2 ** (half - shift);
}
