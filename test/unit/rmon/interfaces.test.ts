import { expect, test } from 'vitest';
import { NO_COUNTS } from '../../../core/capture/host/interface.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { arpFrame, host, packets, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

test("divides the system's count by what the capture shows later, and no counter falls", () => {
  const t = testProbe({ live: true });
  const { sources, registry, clock } = t.probe;
  const link = (inPackets: number) => ({ ...virtualLink('eth0', ''), counters: { ...NO_COUNTS, inPackets } });
  const source = sources.add(2, 'live', link(7));
  const sink = sources.sinkFor(source);
  function poll(milliseconds: number, inPackets: number, ...captured: Buffer[]) {
    clock.advance(clock.now + 1000 * milliseconds);
    packets(captured).forEach(sink);
    source.link = link(inPackets);
    return ['ifInUcastPkts', 'ifInBroadcastPkts'].map((name) => registry.read({ name }, [2]));
  }
  const ends = { from: host(1), to: host(2) };
  expect(poll(1000, 10)).toEqual([7, 0]);
  expect(poll(100, 10, arpFrame(ends), arpFrame(ends), udpFrame(ends))).toEqual([8, 2]);
  // The capture misses these five.
  expect(poll(1000, 15)).toEqual([8, 2]);
  expect(poll(1000, 15)).toEqual([13, 2]);
});

test('cuts a long alias between characters', () => {
  const { probe } = testProbe({ live: true });
  probe.sources.add(2, 'live', { ...virtualLink('eth0', ''), alias: '€'.repeat(30) });
  expect(String(Buffer.from(probe.registry.read({ name: 'ifAlias' }, [2]) as Uint8Array))).toBe('€'.repeat(21));
});
