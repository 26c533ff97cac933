import { expect, it } from 'vitest';
import { ANY_INTERFACE } from '../../../core/capture/host/interface.ts';
import { FirstSightings } from '../../../core/capture/live/first-sightings.ts';
import { Direction } from '../../../core/capture/packet.ts';
import { arpFrame, host, host6, packets, tcpFrame, udpFrame } from '../../support/frames.ts';

const [LO, ETH0, ETH1, BOND, NEAR, FAR] = [1, 2, 3, 4, 5, 6];
const MIRRORS = { [LO]: 'sent', [BOND]: 'all', [NEAR]: 'received', [FAR]: 'received' };
const { inbound: IN, outbound: OUT } = Direction;

/** Which of these sightings count. */
function counted(...sightings: [device: number, direction: number, frame: Buffer, time?: number][]) {
  const links = [LO, ETH0, ETH1, BOND, NEAR, FAR].map((n) => ({
    ...ANY_INTERFACE,
    systemIndex: n,
    mirrors: MIRRORS[n],
  }));
  const filter = new FirstSightings(() => links);
  return sightings.map(([device, direction, frame, time = 0]) => {
    const [packet] = packets([{ time, bytes: Buffer.concat([Buffer.alloc(14), frame.subarray(12)]) }]);
    packet.direction = direction;
    return Number(filter.isFirst(packet, device));
  });
}

function routed(frame: Buffer) {
  const copy = Buffer.from(frame);
  copy[copy[14] >> 4 === 4 ? 22 : 21] -= 1;
  return copy;
}

const query = udpFrame({ from: host(1), to: host(2, 53) }, 'query');
const arp = arpFrame({ from: host(1), to: host(2) });

it("counts a bond's frames at its members, whichever they pass", () => {
  expect(counted([ETH0, IN, query], [BOND, IN, query], [ETH1, IN, query], [BOND, IN, query])).toEqual([1, 0, 1, 0]);
  expect(counted([BOND, OUT, query], [ETH0, OUT, query], [BOND, OUT, query], [ETH0, OUT, query])).toEqual([0, 1, 0, 1]);
});

it('counts once what loopback, or a pair with both ends here, shows twice', () => {
  expect(counted([LO, OUT, query], [LO, IN, query])).toEqual([0, 1]);
  expect(counted([NEAR, OUT, query], [FAR, IN, query], [ETH0, OUT, routed(query)])).toEqual([1, 0, 0]);
});

it('counts a forwarded packet where it came in, also when its addresses are translated', () => {
  expect(counted([ETH0, IN, arp], [ETH1, OUT, arp])).toEqual([1, 0]);
  for (const end of [host, host6]) {
    for (const frameOf of [udpFrame, tcpFrame]) {
      const [inside, outside] = [end(1), end(9, 50_000)].map((from) => frameOf({ from, to: end(2, 53) }, 'query'));
      expect(counted([ETH0, IN, inside], [ETH1, OUT, routed(outside)])).toEqual([1, 0]);
    }
  }
});

it("counts the host's own packet although it is like one that came in", () => {
  const [ping, echo] = [
    [1, 2],
    [2, 1],
  ].map(([a, b]) => udpFrame({ from: host6(a), to: host6(b) }, 'ping'));
  expect(counted([ETH0, IN, ping], [ETH0, OUT, routed(echo)])).toEqual([1, 1]);
  expect(counted([ETH0, IN, query], [ETH1, OUT, query, 4])).toEqual([1, 1]);
});

it("counts a container's frames although its veth pair was first seen with both ends here", () => {
  const veth = { ...ANY_INTERFACE, systemIndex: NEAR };
  const filter = new FirstSightings(() => [veth]);
  filter.follow([{ ...veth, up: false, mirrors: 'received' }]);
  const [packet] = packets([Buffer.concat([Buffer.alloc(14), query.subarray(12)])]);
  expect(filter.isFirst(packet, NEAR)).toBe(true);
});
