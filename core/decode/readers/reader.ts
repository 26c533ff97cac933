import type { Dialogue, Reader } from '../../analysis/transactions/tcp/dialogue.ts';

/** How a protocol's messages are found in a TCP stream. */
export interface Reading {
  readonly create: (dialogue: Dialogue) => Reader;
}
