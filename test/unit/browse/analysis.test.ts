import { describe, expect, it } from 'vitest';
import { eachField } from '../../../core/decode/fields/field.ts';
import { TcpFlag } from '../../../core/decode/frame.ts';
import { browseBuffer, browseFile } from '../../support/browse.ts';
import { dnsQuery, dnsResponse, host, pcapFile, tcpFrame, udpFrame } from '../../support/frames.ts';
import { hasShared, sharedPath } from '../../support/tools.ts';

const [client, server] = [host(1, 50000), host(2, 80)];
const START = 2 ** 32 - 150;
const send = (offset: number, data: string | Buffer = Buffer.alloc(100), flags: number = TcpFlag.ack) =>
  tcpFrame({ from: client, to: server, sequence: (START + offset) >>> 0, flags }, data);
const apart = (frames: Buffer[]) => pcapFile(frames.map((bytes, i) => ({ time: i / 10, bytes })));
const fieldOf = (detail, name: string) => [...eachField(detail.layers)].find((field) => field.name === name);

const lossy = [send(0), send(100), send(100), send(300), send(400), send(500, '', TcpFlag.rst)];

describe('marks', () => {
  it('are on the rows and along the list, also under a filter', async () => {
    const { rows } = await browseFile(apart(lossy));
    const all = await rows();
    expect(all.rows.map(({ mark }) => mark)).toEqual([
      undefined,
      undefined,
      'retransmitted',
      'missing',
      undefined,
      'reset',
    ]);
    expect(all.rows[2].remark).toBe('Retransmission of 2');
    expect(all.marked.map(({ position }) => position)).toEqual([2, 3, 5]);
    expect((await rows({ filter: 'tcp.flags.reset == 1' })).marked).toEqual([
      { position: 0, number: 6, mark: 'reset' },
    ]);
  });

  it("don't take what a buffer overwrote for a loss", async () => {
    const { feed, rows } = await browseBuffer({ octets: 20_000 });
    feed([send(0)]);
    await rows();
    feed(Array.from({ length: 999 }, (_, i) => send(100 * (i + 1))));
    expect(await rows()).toMatchObject({ end: 1000, marked: [] });
  });

  it.skipIf(!hasShared('captures/real'))('say which packet a real retransmission repeats', async () => {
    const { rows } = await browseFile(sharedPath('captures/real/teams.pcap'));
    const [row] = (await rows({ from: 902, count: 1 })).rows;
    expect(row).toMatchObject({ number: 903, mark: 'retransmitted', summary: expect.stringContaining('of 898') });
  });
});

it('gives columns for any field, and the times that rows are shown against', async () => {
  const { rows } = await browseFile(apart(lossy));
  const page = await rows({ from: 3, count: 1, columns: ['tcp.seq', 'tcp.port', 'dns.id', 'no.such'] });
  expect(page.rows[0].cells).toEqual(['301', '50000, 80', '', '']);
  expect([page.startTime, page.timeBefore, page.rows[0]].map(({ nanoseconds }) => nanoseconds)).toEqual([0, 2e8, 3e8]);
});

it('shows a message from two segments with its own bytes, and links a reply both ways', async () => {
  const [question, resolver] = [{ id: 1, name: 'shop.example' }, host(53, 53)];
  const request = 'GET / HTTP/1.1\r\nHost: shop.example\r\n\r\n';
  const { call, rows } = await browseFile(
    apart([
      udpFrame({ from: client, to: resolver }, dnsQuery(question)),
      send(0, request.slice(0, 25)),
      send(25, request.slice(25)),
      udpFrame({ from: resolver, to: client }, dnsResponse({ ...question, answers: [] })),
    ]),
  );
  await rows();
  const [query, , whole, reply] = await Promise.all([1, 2, 3, 4].map((number) => call('packets.frame', { number })));
  expect(whole.sources[fieldOf(whole, 'http.host')!.source!].bytes).toBe(Buffer.from(request).toString('hex'));
  expect(fieldOf(query, 'dns.response_in')).toMatchObject({ isLink: true, value: 4 });
  expect(fieldOf(reply, 'dns.response_to')).toMatchObject({ isLink: true, value: 1 });
  expect(reply.equations).toMatchObject({
    source: 'ip.src == 10.0.0.53',
    destination: 'ip.dst == 10.0.0.1',
    protocol: 'dns',
  });
});

describe("a connection's chart", () => {
  async function chartOf(frames: Buffer[]) {
    const { call } = await browseFile(apart(frames));
    for (;;) {
      const chart = await call('packets.chart', { filter: 'tcp' });
      if (chart.progress === 1) return chart;
    }
  }

  it('has relative sequence numbers across their wrap, and the losses', async () => {
    const [{ points, marked, counts }] = (await chartOf(lossy)).sides;
    expect(points.map(({ sequence }) => sequence)).toEqual([101, 201, 201, 401, 501]);
    expect(marked[0]).toEqual({ time: 0.2, sequence: 201, number: 3, mark: 'retransmitted' });
    expect(counts).toEqual({ retransmitted: 1, missing: 1, reset: 1 });
  });

  it('stays small for a long connection, and its rates add up to what was sent', async () => {
    const { sides, stepSeconds } = await chartOf(Array.from({ length: 5000 }, (_, i) => send(100 * i)));
    expect(sides[0].points.length).toBeLessThanOrEqual(1001);
    expect(sides[0].points.at(-1).sequence).toBe(500_001);
    expect(sides[0].rates.reduce((sum, rate) => sum + (rate * stepSeconds) / 8, 0)).toBeCloseTo(500_000);
  });
});

it('leaves a stopped filter where it is', async () => {
  const { call, rows } = await browseFile(apart(lossy));
  await rows();
  expect(await call('packets.rows', { filter: 'tcp', count: 9, isStopped: true })).toMatchObject({
    end: 0,
    progress: 0,
  });
  expect((await rows({ filter: 'tcp' })).end).toBe(6);
});
