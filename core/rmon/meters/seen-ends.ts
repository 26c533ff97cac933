import type { Transaction } from '../../analysis/transactions/transaction.ts';
import type { Frame } from '../../decode/frame.ts';

const SLOT_BITS = 16;
const GOLDEN_RATIO = 0x9e3779b1;

function hashOfEnd(words: ArrayLike<number>, first: number, count: number, port: number): number {
  let hash = Math.imul(port, GOLDEN_RATIO);
  for (let i = first; i < first + count; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], GOLDEN_RATIO);
  return hash ^ (hash >>> 15);
}

/** The same in both directions, and never 0. */
function hashOf({ addresses, ipVersion }: Frame | Transaction, firstPort: number, secondPort: number): number {
  const count = ipVersion === 4 ? 1 : 4;
  return (hashOfEnd(addresses, 0, count, firstPort) + hashOfEnd(addresses, 4, count, secondPort)) | 1;
}

/** Tells whether a transaction's frames were among some others, in fixed room: a newer pair of ends may push one out. */
export class SeenEnds {
  private readonly hashes = new Int32Array(1 << SLOT_BITS);

  add(frame: Frame): void {
    const hash = hashOf(frame, frame.sourcePort, frame.destinationPort);
    this.hashes[hash >>> (32 - SLOT_BITS)] = hash;
  }

  has(transaction: Transaction): boolean {
    const hash = hashOf(transaction, transaction.serverPort, transaction.clientPort);
    return this.hashes[hash >>> (32 - SLOT_BITS)] === hash;
  }
}
