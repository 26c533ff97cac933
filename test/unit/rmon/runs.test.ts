import { expect, test } from 'vitest';
import { Random } from '../../../core/sample/random.ts';
import { at, BROADCAST_MAC, host, host6, tcpFrame, type TimedFrame, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const COLUMNS = `hostInOctets hostOutBroadcastPkts hostCreationOrder matrixSDOctets protocolDistStatsOctets
  addressMapPhysicalAddress nlHostOutOctets nlHostCreateTime nlHostOutMacNonUnicastPkts alHostInOctets nlMatrixSDOctets
  alMatrixSDOctets smonVlanIdStatsTotalOctets smonPrioStatsOctets dsmonStatsInOctets`.split(/\s+/);

/** So few hosts, ports and marks that many flows are alike, and many differ in one thing only. */
function crowdedFrames(seed: number): TimedFrame[] {
  const random = new Random(seed);
  return Array.from({ length: 3000 }, (_, i) => {
    const endpoint = random.chance(0.3) ? host6 : host;
    const client = endpoint(random.integer(1, 4), random.integer(40_000, 40_003));
    const server = endpoint(random.integer(5, 6), [53, 443, 9999][random.integer(0, 2)]);
    const [from, to] = random.chance(0.5) ? [client, server] : [server, client];
    if (random.chance(0.1)) from.mac = host(99).mac;
    if (random.chance(0.1)) to.mac = BROADCAST_MAC;
    const vlan = random.chance(0.2) ? { id: 7, priority: random.integer(0, 1) } : undefined;
    const build = random.chance(0.5) ? tcpFrame : udpFrame;
    const bytes = build({ from, to, vlan, dscp: random.chance(0.1) ? 46 : 0 }, 'x'.repeat(random.integer(0, 200)));
    return { time: i / 500, bytes };
  });
}

test.each([1, 2, 3])('frames counted in runs give what they give one by one (seed %i)', (seed) => {
  const [inRuns, oneByOne] = [testProbe(), testProbe()];
  const frames = crowdedFrames(seed);
  let runs = 0;
  inRuns.source.collect(() => runs++);
  inRuns.feed(frames);
  for (const frame of frames) {
    oneByOne.feed([frame]);
    oneByOne.probe.sources.settle();
  }
  for (const column of COLUMNS) {
    expect(inRuns.walk(column).size, column).toBeGreaterThan(0);
    expect(inRuns.walk(column), column).toEqual(oneByOne.walk(column));
  }
  expect(runs).toBeLessThan(frames.length * 0.8);
});

test('flows that differ only in the client port share a run', () => {
  const probe = testProbe();
  const runs: number[] = [];
  probe.source.collect(({ packets }) => runs.push(packets));
  probe.feed([40_001, 40_002, 40_003].map((port) => udpFrame({ from: host(1, port), to: host(2, 53) })));
  probe.probe.sources.settle();
  expect(runs).toEqual([3]);
});

test('a MAC address that changes and changes back is dated by the second change', () => {
  const probe = testProbe();
  const from = (mac: number) => udpFrame({ from: { ...host(1), mac: host(mac).mac }, to: host(2, 53) });
  probe.feed([...at(0, from(1)), ...at(1, from(9)), ...at(2, from(1))]);
  expect([...probe.walk('addressMapLastChange').values()]).toEqual([200]);
});

test('a bad frame counts for its sender only once a good one has discovered it', () => {
  const probe = testProbe({ strictFrames: true });
  const oversized = udpFrame({ from: host(1), to: host(2, 53) }, 'x'.repeat(1600));
  probe.feed([oversized, udpFrame({ from: host(1), to: host(3, 53) }), oversized]);
  expect([...probe.walk('hostOutErrors').values()]).toEqual([1, 0]);
});
