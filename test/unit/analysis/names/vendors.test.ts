import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { macVendor } from '../../../../core/analysis/names/vendors.ts';

const registry = createRequire(import.meta.url)('oui-data') as Record<string, string | undefined>;

it('names the last address of every block as a look-up by its digits does', () => {
  const wrong = Object.keys(registry)
    .map((prefix) => prefix.padEnd(12, 'F'))
    .filter((digits) => {
      const mac = Buffer.from(digits, 'hex');
      const entry = registry[digits.slice(0, 9)] ?? registry[digits.slice(0, 7)] ?? registry[digits.slice(0, 6)];
      return macVendor(mac) !== ((mac[0] & 3) === 0 ? entry?.split('\n')[0].trim() : undefined);
    });
  expect(wrong).toEqual([]);
});
