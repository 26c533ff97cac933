import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAddress, parseAddress } from '../../../core/base/text/addresses.ts';
import { toCsv } from '../../../core/base/text/csv.ts';
import { printable } from '../../../core/base/text/printable.ts';
import { formatBitRate, formatCount, formatDuration } from '../../../core/base/text/units.ts';

test('IPv6 addresses are written as URLs have them, and read back', () => {
  const groups = fc.array(fc.constantFrom(0, 0, 1, 0xabc), { minLength: 8, maxLength: 8 });
  const property = fc.property(groups, (parts) => {
    const octets = parts.flatMap((part) => [part >> 8, part & 255]);
    const text = formatAddress(octets);
    expect(`[${text}]`).toBe(new URL(`http://[${parts.map((part) => part.toString(16)).join(':')}]`).hostname);
    expect(parseAddress(text)).toEqual(octets);
  });
  fc.assert(property, { seed: 5952, numRuns: 300 });
});

test('escape codes and reordering marks are spelled out', () => {
  expect(printable('a\x1b[31m\x9b\u202eé\n')).toBe('a\\x1b[31m\\x9b\\u202eé\\x0a');
});

test('CSV holds no formulas, and negative numbers stay numbers', () => {
  expect(toCsv([['=1+1', ' @x', '-2', -2, 'a,"b"']])).toBe(`'=1+1,' @x,'-2,-2,"a,""b"""\n`);
});

test('units read as people write them', () => {
  expect([formatCount(1234567), formatBitRate(999_600), formatDuration(0.0123), formatDuration(3725)]).toEqual([
    '1,234,567',
    '1.00 Mbit/s',
    '12.3 ms',
    '1 h 2 min',
  ]);
});
