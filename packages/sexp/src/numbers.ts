import { flonum, parseReal, type ParsedNumber, realPattern } from './reals.ts';

const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, x: 16 };
const grammars = new Map<number, RegExp>();

/** The number that a token spells, a fault if it spells an impossible one, or undefined if it spells none. */
export function parseNumber(token: string): ParsedNumber | undefined {
  if (/^(?:0|-?[1-9]\d*)$/.test(token)) return { value: Number(token), text: token };
  const lower = token.toLowerCase();
  const prefix = /^(?:#[bodx](?:#[ei])?|#[ei](?:#[bodx])?)?/.exec(lower)?.[0] ?? '';
  const radix = RADIXES[prefix.replace(/[#ei]/g, '')] ?? 10;
  const exactness = prefix.replace(/[#bodx]/g, '');
  const parts = grammar(radix).exec(lower.slice(prefix.length))?.groups;
  if (!parts) return undefined;
  const real = (text: string): ParsedNumber => parseReal(text, radix, exactness);

  // A `t` marks an extflonum, which is never part of a complex number and has no other spelling.
  if (lower.includes('t')) {
    if (!parts['real'] || exactness) return undefined;
    const number = real(parts['real']);
    return 'fault' in number ? number : { value: number.value, text: lower };
  }
  if (parts['real']) return real(parts['real']);
  if (parts['magnitude']) return polar(real(parts['magnitude']), real(parts['angle'] ?? ''), lower);
  const imaginary = parts['imaginary'] ?? '';
  return rectangular(real(parts['left'] ?? '0'), real(imaginary.length > 1 ? imaginary : `${imaginary}1`));
}

function grammar(radix: number): RegExp {
  let pattern = grammars.get(radix);
  if (!pattern) {
    const real = realPattern(radix);
    const complex = `(?<left>${real})?(?<imaginary>(?=[+-])${real}|[+-])i`;
    pattern = new RegExp(`^(?:(?<real>${real})|(?<magnitude>${real})@(?<angle>${real})|${complex})$`);
    grammars.set(radix, pattern);
  }
  return pattern;
}

function rectangular(left: ParsedNumber, right: ParsedNumber): ParsedNumber {
  if ('fault' in left) return left;
  if ('fault' in right) return right;
  if (right.text === '0') return left;
  const inexact = /[.e]/.test(left.text + right.text);
  const [real, imaginary] = inexact ? [flonum(left.value), flonum(right.value)] : [left, right];
  return { value: NaN, text: `${real.text}${/^[+-]/.test(imaginary.text) ? '' : '+'}${imaginary.text}i` };
}

// The spelling is kept, since our sine and cosine may differ from Racket's in the last digit.
function polar(magnitude: ParsedNumber, angle: ParsedNumber, text: string): ParsedNumber {
  if ('fault' in magnitude) return magnitude;
  if ('fault' in angle) return angle;
  return magnitude.text === '0' || angle.text === '0' ? magnitude : { value: NaN, text };
}
