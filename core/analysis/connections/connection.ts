import type { Program } from '../../capture/host/programs/socket.ts';
import { IP_PROTOCOLS } from '../../decode/directory/lower-layers.ts';
import type { SiteReader } from '../../decode/readers/content.ts';

/** Whole seconds over which the current rate is taken. */
export const RATE_SECONDS = 2;
const TRANSPORTS = new Map(IP_PROTOCOLS.map(([name, number]) => [number, name]));

/** `opening` waits for the end of TCP's handshake, and `closing` for the second FIN. Only TCP closes or is reset. */
export type State = 'opening' | 'unanswered' | 'open' | 'closing' | 'closed' | 'reset' | 'refused';
export type SiteSource = SiteReader['source'] | 'dns';

/** Of TCP segments, both ways together. */
export class Troubles {
  retransmissions = 0;
  outOfOrder = 0;
  /** Times that data came with a gap before it. */
  missing = 0;
  duplicateAcks = 0;
  fullWindows = 0;
  resets = 0;
}

export const NO_TROUBLES: Readonly<Troubles> = new Troubles();

export interface Tally {
  connections: number;
  packets: number;
  octets: number;
}

/** One TCP connection, UDP exchange or other IP conversation, by its innermost addresses. */
export abstract class Connection {
  /** Counts from 1 in the order of opening. */
  abstract readonly serial: number;
  /** The ifIndex of its data source. */
  abstract readonly source: number;
  /** False once no more frames can count for it. */
  abstract readonly isLive: boolean;

  /** What each end sent. Octets are those of the whole captured frame. */
  abstract readonly clientPackets: number;
  abstract readonly clientOctets: number;
  abstract readonly serverPackets: number;
  abstract readonly serverOctets: number;

  abstract readonly ipVersion: number;
  abstract readonly ipProtocol: number;
  /** `ABSENT` where the transport has none. */
  abstract readonly clientPort: number;
  abstract readonly serverPort: number;
  /** Of its first frame. 0 without a tag. */
  abstract readonly vlan: number;
  abstract readonly dscp: number;
  /** Its two directions are tagged differently. */
  abstract readonly spansVlans: boolean;
  /** An index into `TUNNEL_NAMES`, and 0 outside tunnels. */
  abstract readonly tunnel: number;

  /** The server's name, printable and in lower case. */
  abstract readonly site: string | undefined;
  abstract readonly siteSource: SiteSource | undefined;
  /** For this machine's own connections. It may be found a moment after the start. */
  abstract program: Program | undefined;
  /** In microseconds, from TCP's or QUIC's handshake. */
  abstract readonly roundTrip: number | undefined;
  abstract readonly troubles: Readonly<Troubles>;
  /** The history's own. */
  abstract kept: unknown;

  abstract get client(): string;
  abstract get server(): string;
  /** Of the first and the latest frame, in milliseconds since 1970. */
  abstract get start(): number;
  abstract get end(): number;
  abstract get state(): State;
  /** What the content is, by Wireshark's filter name. */
  abstract get protocol(): string | undefined;
  /** The name for people: `https`, `wireguard`, `tcp/7777`. */
  abstract get application(): string;
  /** The application was taken from the port alone. */
  abstract get isGuess(): boolean;
  /** Whoever will look at it after it has ended says so first. See `Connections.reusesEnded`. */
  abstract hold(): void;
  /** The octets of one end's address. */
  abstract address(end: 'client' | 'server'): Uint8Array;
  /** Bits a second, both ways, in the last `RATE_SECONDS` before `now`, which is in whole seconds of the probe's clock. */
  abstract rateAt(now: number): number;

  get transport(): string {
    return TRANSPORTS.get(this.ipProtocol) ?? `ip/${this.ipProtocol}`;
  }

  get packets(): number {
    return this.clientPackets + this.serverPackets;
  }

  get octets(): number {
    return this.clientOctets + this.serverOctets;
  }
}
