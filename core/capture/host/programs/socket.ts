import { formatAddress } from '../../../base/text/addresses.ts';

export interface Program {
  /** A process chooses its own name, so this is text from outside. */
  readonly name: string;
  /** A process that holds the socket. Undefined if the port is shared by several processes of this name. */
  readonly pid?: number;
  /** A number or a SID where only a directory server has the name. */
  readonly user?: string;
}

export type Transport = 'tcp' | 'udp';

export interface End {
  /** RFC 5952 text. */
  readonly address: string;
  readonly port: number;
}

export interface Socket {
  readonly transport: Transport;
  readonly local: End;
  /** Undefined unless it is connected. Windows never tells for UDP. */
  readonly remote?: End;
  /** Whether a socket on `::` takes IPv4 too. Undefined where the system doesn't tell. */
  readonly takesIpv4?: boolean;
  /** What the system finds its process by: an inode or a process id. 0 while no process has it. */
  readonly holder: number;
  /** Our rights won't show whose it is, or whether it is the only one on its port. */
  readonly isHidden?: boolean;
}

/** Local ports. */
export type Ports = Readonly<Record<Transport, ReadonlySet<number>>>;

/** Long work awaits `breathe` between its steps, so that frames get their turn. */
export interface Pace {
  /** Milliseconds of work so far. */
  readonly spent: number;
  breathe(): Promise<void>;
}

/** What one operating system tells of its sockets. */
export interface SocketSystem {
  /** Those on these ports, without TCP's listeners. */
  sockets(ports: Ports, pace: Pace): Promise<Socket[]>;
  /** By holder. One that is left out may be found at another try. */
  programs(holders: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>>;
}

/** An IPv4 address that an IPv6 socket holds reads as it does on the wire. */
export const endOf = (octets: Uint8Array, port: number): End => ({
  address: formatAddress(octets).replace(/^::ffff:(?=\d+\.)/, ''),
  port,
});
