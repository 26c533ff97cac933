import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PacketSocket } from './packet-socket.ts';
import type { BackendName, HelperMessage } from './protocol.ts';

export const STDOUT = 1;
export const STDERR = 2;
/** How much the helper gathers before it writes. */
export const OUTPUT_BUFFER_LENGTH = 256 * 1024;
/** The longest that a frame waits for others to fill a buffer. */
export const LATENCY_MS = 50;
/** Holds about 400,000 of the smallest frames while the probe is busy. */
export const KERNEL_BUFFER_LENGTH = 64 * 1024 * 1024;
export const REATTACH_MS = 100;

/** An open interface. Its writes to stdout block, so a slow reader leaves frames to the kernel, which counts drops. */
export interface Backend {
  readonly name: BackendName;
  readonly promiscuous: boolean;
  /** Writes the frames until the interface fails. `busy` is called now and then if the event loop can't turn. */
  run(busy: () => void): Promise<void>;
  /** Frames that the kernel has dropped since the last call. */
  takeDrops(): number;
  send(frame: Buffer): boolean;
}

/** Ends at once. An orderly exit would wait for the thread that is waiting for frames. */
export function quit(): never {
  process.kill(process.pid, 'SIGTERM');
  return process.exit(0);
}

export function writeAll(fd: number, bytes: Buffer): void {
  try {
    for (let at = 0; at < bytes.length;) at += writeSync(fd, bytes, at);
  } catch {
    quit();
  }
}

export const tell = (message: HelperMessage): void => writeAll(STDERR, Buffer.from(`${JSON.stringify(message)}\n`));

/** Waits for a new interface of the name of one that has gone. */
export async function reattach(socket: PacketSocket, promiscuous: boolean): Promise<void> {
  tell({ kind: 'detached' });
  do await sleep(REATTACH_MS);
  while (!socket.attach());
  if (promiscuous) socket.makePromiscuous();
  tell({ kind: 'attached' });
}
