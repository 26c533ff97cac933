import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amountText, intervalText, parseAmount, parseInterval } from '../../../core/base/text/amounts.ts';
import type { Unit } from '../../../core/base/text/samples.ts';

const over = (unit: Unit, interval = 10) => ({ unit, interval, isDelta: unit !== 'microseconds' });

test.each([
  [
    'octets',
    25e6,
    [
      '20 Mbit/s',
      '20Mbps',
      '20 mbps',
      '20 Mb/s',
      '20M',
      '20 mbit',
      '2.5 MB/s',
      '2.5 Mbyte/s',
      '20,000 kbit/s',
      '.02 Gbit/s',
      '20%',
    ],
  ],
  ['packets', 20_000, ['2000', '2,000/s', '2k pps', '2000 pkt/s', '2000 packets/s']],
  ['microseconds', 1_500_000, ['1.5 s', '1500ms', '1.5 seconds', '0.025 min']],
  ['none', 3000, ['3000', '3k']],
  ['octets', 1, ['0.1 bit/s']],
  ['octets', NaN, ['20', '1,5 Mbit/s', '-1 Mbit/s', '20 ms', '', 'fast', '1e400 bit/s', '99999999 Tbit/s']],
  ['microseconds', NaN, ['500', '20 Mbit/s']],
] as const)('%s over 10 s are %d in these words', (unit, sample, texts) => {
  expect(texts.map((text) => parseAmount(text, over(unit), 100e6))).toEqual(texts.map(() => sample));
});

test('a share needs the speed of the link, and an interval whole seconds', () => {
  expect(parseAmount('80%', over('octets'))).toBeNaN();
  expect(['10', '10 s', '1.5 min', '2h', '0', '500 ms', 'soon'].map(parseInterval)).toEqual([
    10,
    10,
    90,
    7200,
    NaN,
    NaN,
    NaN,
  ]);
});

test('a threshold that is shown and read back is the same', () => {
  expect(amountText(25e6, over('octets'))).toBe('20 Mbit/s');
  const units = fc.constantFrom<Unit>('octets', 'packets', 'microseconds', 'none');
  fc.assert(
    fc.property(
      units,
      fc.integer({ min: 1, max: 86_400 }),
      fc.integer({ min: 0, max: 2 ** 44 }),
      (unit, interval, sample) => {
        expect(parseAmount(amountText(sample, over(unit, interval)), over(unit, interval))).toBe(sample);
        expect(parseInterval(intervalText(interval))).toBe(interval);
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});
