import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import { acknowledgementOf } from '../../../decode/stream/tcp.ts';
import type { ConnectionRecord } from '../../connections/record.ts';
import { Counted, NO_ADDRESS, type Notes, timeOf } from '../notes.ts';
import type { Total } from '../symptom.ts';
import { keyOf } from '../tallies.ts';

/** No sender goes on for this many frames without an acknowledgement. */
const LONGEST_MONOLOGUE = 2000;
/** A capture may start with a few acknowledgements, before the data that follows them. */
const FEWEST_FRAMES = 3;

/** What is wrong with the capture rather than with the network. */
export class CaptureFaults {
  // Since the last tick.
  segments = 0;
  connections = 0;
  copies = 0;
  missed = 0;

  constructor(private readonly notes: Notes) {}

  /** Takes an acknowledgement of a connection whose other side has not been seen. */
  seeLone(frame: Frame, flow: Flow, connection: ConnectionRecord): void {
    const first = connection.lone;
    const acknowledged = acknowledgementOf(frame);
    if (first === undefined) connection.lone = acknowledged;
    if (first === undefined || first === 'noted' || flow.packets < FEWEST_FRAMES) return;
    if (acknowledged === first && !flow.stream(flow.fromClient).opened && flow.packets < LONGEST_MONOLOGUE) return;
    connection.lone = 'noted';
    const time = timeOf(frame);
    this.notes.note('one-way', connection.start, time, this.notes.endsOf(connection), { port: 0 });
    this.notes.suspectSource('connections', time);
  }

  /** For the time since the last tick, in which the capture had and lost so many frames. */
  tick(start: number, end: number, frames: number, drops: number): void {
    const { notes } = this;
    const count = (total: Total, more: number): void =>
      notes.tallies.add(keyOf(NO_ADDRESS, 0, Counted[total]), more | 0);
    count('frames', frames);
    count('segments', this.segments);
    count('connections', this.connections);
    for (const [sign, faults, total] of [
      ['dropped', drops, 'frames'],
      ['duplicated', this.copies, 'segments'],
      ['missed', this.missed, 'segments'],
    ] as const) {
      if (faults === 0) continue;
      notes.note(sign, start, end, { count: faults });
      notes.suspectSource(total, end);
    }
    this.segments = this.connections = this.copies = this.missed = 0;
  }
}
