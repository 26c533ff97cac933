import { nameIn } from '../../../decode/fields/meanings.ts';
import type { Flow } from '../../../decode/flows/flow.ts';
import { type Frame, TcpFlag } from '../../../decode/frame.ts';
import { Mark } from '../../../decode/stream/segment.ts';
import { TLS } from '../../../protocols/tls/index.ts';
import { ENCRYPTED_ALERT, fatalAlertIn } from '../../../protocols/tls/alert.ts';
import { ALERTS } from '../../../protocols/tls/message.ts';
import type { Connection } from '../../connections/connection.ts';
import { Counted, MOST_WAITING, type Notes, timeOf } from '../notes.ts';
import type { Sign, Sums } from '../symptom.ts';
import { keyOf } from '../tallies.ts';

/** In milliseconds. */
const LONG_ROUND_TRIP = 250;
const GIVEN_UP_AFTER = 3000;
/** What a failure is reckoned to cost its client, in seconds. */
export const FAILURE_SECONDS = 1;

/** Follows TCP's and TLS's handshakes. Each method takes a frame before its connection has counted it. */
export class Openings {
  /** Connections whose SYN has been repeated, or which have been noted as unanswered. */
  private readonly repeated = new Set<Connection>();
  private readonly noted = new WeakMap<Connection, Sums & { end: number }>();

  constructor(private readonly notes: Notes) {}

  synchronize(frame: Frame, flow: Flow, connection: Connection): void {
    if ((frame.tcpFlags & TcpFlag.ack) !== 0) {
      if (connection.clientPackets > 1) this.takeBack(connection);
      if (connection.clientPackets === 1 && connection.serverPackets === 0) this.time(frame, 0, connection, 'server');
    } else if (flow.packets === 1) {
      this.notes.tallies.add(keyOf(frame.addresses, 4, Counted.attempts + frame.destinationPort), 1);
    } else if ((flow.segment.marks & Mark.retransmitted) !== 0 && this.repeated.size < MOST_WAITING) {
      connection.hold();
      if (!this.noted.has(connection)) this.repeated.add(connection);
      this.notes.suspect('attempts', frame, 4, frame.destinationPort, timeOf(frame));
    }
  }

  /** Takes a connection's third frame. */
  complete(frame: Frame, flow: Flow, connection: Connection): void {
    if (flow.fromClient && connection.serverPackets === 1 && connection.state === 'opening')
      this.time(frame, 4, connection, 'client');
  }

  /** Takes the server's FIN or RST. */
  turnAway(frame: Frame, flow: Flow, connection: Connection): void {
    const { state } = connection;
    const isReset = (frame.tcpFlags & TcpFlag.rst) !== 0;
    if (state === 'opening' && connection.serverPackets === 0) {
      if (isReset && connection.clientPackets > 0) this.fail('refused', frame, 0, connection, '');
    } else if (state === 'open' && connection.protocol === TLS.name) {
      const { opened, first, highest } = flow.stream(false);
      if (opened && highest === first) this.fail('tls-failed', frame, 0, connection, isReset ? 'reset' : 'closed');
    }
  }

  /** Takes short data, which may be an alert. */
  alert(frame: Frame, flow: Flow, connection: Connection): void {
    const alert = fatalAlertIn(frame.packet.bytes, frame.payloadOffset, frame.payloadEnd);
    if (alert === undefined || connection.protocol !== TLS.name) return;
    const reason = alert === ENCRYPTED_ALERT ? 'an encrypted alert' : `"${nameIn(ALERTS, alert, 'alert')}"`;
    const sender = flow.fromClient ? 'client' : 'server';
    this.fail('tls-failed', frame, flow.fromClient ? 4 : 0, connection, `${sender} ${reason}`);
  }

  /** A SYN that was never repeated shows as unanswered only when its connection ends. */
  ended(connection: Connection, now: number): void {
    if (this.repeated.delete(connection) || now - connection.end >= GIVEN_UP_AFTER) this.giveUp(connection, now);
  }

  tick(now: number): void {
    for (const connection of this.repeated) {
      if (connection.serverPackets === 0 && now - connection.end < GIVEN_UP_AFTER) continue;
      this.repeated.delete(connection);
      this.giveUp(connection, now);
    }
  }

  private giveUp(connection: Connection, now: number): void {
    const { start, end, clientPackets, serverPackets, state } = connection;
    if (serverPackets > 0 || (state !== 'opening' && state !== 'unanswered') || this.noted.has(connection)) return;
    const seconds = Math.max(FAILURE_SECONDS, Math.min(now - start, end - start + GIVEN_UP_AFTER) / 1000);
    const about = { count: 1, seconds, value: clientPackets, end };
    this.notes.note('no-handshake', start, end, this.notes.endsOf(connection), about);
    if (connection.isLive) this.noted.set(connection, about);
  }

  /** It was answered after all. */
  private takeBack(connection: Connection): void {
    const about = this.noted.get(connection);
    if (about === undefined) return;
    this.noted.delete(connection);
    const { end, seconds, value } = about;
    this.notes.note('no-handshake', connection.start, end, this.notes.endsOf(connection), {
      count: -1,
      seconds: -seconds,
      value: -value,
    });
  }

  /** The frame answers the connection's previous one. The server's address starts at word `at`. */
  private time(frame: Frame, at: number, connection: Connection, detail: 'client' | 'server'): void {
    const time = timeOf(frame);
    const seconds = (time - connection.end) / 1000;
    if (seconds < LONG_ROUND_TRIP / 1000 || seconds > GIVEN_UP_AFTER / 1000) return;
    this.notes.note('far', connection.start, time, this.notes.endsOf(connection), {
      detail,
      seconds,
      value: seconds,
    });
    this.notes.suspect('attempts', frame, at, connection.serverPort, time);
  }

  private fail(sign: Sign, frame: Frame, at: number, connection: Connection, detail: string): void {
    const time = timeOf(frame);
    this.notes.note(sign, connection.start, time, this.notes.endsOf(connection), {
      detail,
      seconds: FAILURE_SECONDS,
    });
    this.notes.suspect('attempts', frame, at, connection.serverPort, time);
  }
}
