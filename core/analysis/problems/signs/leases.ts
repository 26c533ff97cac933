import { formatIpv4 } from '../../../base/text/addresses.ts';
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

/** For which transaction, from which server, and of what. */
interface Offer {
  readonly id: number;
  readonly server: string;
  readonly address: number;
  readonly time: number;
}

interface Asker {
  /** When it sent each discover that is not yet known to be answered. */
  discovers: number[];
  lastAt: number;
  firstOffer: Offer | undefined;
}

/** Follows DHCP by the client's MAC address. A switch may hide an offer, so a client that goes on has had one. */
export class Leases {
  private readonly askers = new Map<number, Asker>();

  constructor(private readonly notes: Notes) {}

  see(frame: Frame): void {
    const { payloadOffset: start, payloadEnd: end } = frame;
    const { view } = frame.packet;
    if (start === ABSENT || !hasOptions(view, start, end)) return;
    const type = typeOf(view, start, end);
    const time = timeOf(frame);
    const mac = macAt(view, start + DHCP['hw.mac_addr'].offset);
    let asker = this.askers.get(mac);
    if (asker === undefined) {
      if (this.askers.size === MOST_WAITING) return;
      this.askers.set(mac, (asker = { discovers: [], lastAt: time, firstOffer: undefined }));
    }
    const { discovers } = asker;
    // A relay passes the same discover on at once.
    const isCopy = discovers.length > 0 && time - discovers[discovers.length - 1] < 50;
    if (type !== Type.discover) discovers.length = 0;
    else if (!isCopy && discovers.length < MOST_DISCOVERS) discovers.push(time);
    asker.lastAt = time;
    if (type === Type.offer) this.seeOffer(frame, mac, asker);
  }

  tick(now: number, isLast: boolean): void {
    const due = now - (isLast ? LAST_OFFER_TIME : OFFER_TIME);
    this.askers.forEach((asker, mac) => {
      if (asker.discovers.length > 0) this.noteUnanswered(mac, asker, due);
      if (now - asker.lastAt > OFFER_TIME) this.askers.delete(mac);
    });
  }

  private seeOffer(frame: Frame, mac: number, asker: Asker): void {
    const { payloadOffset: start, payloadEnd: end } = frame;
    const { view } = frame.packet;
    const named = findOption(view, start, end, Option.serverId, 4);
    const offer = {
      id: view.getInt32(start + DHCP.id.offset),
      server: named === ABSENT ? addressAt(frame, 0) : formatIpv4(view.getInt32(named)),
      address: view.getInt32(start + DHCP['ip.your'].offset),
      time: asker.lastAt,
    };
    const earlier = asker.firstOffer;
    if (earlier?.id !== offer.id) return void (asker.firstOffer = offer);
    if (earlier.server === offer.server) return;
    for (const { server, address } of [earlier, offer]) {
      const about = { server, client: macText(mac), example: formatIpv4(address), seconds: RETRY_SECONDS };
      this.notes.note('dhcp-rival', earlier.time, offer.time, about);
    }
  }

  private noteUnanswered(mac: number, asker: Asker, due: number): void {
    for (const time of asker.discovers)
      if (time <= due) this.notes.note('dhcp-silent', time, time, { client: macText(mac), seconds: RETRY_SECONDS });
    asker.discovers = asker.discovers.filter((time) => time > due);
  }
}
