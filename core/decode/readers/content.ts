/** One of the first payloads of a connection. The same object is refilled for each. */
export class Payload {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** The captured octets are `bytes[start .. end)`, of which there is at least one. */
  start = 0;
  end = 0;
  /** On the wire. */
  length = 0;
  isTcp = false;
  /** A guess where the connection's start was not seen. */
  fromClient = true;
  clientPort = 0;
  serverPort = 0;
  /** How many payloads went the same way before it. */
  ordinal = 0;
  /** For a signature: 32 bits that it keeps for this connection, and 0 until it writes them. */
  scratch = 0;
  /** For a site reader: whatever it keeps for this connection. It must stay under about 16 KiB. */
  kept: unknown = undefined;
}

/** A second `maybe` in a connection counts as `yes`. After `no`, the next payloads are still tried. */
export const Match = { no: 0, maybe: 1, yes: 2 } as const;

export interface Signature {
  readonly transport: 'tcp' | 'udp' | 'both';
  /** Returns a `Match`. TCP payloads come in order and once each. */
  readonly test: (payload: Payload) => number;
  /** While its scratch is 0, it has nothing to say or keep of a payload that starts with another octet. */
  readonly firstOctets?: readonly number[];
}

export const NEEDS_MORE = Symbol('needs more');

/** Gets the client's payloads from the one that matched: each datagram, or over TCP all its octets so far as one. */
export interface SiteReader {
  readonly source: 'tls' | 'quic' | 'http';
  /** The name as it was sent, with or without a port; undefined if there is none. */
  readonly read: (payload: Payload) => string | undefined | typeof NEEDS_MORE;
}
