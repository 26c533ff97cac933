import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GROUPING_NAMES } from '../../../core/api/features/connections/groupings.ts';
import { sampleFrames } from '../../../core/sample/index.ts';
import { steady } from '../../../renderer/lib/table/steady.ts';
import { openFrames } from '../../support/api.ts';
import { at, host, udpFrame } from '../../support/frames.ts';
import { hasTools, scratchFolder } from '../../support/tools.ts';

const sum = (rows: readonly { octets: number }[]) => rows.reduce((all, { octets }) => all + octets, 0);
const query = { sort: 'octets', descending: true, limit: 1000 };

async function openSample() {
  const { application, call } = await openFrames([]);
  const session = await application.workspace.openSample();
  await session.finished;
  const inSample: typeof call = (name, input) => call(name, { ...input, session: session.id } as never);
  return { session, call: inSample };
}

test('every grouping adds up to the totals, and a group’s chip and chart hold just that group', async () => {
  const { call } = await openSample();
  const { octets, packets } = await call('traffic.overview');
  expect(packets).toBe([...sampleFrames()].length);
  for (const by of GROUPING_NAMES) {
    const { rows, rest, all } = await call('connections.groups', { by, query });
    expect(all).toEqual({ octets, packets });
    if (by !== 'host') expect(sum(rows) + rest.octets, by).toBe(octets);
    for (const row of [rows[0], rows.at(-1)!]) {
      const narrowing = { [by]: row.key };
      const inside = await call('connections.list', { narrowing, query });
      expect([inside.all.octets, inside.total], `${by} ${row.key}`).toEqual([row.octets, row.connections]);
      expect((await call('connections.curve', { narrowing })).octets).toBe(row.octets);
    }
  }
});

test.skipIf(!hasTools('tshark'))(
  'a range of a file has tshark’s sums, and knows the sites from before it',
  async () => {
    const { session, call } = await openSample();
    const { since } = await call('traffic.overview');
    const range = { from: since + 70_123, to: since + 150_456 };
    const filter = `frame.time_epoch >= ${range.from / 1000} && frame.time_epoch < ${range.to / 1000}`;
    const words = ['-nr', session.path!, '-Y', filter, '--disable-protocol', 'eth', '-T', 'fields', '-e', 'frame.len'];
    const lengths = execFileSync('tshark', words, { encoding: 'utf8', stdio: 'pipe' }).trim().split('\n');
    const expected = { packets: lengths.length, octets: sum(lengths.map((n) => ({ octets: Math.max(60, +n) + 4 }))) };
    expect(await call('connections.curve', { range })).toMatchObject(expected);
    const { rows, all, rest } = await call('connections.groups', { by: 'site', range, query });
    expect([all, sum(rows) + rest.octets]).toEqual([expected, expected.octets]);
    const meeting = await call('connections.list', { range, narrowing: { site: 'video.example' }, query });
    expect(meeting.rows[0]).toMatchObject({ application: 'quic', siteSource: 'quic' });
    expect(Date.parse(meeting.rows[0].start!) - range.from).toBeLessThan(1000);
  },
);

test('a host’s row tells what it sent from what it received, and an export holds only facts', async () => {
  const [ask, answer] = [
    udpFrame({ from: host(1), to: host(2, 53) }, Buffer.alloc(54)),
    udpFrame({ from: host(2, 53), to: host(1) }, Buffer.alloc(954)),
  ];
  const { call } = await openFrames(at(0, ask, answer));
  const { rows } = await call('connections.groups', { by: 'host', query: { sort: 'sent' } });
  expect(rows).toMatchObject([
    { key: '10.0.0.1', sent: 100, received: 1000, equation: 'ip.addr == 10.0.0.1' },
    { key: '10.0.0.2', sent: 1000, received: 100 },
  ]);
  const exportTo = join(scratchFolder(), 'hosts.csv');
  await call('connections.groups', { by: 'host', query: { sort: 'sent', exportTo } });
  expect(readFileSync(exportTo, 'utf8')).toMatch(
    /label,connections,packets,octets,sent,received,rate\s+10.0.0.1,1,2,1100,100,1000,0/,
  );
  await expect(call('connections.curve', { range: { from: 5, to: 5 } })).rejects.toThrow(/must end after it starts/);
});

test('a list keeps its order while it is held, but not its figures', async () => {
  let isHeld = false;
  const hold = steady<any>(() => isHeld);
  const show = async (question: string, ...rows: string[]) => {
    const page = await hold(question, Promise.resolve({ rows: rows.map((text) => ({ key: text[0], text })) }));
    return page.rows.map(({ text }: any) => text);
  };
  await show('q', 'a1', 'b1');
  isHeld = true;
  expect(await show('q', 'c2', 'b2', 'a2')).toEqual(['a2', 'b2', 'c2']);
  expect(await show('sorted anew', 'c3', 'b3', 'a3')).toEqual(['c3', 'b3', 'a3']);
  isHeld = false;
  expect(await show('sorted anew', 'a4', 'c4')).toEqual(['a4', 'c4']);
});
