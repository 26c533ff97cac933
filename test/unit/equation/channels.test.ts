import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Packet } from '../../../core/capture/packet.ts';
import { Frame } from '../../../core/decode/frame.ts';
import { CaptureRing } from '../../../core/rmon/rmon1/capture-ring.ts';
import type { Reading } from '../../../core/rmon/mib/values.ts';
import { at, host, packets, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

type Values = Record<string, Reading>;

/** 64 octets, so that each takes 96 in a buffer. */
const toPort = (port: number, vlan?: number): Buffer =>
  udpFrame({ from: host(1), to: host(2, port), vlan }, Buffer.alloc(vlan ? 18 : 22, port));

function setUp() {
  const test = testProbe();
  const make =
    (table: string, defaults: Values) =>
    (index: number, values: Values = {}) => {
      test.set(index, { [`${table}Status`]: 'createRequest', ...defaults, ...values });
      test.set(index, { [`${table}Status`]: 'valid' });
    };
  const filter = make('filter', {});
  const channel = make('channel', { channelIfIndex: 1, channelDataControl: 'on' });
  return {
    ...test,
    filter,
    channel,
    event: make('event', { eventType: 'log' }),
    buffer: make('bufferControl', { bufferControlChannelIndex: 1 }),
    portChannel(index: number, port: number, values: Values = {}) {
      const where = { filterProtocolDirDataLocalIndex: test.localIndex('any.ip.udp'), filterPktDataOffset: 2 };
      filter(index, { filterChannelIndex: index, ...where, filterPktData: Uint8Array.of(0, port) });
      channel(index, values);
    },
    /** The destination ports of buffer 1's packets, by their index. */
    ports() {
      const buffer = test.probe.groups.capture.buffer(1);
      const packet = new Packet();
      const indexes = [...test.walk('captureBufferIndex').values()].map(Number);
      return Object.fromEntries(indexes.map((n) => [n, buffer.read(n, packet) && packet.bytes[packet.start + 37]]));
    },
  };
}

const EVERYTHING = { channelAcceptType: 'acceptFailed' };

describe('channels', () => {
  it('match nothing without filters, or everything with acceptFailed, and count while they are off', () => {
    const test = setUp();
    test.channel(1);
    test.channel(2, { ...EVERYTHING, channelDataControl: 'off' });
    test.buffer(1, { bufferControlChannelIndex: 2 });
    test.feed([toPort(1), toPort(2)]);
    expect([...test.walk('channelMatches').values()]).toEqual([0, 2]);
    expect(test.get('bufferControlCapturedPackets.1')).toBe(0);
  });

  it('follow their filters as those come, move and go', () => {
    const test = setUp();
    test.portChannel(1, 53);
    test.channel(2);
    const matchesAfter = (change: Values): unknown[] => {
      test.set(1, change);
      test.feed([toPort(53, 10), toPort(54)]);
      return [...test.walk('channelMatches').values()];
    };
    expect(matchesAfter({})).toEqual([1, 0]);
    expect(matchesAfter({ filterChannelIndex: 2 })).toEqual([1, 1]);
    expect(matchesAfter({ filterStatus: 'underCreation' })).toEqual([1, 1]);
  });

  it('work beyond the thirty that share a matcher, and on a VLAN', () => {
    const test = setUp();
    test.feed([toPort(99, 10)]);
    for (let index = 1; index <= 64; index++)
      test.portChannel(index, index, { channelIfIndex: index === 64 ? 10010 : 1 });
    test.feed([toPort(30), toPort(31), toPort(61), toPort(64), toPort(64, 10), toPort(64, 20)]);
    const matched = [...test.walk('channelMatches')].filter(([, matches]) => matches !== 0);
    expect(Object.fromEntries(matched)).toEqual({ 30: 1, 31: 1, 61: 1, 64: 1 });
  });

  it('fire their event once when ready, and for each match when always ready', () => {
    const test = setUp();
    test.portChannel(1, 53, { channelEventIndex: 7 });
    // A match while there is no such event doesn't use up the channel's one shot.
    test.feed([toPort(53)]);
    test.event(7);
    const loggedAfter = (change: Values): number => {
      test.set(1, change);
      test.feed([toPort(53), toPort(54), toPort(53)]);
      return test.walk('logDescription').size;
    };
    expect(loggedAfter({})).toBe(1);
    expect(test.probe.registry.read({ name: 'channelEventStatus' }, [1])).toBe(2);
    expect(loggedAfter({ channelDescription: 'still fired' })).toBe(1);
    expect(loggedAfter({ channelEventStatus: 'eventReady' })).toBe(2);
    expect(loggedAfter({ channelEventStatus: 'eventAlwaysReady' })).toBe(4);
    expect(loggedAfter({ channelDataControl: 'off' })).toBe(4);
  });

  it('are turned on and off by events, and keep the packets that did it', () => {
    const test = setUp();
    const switches = { channelTurnOnEventIndex: 1, channelTurnOffEventIndex: 2 };
    test.channel(1, { ...EVERYTHING, ...switches, channelDataControl: 'off' });
    test.buffer(1);
    for (const event of [1, 2]) {
      test.event(event);
      test.portChannel(1 + event, 10 * event, { channelEventIndex: event });
    }
    test.feed([...at(0, toPort(1)), ...at(2, toPort(10)), ...at(2.0305, toPort(2), toPort(20), toPort(3))]);
    expect(test.ports()).toEqual({ 1: 10, 2: 2, 3: 20 });
    expect(test.get('bufferControlTurnOnTime.1')).toBe(200);
    expect([...test.walk('captureBufferPacketTime').values()]).toEqual([0, 30, 30]);
    expect(test.get('captureBufferPacketHighCapacityTime.1.2')).toBe(500_000);
    expect(Number(test.get('captureBufferPacketID.1.2')) - Number(test.get('captureBufferPacketID.1.1'))).toBe(1);
  });

  it('refuse what they could not do', () => {
    const test = setUp();
    test.portChannel(1, 53);
    expect(test.refusal(2, { channelStatus: 'createRequest', channelIfIndex: 9 })).toBe('inconsistentValue');
    expect(test.refusal(1, { channelAcceptType: 'acceptFailed' })).toBe('inconsistentValue');
    expect(test.refusal(1, { filterPktData: 'x' })).toBe('inconsistentValue');
    expect(test.refusal(2, { filterStatus: 'createRequest', filterPktDataOffset: -1 })).toBe('wrongValue');
    expect(test.refusal(2, { filterStatus: 'createRequest', filterPktData: new Uint8Array(2049) })).toBe('wrongLength');
    expect(test.refusal(1, { filterProtocolDirLocalIndex: 999_999_999 })).toBe('inconsistentValue');
    expect(test.refusal(1, { bufferControlStatus: 'createRequest', bufferControlMaxOctetsRequested: -2 })).toBe(
      'wrongValue',
    );
  });
});

describe('buffers', () => {
  const filled = (values: Values) => {
    const test = setUp();
    test.channel(1, EVERYTHING);
    test.buffer(1, { bufferControlMaxOctetsRequested: 3 * 96 + 40, ...values });
    test.feed([1, 2, 3].map((port) => toPort(port)));
    return { ...test, isFull: () => test.probe.registry.read({ name: 'bufferControlFullStatus' }, [1]) === 2 };
  };

  it('lock when full, until they are granted more', () => {
    const test = filled({ bufferControlFullAction: 'lockWhenFull' });
    expect(test.isFull()).toBe(false);
    test.feed([toPort(4), toPort(5).subarray(0, 4)]);
    expect([test.isFull(), test.ports()]).toEqual([true, { 1: 1, 2: 2, 3: 3 }]);
    test.set(1, { bufferControlMaxOctetsRequested: 1000 });
    test.feed([toPort(6)]);
    expect([test.isFull(), test.ports()]).toEqual([false, { 1: 1, 2: 2, 3: 3, 4: 6 }]);
  });

  it('wrap when full, and drop the oldest packets when they shrink', () => {
    const test = filled({ bufferControlFullAction: 'wrapWhenFull' });
    test.feed([toPort(4), toPort(5)]);
    expect([test.isFull(), test.ports()]).toEqual([true, { 3: 3, 4: 4, 5: 5 }]);
    test.set(1, { bufferControlMaxOctetsRequested: 200 });
    expect([test.get('bufferControlMaxOctetsGranted.1'), test.ports()]).toEqual([200, { 4: 4, 5: 5 }]);
    test.set(1, { bufferControlMaxOctetsRequested: 0 });
    test.feed([toPort(6)]);
    expect([test.isFull(), test.ports()]).toEqual([true, {}]);
  });

  it('number their packets from 1 again after 2147483647', () => {
    const test = setUp();
    test.channel(1, EVERYTHING);
    test.buffer(1);
    test.probe.groups.capture.buffer(1).ring.first = 2 ** 31 - 2;
    test.feed([1, 2, 3, 4].map((port) => toPort(port)));
    const ids = test.walk('captureBufferPacketID');
    expect([...ids.keys()]).toEqual(['1.1', '1.2', '1.2147483646', '1.2147483647']);
    expect([...ids.values()]).toEqual([3, 4, 1, 2]);
  });

  it('are granted what the budget allows, and give it back', () => {
    const test = setUp();
    const { budget } = test.probe;
    const { available } = budget;
    test.buffer(1, { bufferControlMaxOctetsRequested: 2 ** 31 - 1 });
    test.buffer(2);
    expect([...test.walk('bufferControlMaxOctetsGranted').values()]).toEqual([Math.floor(available / 2), -1]);
    for (const index of [1, 2]) test.set(index, { bufferControlStatus: 'invalid' });
    expect(budget.available).toBe(available);
  });

  it('mark long frames, and the first packet after a loss', () => {
    const test = setUp();
    test.source.totals.addDrops(9);
    test.channel(1, EVERYTHING);
    test.buffer(1);
    test.feed([toPort(1), udpFrame({ from: host(1), to: host(2) }, Buffer.alloc(2000))]);
    test.source.totals.addDrops(5);
    test.feed([toPort(1), toPort(1)]);
    expect([...test.walk('captureBufferPacketStatus').values()]).toEqual([0, 1, 8, 0]);
    expect(test.probe.groups.capture.buffer(1).drops).toBe(5);
  });

  it('always hold the newest packets, unharmed, whatever their sizes', () => {
    const step = fc.oneof(
      { weight: 30, arbitrary: fc.nat(300) },
      { weight: 1, arbitrary: fc.integer({ min: -3000, max: -400 }) },
    );
    const property = fc.property(fc.array(step, { maxLength: 150, size: 'max' }), (steps) => {
      const [ring, frame, packet] = [new CaptureRing(), new Frame(), new Packet()];
      const added: Buffer[] = [];
      ring.resize(1000);
      for (const size of steps) {
        if (size < 0) ring.resize(-size);
        else {
          added.push(Buffer.from(Array.from({ length: size + 8 }, (_, i) => added.length + i)));
          [frame.packet] = packets(added.slice(-1));
          ring.add(frame, size, 0, 0);
          added[added.length - 1] = added[added.length - 1].subarray(0, size);
          // At most one record's room is lost at the array's end, and one before the oldest packet.
          if (ring.count < added.length && !steps.some((other) => other < 0))
            expect(ring.used).toBeGreaterThan(1000 - 2 * 332);
        }
        expect(ring.last).toBe(added.length);
        for (let number = ring.first; ring.read(number, packet); number++) {
          if (!added[number - 1].equals(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength))) {
            expect.unreachable(`packet ${number} was damaged`);
          }
        }
      }
    });
    fc.assert(property, { seed: 2819, numRuns: 60 });
  });
});
