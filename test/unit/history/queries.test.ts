import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import ipaddr from 'ipaddr.js';
import { expect, it } from 'vitest';
import { columnIs } from '../../../core/analysis/connections/condition.ts';
import { tableFolder } from '../../../core/history/store/files.ts';
import { DEFAULT_LIMITS } from '../../../core/history/store/upkeep.ts';
import { DAY, HOUR, MINUTE } from '../../../core/history/time.ts';
import { fileNames, NOON, openStore, slice } from '../../support/history.ts';

const minutes = (first, last) => ({ from: NOON + first * MINUTE, to: NOON + (last + 1) * MINUTE });

async function asking(batch) {
  const { store } = await openStore();
  await store.add(batch);
  await store.write();
  return (question, query) => store.ask((queries) => queries[question](query));
}

it('counts, sums and ranks the connections of any range as adding up their slices does', async () => {
  const octetsByMinute = fc.array(fc.oneof(fc.constant(0), fc.nat(50), fc.nat(1e10)), { minLength: 6, maxLength: 6 });
  const made = fc.sample(octetsByMinute, { seed: 17, numRuns: 60 });
  const slices = made.flatMap((byMinute, number) => {
    let [previous, earlierOctets] = [null, null];
    return byMinute.flatMap((octets, i) => {
      if (octets === 0) return [];
      const minutesSincePrevious = previous === null ? null : i - previous;
      const identity = { start: NOON + (number >> 1), clientPort: number, site: `site-${number % 3}` };
      const counts = { clientOctets: 0, serverOctets: octets, minutesSincePrevious, earlierOctets };
      [previous, earlierOctets] = [i, earlierOctets + octets];
      return [slice(NOON + i * MINUTE, { ...identity, ...counts })];
    });
  });
  const ask = await asking({ connections: slices });
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  for (const [first, last] of [
    [0, 5],
    [0, 0],
    [2, 4],
    [5, 5],
  ]) {
    const range = minutes(first, last);
    const expected = made
      .map((byMinute, clientPort) => ({ clientPort, serverOctets: sum(byMinute.slice(first, last + 1)) }))
      .filter(({ serverOctets }) => serverOctets > 0);
    expect(await ask('connections', { range, order: 'start', top: 5, skip: 2 })).toMatchObject(expected.slice(2, 7));
    const latest = expected.toSorted((a, b) => (b.clientPort >> 1) - (a.clientPort >> 1));
    expect(await ask('connections', { range, order: 'latest', top: 5 })).toMatchObject(latest.slice(0, 5));
    expected.sort((a, b) => b.serverOctets - a.serverOctets);
    expect(await ask('connections', { range, top: 5, skip: 2 })).toMatchObject(expected.slice(2, 7));
    expect(await ask('connections', { range, top: 100 })).toMatchObject(expected);
    const { rows } = await ask('groups', { range, by: ['site'], top: 2 });
    expect(rows).toHaveLength(2);
    for (const { site, connections, octets } of rows) {
      const own = expected.filter(({ clientPort }) => site === `site-${clientPort % 3}`);
      expect([connections, octets]).toEqual([own.length, sum(own.map(({ serverOctets }) => serverOctets))]);
    }
  }
});

it('finds the largest connections in merged days, also one that is small until midnight', async () => {
  const { store } = await openStore();
  const midnight = NOON + 12 * HOUR;
  const small = Array.from({ length: 100 }, (_, n) =>
    slice(NOON, { start: NOON + n, clientPort: n, serverOctets: 1000 + n }),
  );
  const late = { start: midnight - 1, clientPort: 999 };
  const after = { ...late, serverOctets: 5000, minutesSincePrevious: 1, earlierOctets: 1000 };
  await store.add({ connections: [...small, slice(midnight - MINUTE, late), slice(midnight, after)] });
  await store.write();
  await store.tidy(DEFAULT_LIMITS, midnight + DAY);
  const largest = (top) => store.ask((queries) => queries.connections({ top }));
  const marked = await store.ask((queries) => queries.groups({ by: ['ceiling'] }));
  expect(marked.rows[0].connections).toBeGreaterThan(90);
  expect(await largest(2)).toMatchObject([{ clientPort: 999, serverOctets: 5900 }, { clientPort: 99 }]);
  expect((await largest(20)).at(-1)).toMatchObject({ clientPort: 81 });
});

it('finds the largest connections behind many small ones that began together, and among equals', async () => {
  const together = Array.from({ length: 40 }, (_, n) => slice(NOON, { start: NOON + (n >> 2), server: `10.0.0.${n}` }));
  const large = slice(NOON, { start: NOON + 99, serverOctets: 1000 });
  const ask = await asking({ connections: [...together, large] });
  expect(await ask('connections', { top: 2 })).toMatchObject([{ start: NOON + 99 }, { server: '10.0.0.0' }]);
});

it("answers from a day's totals as from its slices, and makes damaged totals again", async () => {
  const { store, folder, warnings } = await openStore();
  const maybe = (...values) => fc.constantFrom(null, ...values);
  const address = maybe('192.0.2.1', '192.0.2.2', '2001:db8::1');
  const changes = fc.record({
    hours: fc.nat(71),
    source: fc.constantFrom('eth0', 'eth1'),
    client: address,
    server: address,
    site: maybe('a.example', 'b.example'),
    program: maybe('curl', 'git'),
    vlan: maybe(7),
    clientOctets: fc.nat(1e9),
    minutesSincePrevious: maybe(1),
    summed: maybe(3),
  });
  const made = fc.sample(changes, { seed: 17, numRuns: 300 });
  await store.add({ connections: made.map(({ hours, ...rest }) => slice(NOON + hours * HOUR, rest)) });
  await store.write();
  const range = { from: NOON + HOUR, to: NOON + 70 * HOUR };
  const answers = () =>
    store.ask(async (queries) => [
      await queries.groups({ range, by: [] }),
      await queries.groups({ range, by: ['host'], where: columnIs('source', 'eth1') }),
      await queries.groups({ range, by: ['site'], where: columnIs('program', null) }),
      await queries.groups({ range, by: ['site'], where: columnIs('vlan', 7) }),
      await queries.series({ range, points: 40, where: columnIs('program', 'git') }),
    ]);
  const expected = await answers();
  const pairs = (page) => store.ask((queries) => queries.groups({ by: ['client', 'server'], ...page }));
  expect((await pairs({ top: 3, skip: 2 })).rows).toEqual((await pairs({})).rows.slice(2, 5));
  const tidy = () => store.tidy(DEFAULT_LIMITS, NOON + 9 * DAY);
  await tidy();
  const [, inside] = fileNames(folder, 'totals');
  expect(await answers()).toEqual(expected);

  writeFileSync(join(tableFolder(folder, 'totals'), inside), 'damage');
  expect(await store.ask((queries) => queries.groups({ range, by: [], top: 1 }))).toEqual(expected[0]);
  await tidy();
  // The rows of a file come in any order, and so its checksum differs.
  const ofDay = fileNames(folder, 'totals').filter((name) => name.startsWith('2024-03-11'));
  expect(ofDay.filter((name) => name !== `${inside}.damaged`)).toEqual([expect.stringMatching(/\.parquet$/)]);
  expect(ofDay).toHaveLength(2);
  expect([await answers(), warnings.length]).toEqual([expected, 1]);
});

it('groups by either end as a host, and has totals of nothing', async () => {
  const ask = await asking({ connections: [slice(NOON), slice(NOON, { server: '192.0.2.10' })] });
  expect((await ask('groups', { by: ['host'] })).rows).toEqual([
    { host: '192.0.2.10', connections: 2, packets: 6, octets: 2000, sentOctets: 200 },
    { host: '198.51.100.20', connections: 1, packets: 3, octets: 1000, sentOctets: 900 },
  ]);
  expect((await ask('groups', { range: minutes(9, 9), by: [] })).rows).toEqual([
    { connections: 0, packets: 0, octets: 0, sentOctets: 0 },
  ]);
});

it('filters by conditions whose values stay values', async () => {
  const odd = `x'); DROP TABLE pending_connections; -- $1 "é"`;
  const ask = await asking({
    connections: [
      slice(NOON, { clientPort: 1, site: odd, asn: 4_200_000_000 }),
      slice(NOON, { clientPort: 2, site: 'www.example.com', server: '2001:db8::5' }),
      slice(NOON, { clientPort: 3, server: '198.51.101.1' }),
    ],
  });
  const picked = async (where) => (await ask('connections', { where, top: 9 })).map(({ clientPort }) => clientPort);
  const subnet = (address, bits) => ({ kind: 'subnet', column: 'server', address, bits });
  expect(await picked(columnIs('site', odd))).toEqual([1]);
  expect(await picked(columnIs('site', null))).toEqual([3]);
  expect(await picked({ kind: 'not', of: columnIs('site', odd) })).toEqual([2, 3]);
  expect(await picked({ kind: 'compare', column: 'asn', operator: '>', value: 2 ** 31 })).toEqual([1]);
  expect(await picked({ kind: 'contains', column: 'site', text: 'example' })).toEqual([2]);
  expect(await picked({ kind: 'matches', column: 'site', text: '^WWW\\.' })).toEqual([2]);
  expect(await picked(subnet('198.51.100.0', 24))).toEqual([1]);
  expect(await picked({ kind: 'any', of: [subnet('2001:db8::', 32), subnet('10.0.0.0', 8)] })).toEqual([2]);
  expect(await picked({ kind: 'matches', column: 'site', text: 'W\\.Ex' })).toEqual([2]);
  expect(await picked({ kind: 'matches', column: 'site', text: 'w\\.w' })).toEqual([]);
  await expect(picked(columnIs('site" OR "1', 'x'))).rejects.toThrow(/no column/);
  await expect(ask('groups', { by: ['constructor'] })).rejects.toThrow(/no column/);
  await expect(picked(columnIs('serverPort', 'https'))).rejects.toThrow('serverPort holds numbers');
});

it('finds the addresses of a subnet of any length', async () => {
  const servers = [
    '10.1.1.1',
    '10.1.1.13',
    '10.1.1.130',
    '10.1.13.1',
    '10.13.1.1',
    '101.1.1.1',
    '138.0.0.1',
    '::ffff:a01:101',
    '2001:db8::',
    '2001:db8:0:1::1',
    '2001:db80::1',
  ];
  const ask = await asking({ connections: [...servers, null].map((server) => slice(NOON, { server })) });
  const lengths = { '10.1.1.13': [0, 1, 8, 13, 21, 24, 25, 32], '2001:db8::': [0, 16, 64, 128] };
  for (const [address, list] of Object.entries(lengths)) {
    const network = ipaddr.parse(address);
    for (const bits of list) {
      const { rows } = await ask('groups', {
        by: ['server'],
        where: { kind: 'subnet', column: 'server', address, bits },
      });
      const inside = servers.filter(
        (text) => ipaddr.parse(text).kind() === network.kind() && ipaddr.parse(text).match(network, bits),
      );
      expect(
        rows.map(({ server }) => server),
        `${address}/${bits}`,
      ).toEqual(inside.sort());
    }
  }
});

it('tells gaps from silence, in the curve and in the lines of groups', async () => {
  const span = (minute, seconds = 60, source = 'eth0') => {
    const start = NOON + minute * MINUTE;
    return { start, end: start + seconds * 1000, source };
  };
  const ask = await asking({
    connections: [slice(NOON, { site: 'a' }), slice(NOON + 3 * MINUTE, { client: '192.0.2.11' })],
    traffic: [{ time: NOON + 2000, source: 'eth0', packets: 3, inOctets: 900, outOctets: 100 }],
    captured: [span(0), span(1), span(3, 30), span(3, 45, 'eth1')],
  });
  const range = minutes(0, 4);
  expect(await ask('extent')).toEqual({ range: { from: NOON, to: span(3, 45).end }, sources: ['eth0', 'eth1'] });
  expect(await ask('captured', { range })).toEqual([minutes(0, 1), { from: span(3).start, to: span(3, 45).end }]);
  expect(await ask('curve', { range, source: 'eth0', points: 5 })).toMatchObject({
    step: MINUTE,
    capturedMs: [60_000, 60_000, 0, 30_000, 0],
    inOctets: [900, 0, null, 0, null],
  });
  expect((await ask('curve', { range: { from: NOON + 1000, to: NOON + 4000 } })).packets).toEqual([0, 3, 0]);
  expect((await ask('curve', { range: { from: NOON - 30 * DAY, to: NOON } })).step).toBe(2 * HOUR);

  const line = async (...of) => (await ask('series', { range, where: { kind: 'any', of } })).octets;
  expect(await line(columnIs('site', 'a'))).toEqual([1000, 0, null, 0, null]);
  expect(await line(columnIs('client', '192.0.2.11'), columnIs('server', '198.51.100.20'))).toEqual([
    1000,
    0,
    null,
    1000,
    null,
  ]);
});

it('has response times and events for a range', async () => {
  const dns = { source: 'eth0', application: 'dns', measure: 'transaction', retransmissions: 0 };
  const event = { time: NOON + 5, event: 1, name: 'Busy', cause: 'rising', description: 'd', summary: 's', file: null };
  const ask = await asking({
    responses: [
      { ...dns, minute: NOON, transactions: 3, sum: 30, max: 20, splitMs: 30, serverMs: 15 },
      { ...dns, minute: NOON + MINUTE, transactions: 1, failure: 'Timed out', retransmissions: 2 },
    ],
    events: [event, event, { ...event, time: NOON + MINUTE }],
  });
  const figures = { transactions: 4, failures: 1, availability: 0.75, mean: 10, max: 20, retransmissions: 2 };
  expect((await ask('responses', { by: ['application'] })).rows).toEqual([
    { application: 'dns', ...figures, serverShare: 0.5, clientShare: 0 },
  ]);
  expect((await ask('responses', { by: [], range: minutes(5, 5) })).rows).toMatchObject([
    { availability: 1, mean: null },
  ]);
  expect((await ask('responseSeries', { range: minutes(0, 2) })).figures).toMatchObject([
    { mean: 10 },
    { mean: null, availability: 0 },
    null,
  ]);
  expect(await ask('events', { range: minutes(0, 0) })).toMatchObject({ rows: [event, event], count: 2 });
  expect(await ask('events', { top: 1 })).toMatchObject({ rows: [{ time: NOON + MINUTE }], count: 3 });
});
