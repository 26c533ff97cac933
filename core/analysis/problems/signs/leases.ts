import { formatAddress } from '../../../base/text/addresses.ts';
import { ABSENT, type Frame } from '../../../decode/frame.ts';
import { DHCP, findOption, hasOptions, Option, Type, typeOf } from '../../../protocols/dhcp/message.ts';
import { addressAt, MOST_WAITING, type Notes, timeOf } from '../notes.ts';
import { macAt, macText } from './macs.ts';

/** In milliseconds: how long an offer may take, and how long it may have taken when the input ends. */
const OFFER_TIME = 10_000;
const LAST_OFFER_TIME = 1000;
/** A client repeats its request after about this many seconds. */
const RETRY_SECONDS = 4;
const MOST_DISCOVERS = 16;

interface Asker {
  /** When it sent each discover that is not yet known to be answered. */
  discovers: number[];
  lastAt: number;
  /** The first offer: for which transaction, from which server, and of what. */
  offer?: { readonly id: number; readonly server: string; readonly address: string; readonly time: number };
}

/** Follows DHCP by the client's MAC address. A switch may hide an offer, so a client that goes on has had one. */
export class Leases {
  private readonly askers = new Map<string, Asker>();

  constructor(private readonly notes: Notes) {}

  see(frame: Frame): void {
    const { payloadOffset: start, payloadEnd: end } = frame;
    const { view, bytes } = frame.packet;
    if (start === ABSENT || !hasOptions(view, start, end)) return;
    const text = (at: number, length: number): string => formatAddress(bytes.subarray(at, at + length));
    const [type, time] = [typeOf(view, start, end), timeOf(frame)];
    const client = macText(macAt(view, start + DHCP['hw.mac_addr'].offset));
    const asker = this.askers.get(client) ?? { discovers: [], lastAt: -Infinity };
    if (this.askers.size < MOST_WAITING) this.askers.set(client, asker);
    // A relay passes the same discover on at once.
    const isCopy = time - (asker.discovers.at(-1) ?? -Infinity) < 50;
    if (type !== Type.discover) asker.discovers = [];
    else if (!isCopy && asker.discovers.length < MOST_DISCOVERS) asker.discovers.push(time);
    asker.lastAt = time;
    if (type !== Type.offer) return;

    const named = findOption(view, start, end, Option.serverId, 4);
    const server = named === ABSENT ? addressAt(frame, 0) : text(named, 4);
    const offer = {
      id: view.getInt32(start + DHCP.id.offset),
      server,
      address: text(start + DHCP['ip.your'].offset, 4),
      time,
    };
    const earlier = asker.offer;
    if (earlier?.id !== offer.id) asker.offer = offer;
    else if (earlier.server !== server)
      for (const { server, address } of [earlier, offer])
        this.notes.note('dhcp-rival', earlier.time, time, { server, client, example: address, seconds: RETRY_SECONDS });
  }

  tick(now: number, isLast: boolean): void {
    for (const [client, asker] of this.askers) {
      const due = now - (isLast ? LAST_OFFER_TIME : OFFER_TIME);
      for (const time of asker.discovers)
        if (time <= due) this.notes.note('dhcp-silent', time, time, { client, seconds: RETRY_SECONDS });
      if (asker.discovers.length > 0) asker.discovers = asker.discovers.filter((time) => time > due);
      if (now - asker.lastAt > OFFER_TIME) this.askers.delete(client);
    }
  }
}
