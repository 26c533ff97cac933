import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeNetworks, NetworkTable } from '../../../core/analysis/places/network-table.ts';
import { NOWHERE } from '../../../core/analysis/places/place.ts';
import { Places } from '../../../core/analysis/places/places.ts';
import { scratchFolder } from '../../support/tools.ts';

const places = new Places();
const octetsOf = (value: bigint, width: number) => Buffer.from(value.toString(16).padStart(2 * width, '0'), 'hex');

/** A value in the MaxMind DB encoding. Numbers become 32-bit ones. */
function mmdbValue(value: any): Buffer {
  if (typeof value === 'number') return Buffer.concat([Buffer.of(0xc4), octetsOf(BigInt(value), 4)]);
  if (typeof value === 'string') {
    const size = value.length < 29 ? Buffer.of(0x40 | value.length) : Buffer.of(0x5d, value.length - 29);
    return Buffer.concat([size, Buffer.from(value)]);
  }
  const entries = Object.entries(value);
  return Buffer.concat([Buffer.of(0xe0 | entries.length), ...entries.flat().map(mmdbValue)]);
}

/** An IPv4 database of one node: 0.0.0.0/1 has the record, and the other half nothing. */
function mmdbFile(record: object): Buffer {
  const metadata = { node_count: 1, record_size: 24, ip_version: 4, build_epoch: 1_700_000_000 };
  const tree = Buffer.of(0, 0, 17, 0, 0, 1);
  const marker = Buffer.from('\xab\xcd\xefMaxMind.com', 'latin1');
  return Buffer.concat([tree, Buffer.alloc(16), mmdbValue(record), marker, mmdbValue(metadata)]);
}

function saved(bytes: Uint8Array): string {
  const path = join(scratchFolder(), 'own.mmdb');
  writeFileSync(path, bytes);
  return path;
}

test.each([
  ['8.8.8.8', 'US', 15169],
  ['::ffff:8.8.8.8', 'US', 15169],
  ['64:ff9b::808:808', 'US', 15169],
  ['193.0.6.139', 'NL', 3333],
  ['2001:67c:2e8::1', 'NL', 3333],
])('%s is in %s and AS%d', (address, country, asn) => {
  expect(places.of(address)).toMatchObject({ country, asn });
});

test.each(['10.1.2.3', '198.51.100.20', '100.64.0.1', '224.0.0.251', 'fe80::1', '2001:db8::1', 'no address'])(
  '%s is nowhere',
  (address) => expect(places.of(address)).toEqual(NOWHERE),
);

test('the far end is the one on the Internet', () => {
  expect(places.ofFarEnd('193.0.6.139', '8.8.8.8').asn).toBe(15169);
  expect(places.ofFarEnd('193.0.6.139', '10.0.0.1').asn).toBe(3333);
});

test('the compact table answers as the published list does', () => {
  const list = readFileSync(createRequire(import.meta.url).resolve('@ip-location-db/asn/asn-ipv6.csv'), 'utf8');
  for (const line of list.split('\n').filter((line, i) => i % 997 === 500 && !line.includes('"'))) {
    const [first, last, asn, organization] = line.split(',');
    for (const address of [first, last]) expect(places.of(address)).toMatchObject({ asn: Number(asn), organization });
  }
  for (const { date, credit } of places.sources) expect(`${date} ${credit}`).toMatch(/^20\d\d-\d\d-\d\d .*CC BY/);
});

test.each([4, 16])('a table of %d-octet addresses finds the first range that holds one', (width) => {
  const top = (1n << BigInt(8 * width)) - 1n;
  const address = fc.oneof(fc.bigInt(0n, 600n), fc.bigInt(top - 600n, top));
  const range = fc.tuple(address, address, fc.nat(2 ** 32 - 1), fc.string({ unit: 'grapheme', maxLength: 4 }));
  const property = fc.property(fc.array(range, { maxLength: 6 }), fc.array(address), (drawn, asked) => {
    const ranges = drawn
      .map(([a, b, asn, organization]) => ({ first: a < b ? a : b, last: a < b ? b : a, asn, organization }))
      .sort((a, b) => Number(a.first - b.first));
    const table = new NetworkTable(encodeNetworks(width === 4 ? ranges : [], width === 4 ? [] : ranges, ''));
    for (const value of [...asked, ...ranges.flatMap(({ first, last }) => [first, last])]) {
      const holder = ranges.find(({ first, last }) => first <= value && value <= last);
      expect(table.find(octetsOf(value, width))).toEqual(
        holder && { asn: holder.asn, organization: holder.organization },
      );
    }
  });
  fc.assert(property, { seed: 15, numRuns: 60 });
});

test.each([
  [{ country: { iso_code: 'SE' } }, { country: 'SE', asn: 15169 }],
  [
    { autonomous_system_number: 64500, autonomous_system_organization: 'Lab\x1b[2J' },
    { country: 'US', asn: 64500, organization: 'Lab\\x1b[2J' },
  ],
  [
    { country: 'Sweden', country_code: 'SE', asn: 'AS64501', as_name: 'Lab' },
    { country: 'SE', asn: 64501, organization: 'Lab' },
  ],
])('a file of the user’s with %j comes first, and the built-in data fills in', (record, place) => {
  places.use([saved(mmdbFile(record))]);
  expect(places.of('8.8.8.8')).toMatchObject(place);
  expect(places.of('193.0.6.139').country).toBe('NL');
  expect(places.of('2001:67c:2e8::1').country).toBe('NL');
  expect(places.sources[0]).toEqual({ name: 'own.mmdb', date: '2023-11-14' });
  places.use([]);
});

test('a wrong file is refused with the cause, and a damaged one never throws later', () => {
  expect(() => places.use([saved(Buffer.from('a,b\n'))])).toThrow(/own\.mmdb: it is not a MaxMind DB/);
  expect(() => places.use([join(scratchFolder(), 'none.mmdb')])).toThrow(/no such file/);
  const whole = mmdbFile({ country_code: 'SE' });
  const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, value) => {
    try {
      places.use([saved(Buffer.from(whole).fill(value, at, at + 1))]);
    } catch (error) {
      expect(error).toMatchObject({ name: 'UserError' });
    }
    expect(places.of('8.8.8.8').country).toMatch(/^[A-Z]{2}$/);
  });
  fc.assert(property, { seed: 15, numRuns: 150 });
  places.use([]);
});
