import type { Verbs } from './directory/verbs.ts';
import type { Tone } from './fields/field.ts';
import type { Tree, TreeChoice } from './fields/protocol.ts';
import type { Inspector } from './flows/inspector.ts';
import type { Signature, SiteReader } from './readers/content.ts';
import type { Exchange } from './readers/message.ts';
import type { NameReader } from './readers/names.ts';
import type { Reading } from './readers/dialogue.ts';

export type Transport = 'tcp' | 'udp' | 'both';

/**
 * An application of RMON2's protocol directory. It takes the local indexes from `firstIndex` on: one for itself and one
 * for each verb, for each transport and in each of eight encapsulations. Saved rows refer to them, so never change one.
 */
export type Port = readonly [name: string, transport: Transport, port: number, firstIndex: number];

/** All that Remora knows of one protocol. Only the name is required. */
export interface Definition {
  /** Wireshark's filter name. */
  readonly name: string;
  /** What people call it on a port that is none of its own, if not `name`. */
  readonly application?: string;
  readonly ports?: readonly Port[];
  /** For a protocol that sits right on IP. */
  readonly ipProtocol?: number;

  /** RFC 3395's verbs, or RFC 2896's programs, with their numbers. */
  readonly verbs?: Verbs;
  /** Those are programs: protocols in their own right, to which users may add. */
  readonly hasPrograms?: boolean;
  /** Its sessions are followed to other ports. */
  readonly tracksSessions?: boolean;
  readonly inspect?: Inspector;

  /** Its field tree, if a number in the layer below names it. */
  readonly layer?: Tree;
  /** Its field trees over TCP and UDP. */
  readonly trees?: readonly TreeChoice[];
  /** The colour of its frames in the packet list, where no tree gives one. */
  readonly tone?: Tone;

  /** Its requests and responses over TCP. Without this it is timed by turns. */
  readonly reading?: Reading;
  /** Its requests and responses in datagrams. */
  readonly exchange?: Exchange;
  /** Turns in which short messages may be flow control; one file a connection; or RTP streams. */
  readonly timing?: 'encrypted' | 'transfer' | 'media';

  /** The host names that it reveals. */
  readonly names?: NameReader;
  /** How it is known on any port. */
  readonly signature?: Signature;
  /** What a connection may turn into, as after STARTTLS. Their signatures are tried on the payloads that follow. */
  readonly upgrades?: readonly Definition[];
  /** The server's name, from what the client sends. */
  readonly site?: SiteReader;
}

/** What a protocol directory is built from. */
export interface Catalog {
  readonly definitions: readonly Definition[];
  readonly ports: readonly Port[];
}
