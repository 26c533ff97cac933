import type { Definition } from '../../decode/definition.ts';
import type { Reading } from '../../decode/readers/dialogue.ts';
import type { Exchange } from '../../decode/readers/message.ts';

/** How an application is timed. `dialogue` is over TCP: by its reader, or else by turns. */
export const Method = { none: 0, dialogue: 1, transfer: 2, exchange: 3, media: 4 } as const;

/** Something that transactions count under: a protocol, one of its verbs, or a set of web pages. */
export interface Service {
  /** Its AppLocalIndex. */
  readonly index: number;
  readonly method: number;
  readonly definition: Definition | undefined;
  // From that, for the per-frame path.
  readonly reading: Reading | undefined;
  readonly exchange: Exchange | undefined;
  /** By `wordAt` of the command or method; for SNMP, by the PDU's tag. */
  readonly verbs: ReadonlyMap<number, Service>;
}

/** A URL filter, as the HTTP reader asks it. */
export interface Page {
  readonly service: Service;
  /** The lower-case Host header that requests must carry, where the filter names one. */
  readonly host: string | undefined;
  matches(ipVersion: number, server: readonly number[], path: Uint8Array): boolean;
}

export const NO_SERVICE: Service = {
  index: 0,
  method: Method.none,
  definition: undefined,
  reading: undefined,
  exchange: undefined,
  verbs: new Map(),
};
export const NO_PAGES: readonly Page[] = [];
