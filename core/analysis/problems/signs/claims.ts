import { formatAddress } from '../../../base/text/addresses.ts';
import { type Frame, vlanOf } from '../../../decode/frame.ts';
import { BODY } from '../../../protocols/icmp/message.ts';
import { ARP_HEADER } from '../../../protocols/link/arp.ts';
import { type Notes, timeOf } from '../notes.ts';
import { macAt, macText, sourceMacOf } from './macs.ts';
import { FAILURE_SECONDS } from './openings.ts';

const MOST_ADDRESSES = 16_384;
/** In milliseconds. An address may move to another machine, but not so soon after its owner spoke, nor back again. */
const AT_ONCE = 2000;
const AND_BACK = 300_000;
const NOTED_EVERY = 1000;
const NEIGHBOUR_ADVERTISEMENT = 136;
const MAC = 6;
const { 'src.hw_mac': SENDER_MAC, 'src.proto_ipv4': SENDER } = ARP_HEADER;

interface Claim {
  mac: number;
  at: number;
  formerMac: number;
  formerAt: number;
  notedAt: number;
}

/** Notes an IP address that two MAC addresses claim, in ARP or in neighbour discovery. */
export class Claims {
  private readonly claims = new Map<number | string, Claim>();

  constructor(private readonly notes: Notes) {}

  seeArp(frame: Frame): void {
    const { networkOffset: at, packet } = frame;
    const { bytes, view } = packet;
    if (at < 0 || at + ARP_HEADER.octets > frame.end) return;
    if (ARP_HEADER['hw.size'].in(bytes, at) !== MAC || ARP_HEADER['proto.size'].in(bytes, at) !== SENDER.size) return;
    const address = view.getInt32(at + SENDER.offset);
    const mac = macAt(view, at + SENDER_MAC.offset);
    // Outside VLANs this is a small integer, which a map finds soonest.
    const key = (vlanOf(frame) - 1) * 2 ** 32 + address;
    if (address !== 0) this.claim(frame, key, mac, at + SENDER.offset, SENDER.size);
  }

  seeIcmpV6(frame: Frame): void {
    const { bytes } = frame.packet;
    const at = frame.transportOffset + BODY;
    if (!frame.hasMacs || at + 16 > frame.end || bytes[frame.transportOffset] !== NEIGHBOUR_ADVERTISEMENT) return;
    this.claim(frame, `${vlanOf(frame)} ${bytes.subarray(at, at + 16).join()}`, sourceMacOf(frame), at, 16);
  }

  private claim(frame: Frame, key: number | string, mac: number, at: number, size: number): void {
    const time = timeOf(frame);
    const known = this.claims.get(key);
    if (known === undefined) {
      if (this.claims.size === MOST_ADDRESSES) this.claims.clear();
      return void this.claims.set(key, { mac, at: time, formerMac: mac, formerAt: -Infinity, notedAt: -Infinity });
    }
    if (known.mac !== mac) {
      const isBack = mac === known.formerMac && Math.abs(time - known.formerAt) < AND_BACK;
      const isDue = Math.abs(time - known.notedAt) >= NOTED_EVERY;
      if (isDue && (isBack || Math.abs(time - known.at) < AT_ONCE)) {
        known.notedAt = time;
        const address = frame.packet.bytes.subarray(at, at + size);
        const about = { server: formatAddress(address), name: this.notes.nameOf(address) };
        for (const one of [known.mac, mac])
          this.notes.note('address-claimed', Math.min(known.at, time), time, about, {
            client: macText(one),
            seconds: FAILURE_SECONDS,
          });
      }
      known.formerMac = known.mac;
      known.formerAt = known.at;
      known.mac = mac;
    }
    known.at = time;
  }
}
