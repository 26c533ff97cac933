import { mix } from '../../base/tables/hash-index.ts';
import { type Transaction, UNKNOWN } from './transaction.ts';

const SLOT_BITS = 12;

function serverHash({ addresses, source }: Transaction): number {
  return mix(mix(mix(mix(mix(0, source), addresses[0]), addresses[1]), addresses[2]), addresses[3]) | 1;
}

/** The last round trip to each of a few thousand servers, for transactions that have no handshake of their own. */
export class RoundTrips {
  private readonly servers = new Int32Array(1 << SLOT_BITS);
  private readonly times = new Int32Array(1 << SLOT_BITS);

  note(transaction: Transaction, roundTrip: number): void {
    const hash = serverHash(transaction);
    this.servers[hash >>> (32 - SLOT_BITS)] = hash;
    this.times[hash >>> (32 - SLOT_BITS)] = roundTrip;
  }

  to(transaction: Transaction): number {
    const hash = serverHash(transaction);
    return this.servers[hash >>> (32 - SLOT_BITS)] === hash ? this.times[hash >>> (32 - SLOT_BITS)] : UNKNOWN;
  }
}
