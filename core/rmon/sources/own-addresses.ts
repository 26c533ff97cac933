import { Direction } from '../../capture/packet.ts';
import type { Traffic } from './traffic.ts';
import type { Link } from './link.ts';
import { parseAddress } from '../../base/text/addresses.ts';

/**
 * Tells what a live interface sent. Where the system doesn't say, that is what has the interface's MAC address, or on a
 * link that has none one of its IP addresses.
 */
export class OwnAddresses {
  private readonly macHigh: number;
  private readonly macLow: number;
  private readonly ips: Int32Array[];

  constructor({ mac, addresses }: Link) {
    this.macHigh = mac.some((octet) => octet !== 0) ? (mac[0] << 8) | mac[1] : -1;
    this.macLow = (mac[2] << 24) | (mac[3] << 16) | (mac[4] << 8) | mac[5];
    this.ips = addresses.map(({ address }) => {
      const octets = Buffer.alloc(16);
      octets.set(parseAddress(address) ?? []);
      return Int32Array.from([0, 4, 8, 12], (at) => octets.readInt32BE(at));
    });
  }

  sent(traffic: Traffic): boolean {
    if (traffic.direction !== Direction.unknown) return traffic.direction === Direction.outbound;
    if (traffic.hasMacs) return traffic.sourceMacHigh === this.macHigh && traffic.sourceMacLow === this.macLow;
    if (traffic.sentByHost || traffic.ipVersion === 0) return traffic.sentByHost;
    for (let i = 0; i < this.ips.length; i++) {
      const ip = this.ips[i];
      if (
        ip[0] === traffic.source0 &&
        ip[1] === traffic.source1 &&
        ip[2] === traffic.source2 &&
        ip[3] === traffic.source3
      )
        return true;
    }
    return false;
  }
}
