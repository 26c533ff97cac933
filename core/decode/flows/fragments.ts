import { CounterTable, NONE } from '../../base/tables/counter-table.ts';
import { ABSENT, Fragment, type Frame } from '../frame.ts';

const MAX_DATAGRAMS = 8192;
/** Seconds. Hosts give up on reassembly after about as long. */
const LIFETIME = 60;
const SOURCE_PORT = 0;
const DESTINATION_PORT = 1;
const PROTOCOL = 2;

/** Lends the ports of a datagram's first fragment to its later ones, so that they count under the same application. */
export class Fragments {
  private readonly datagrams = new CounterTable({ keyWords: 10, counters: 3 }, MAX_DATAGRAMS);

  follow(frame: Frame, now: number): void {
    const { datagrams } = this;
    datagrams.key.set(frame.addresses);
    datagrams.key[8] = frame.fragmentId;
    // In IPv6, more extension headers may hide the protocol from later fragments.
    datagrams.key[9] = frame.ipVersion === 4 ? frame.ipProtocol : ABSENT;
    if (frame.fragment === Fragment.first) {
      const slot = datagrams.touch(now, now);
      datagrams.set(slot, SOURCE_PORT, frame.sourcePort);
      datagrams.set(slot, DESTINATION_PORT, frame.destinationPort);
      datagrams.set(slot, PROTOCOL, frame.ipProtocol);
      return;
    }
    const slot = datagrams.find();
    if (slot === NONE || now - datagrams.changed(slot) > LIFETIME) return;
    frame.sourcePort = datagrams.counter(slot, SOURCE_PORT) | 0;
    frame.destinationPort = datagrams.counter(slot, DESTINATION_PORT) | 0;
    frame.ipProtocol = datagrams.counter(slot, PROTOCOL) | 0;
  }
}
