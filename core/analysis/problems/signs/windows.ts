import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import type { Stream } from '../../../decode/stream/stream.ts';
import type { Connection } from '../../connections/connection.ts';
import { MOST_WAITING, type Notes, timeOf } from '../notes.ts';

/** In milliseconds. Shorter waits are summed until they make this much. */
const WORTH_A_NOTE = 100;

interface Wait {
  readonly stream: Stream;
  readonly receiver: 'client' | 'server';
  /** Since when the window has been shut, and how much of the present wait has been noted for that. */
  shutAt: number | undefined;
  noted: number;
  unnoted: number;
}

/** Times senders that wait because their receiver has no room. */
export class Windows {
  private readonly waits = new Map<Connection, Wait>();

  constructor(private readonly notes: Notes) {}

  /** Takes a segment that fills or shuts a window, or data that has waited for one. */
  see(frame: Frame, flow: Flow, connection: Connection, fromClient: boolean): void {
    const { fullFor } = flow.segment;
    const isShutting = fullFor === 0 && flow.stream(!flow.fromClient).window === 0;
    const receiver = isShutting === fromClient ? 'client' : 'server';
    let wait = this.waits.get(connection);
    if (wait?.receiver !== receiver) {
      if (this.waits.size >= MOST_WAITING || (fullFor === 0 && !isShutting && frame.payloadLength === 0)) return;
      wait = { stream: flow.stream(flow.fromClient !== isShutting), receiver, shutAt: undefined, noted: 0, unnoted: 0 };
      connection.hold();
      this.waits.set(connection, wait);
    }
    const time = timeOf(frame);
    wait.unnoted += Math.max(0, fullFor / 1000 - wait.noted);
    if (fullFor > 0) wait.noted = 0;
    wait.shutAt = fullFor > 0 ? time : (wait.shutAt ?? time);
    if (wait.unnoted >= WORTH_A_NOTE) this.note(connection, wait, time);
  }

  /** A window that stays shut is followed by no data that would tell for how long. */
  tick(now: number): void {
    for (const [connection, wait] of this.waits) {
      const isOpen = connection.isLive && connection.state === 'open';
      if (!isOpen) this.waits.delete(connection);
      if (!isOpen || wait.shutAt === undefined || wait.stream.window !== 0) continue;
      // Its sender's probes show that it still waits.
      const until = Math.min(now, connection.end + Math.max(1000, connection.end - connection.start));
      const waited = Math.max(0, until - wait.shutAt);
      wait.shutAt += waited;
      wait.noted += waited;
      wait.unnoted += waited;
      if (wait.unnoted >= WORTH_A_NOTE) this.note(connection, wait, until);
    }
  }

  private note(connection: Connection, wait: Wait, time: number): void {
    const { unnoted, receiver } = wait;
    this.notes.note('no-room', time - unnoted, time, this.notes.endsOf(connection), {
      detail: receiver,
      seconds: unnoted / 1000,
    });
    wait.unnoted = 0;
  }
}
