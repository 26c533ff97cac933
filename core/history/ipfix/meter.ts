import type { Connection } from '../../analysis/connections/connection.ts';
import { EndReason, type FlowRecord } from './messages.ts';

/** In seconds. */
export interface Timeouts {
  /** A connection that goes on is reported this often. */
  readonly active: number;
  /** One that has been silent for this long is reported without waiting for that. */
  readonly idle: number;
}

export const DEFAULT_TIMEOUTS: Timeouts = { active: 60, idle: 15 };

interface Sent {
  packets: number;
  octets: number;
}

/** How far a connection has been reported. */
interface Account {
  /** Its packets at the last look, and the second of the look at which they had last grown. */
  packets: number;
  grewAt: number;
  /** The second since which there has been something to report. */
  waitingSince: number | undefined;
  /** The next record's frames came after this time. */
  after: number;
  reported: { readonly client: string; readonly ofClient: Sent; readonly ofServer: Sent } | undefined;
}

const clientOf = ({ client, clientPort }: Connection): string => `${client} ${clientPort}`;

/** Turns connections into records of one direction each, which add up to the connections' counts. */
export class Meter {
  private readonly accounts = new Map<Connection, Account>();
  private lastLook = 0;

  constructor(
    private readonly timeouts: Timeouts,
    private readonly emit: (flow: FlowRecord) => void,
  ) {}

  opened(connection: Connection): void {
    this.accounts.set(connection, { packets: 0, grewAt: 0, waitingSince: undefined, after: 0, reported: undefined });
  }

  ended(connection: Connection): void {
    const account = this.accounts.get(connection);
    this.accounts.delete(connection);
    if (account) this.report(connection, account, reasonFor(connection, EndReason.forced));
  }

  /** Reports those whose time has come. `second` never goes back, and `time` is the same moment by the calendar. */
  look(second: number, time: number): void {
    const { active, idle } = this.timeouts;
    for (const [connection, account] of this.accounts) {
      if (connection.packets !== account.packets) {
        account.packets = connection.packets;
        account.grewAt = second;
        account.waitingSince ??= this.lastLook;
      }
      if (account.waitingSince === undefined) account.after = time;
      else if (second - account.grewAt >= idle) this.report(connection, account, reasonFor(connection, EndReason.idle));
      else if (second - account.waitingSince >= active) this.report(connection, account, EndReason.active);
      if (!connection.isLive) this.ended(connection);
    }
    this.lastLook = second;
  }

  endAll(): void {
    for (const connection of this.accounts.keys()) this.ended(connection);
  }

  private report(connection: Connection, account: Account, reason: number): void {
    const { reported } = account;
    const client = connection.isLive || reported ? clientOf(connection) : '';
    const ofClient = { packets: connection.clientPackets, octets: connection.clientOctets };
    const ofServer = { packets: connection.serverPackets, octets: connection.serverOctets };
    const before = [reported?.ofClient, reported?.ofServer];
    // The ends may have changed roles since.
    if (reported?.client !== client) before.reverse();
    const end = Math.floor(connection.end);
    const start = Math.min(end, Math.floor(reported ? Math.max(connection.start, account.after) : connection.start));
    const ports = [Math.max(0, connection.clientPort), Math.max(0, connection.serverPort)];
    [ofClient, ofServer].forEach(({ packets, octets }, side) => {
      if (packets === (before[side]?.packets ?? 0)) return;
      this.emit({
        start,
        end,
        source: connection.address(side === 0 ? 'client' : 'server'),
        destination: connection.address(side === 0 ? 'server' : 'client'),
        sourcePort: ports[side],
        destinationPort: ports[1 - side],
        protocol: connection.ipProtocol,
        packets: packets - (before[side]?.packets ?? 0),
        octets: octets - (before[side]?.octets ?? 0),
        dscp: connection.dscp,
        vlan: connection.vlan,
        ifIndex: connection.source,
        reason,
        application: connection.application,
      });
    });
    account.reported = { client, ofClient, ofServer };
    account.waitingSince = undefined;
    account.after = end;
  }
}

const reasonFor = ({ state }: Connection, otherwise: number): number =>
  state === 'closed' || state === 'reset' || state === 'refused' ? EndReason.ended : otherwise;
