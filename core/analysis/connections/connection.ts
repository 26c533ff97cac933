import { formatAddress } from '../../base/text/addresses.ts';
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

/** One TCP connection, UDP exchange or other IP conversation, by its innermost addresses. A record is never reused. */
export abstract class Connection {
  /** Counts from 1 in the order of opening. */
  abstract readonly serial: number;
  /** The ifIndex of its data source. */
  abstract readonly source: number;
  /** False once no more frames can count for it. */
  isLive = true;

  /** What each end sent. Octets are those of the whole captured frame. */
  clientPackets = 0;
  clientOctets = 0;
  serverPackets = 0;
  serverOctets = 0;

  ipVersion = 0;
  ipProtocol = 0;
  /** `ABSENT` where the transport has none. */
  clientPort = 0;
  serverPort = 0;
  /** Of its first frame. 0 without a tag. */
  vlan = 0;
  dscp = 0;
  /** Its two directions are tagged differently. */
  spansVlans = false;
  /** An index into `TUNNEL_NAMES`, and 0 outside tunnels. */
  tunnel = 0;

  /** The server's name, printable and in lower case. */
  site: string | undefined = undefined;
  siteSource: SiteSource | undefined = undefined;
  /** For this machine's own connections. It may be found a moment after the start. */
  program: Program | undefined = undefined;
  /** In microseconds, from TCP's or QUIC's handshake. */
  roundTrip: number | undefined = undefined;
  troubles = NO_TROUBLES;
  /** The history's own. */
  kept: unknown = undefined;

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
  /** The octets of one end's address. */
  abstract address(end: 'client' | 'server'): Uint8Array;
  /** Bits a second, both ways, in the last `RATE_SECONDS` before `now`, which is in whole seconds of the probe's clock. */
  abstract rateAt(now: number): number;

  private clientText: string | undefined = undefined;
  private serverText: string | undefined = undefined;

  get client(): string {
    return (this.clientText ??= formatAddress(this.address('client')));
  }

  get server(): string {
    return (this.serverText ??= formatAddress(this.address('server')));
  }

  get transport(): string {
    return TRANSPORTS.get(this.ipProtocol) ?? `ip/${this.ipProtocol}`;
  }

  get packets(): number {
    return this.clientPackets + this.serverPackets;
  }

  get octets(): number {
    return this.clientOctets + this.serverOctets;
  }

  /** For when the first guess at the roles proves wrong. */
  protected swapEnds(): void {
    [this.clientPackets, this.serverPackets] = [this.serverPackets, this.clientPackets];
    [this.clientOctets, this.serverOctets] = [this.serverOctets, this.clientOctets];
    [this.clientPort, this.serverPort] = [this.serverPort, this.clientPort];
    this.clientText = this.serverText = undefined;
  }
}
