import { ABSENT, type Frame } from '../frame.ts';

export const Role = { none: 0, request: 1, response: 2 } as const;

/** What matching needs of one datagram. The parsers refill the same object. */
export class Message {
  /** The same in a request and in its response. */
  id = 0;
  failed = false;
  code = 0;
  /** The key of the request's verb. */
  verb = ABSENT;
  /** Where the name that is asked for starts. */
  subject = ABSENT;
  /** DHCP says who the two ends are, since the IP header often can't. 0 where it doesn't. */
  clientAddress = 0;
  serverAddress = 0;

  clear(): void {
    this.failed = false;
    this.code = this.clientAddress = this.serverAddress = 0;
    this.verb = this.subject = ABSENT;
  }
}

/** Reads `view[start .. end)` into a cleared message, and returns its `Role`. */
export type Parser = (message: Message, view: DataView, start: number, end: number) => number;

/** How requests and responses of one datagram each are matched. */
export interface Exchange {
  readonly parse: Parser;
  /** What `Message.verb` is for each verb that is a request. */
  readonly verbKeys?: Readonly<Record<string, number | undefined>>;
  /** A request goes to everybody, and its response may come from anywhere. */
  readonly anyEnds?: boolean;
  /** If it exists over only one. */
  readonly ipVersion?: 4 | 6;
  /** The names of `Message.code`. */
  readonly codes?: Readonly<Record<number, string | undefined>>;
  /** If the frame says that a datagram could not be delivered, fills `quoted` with that datagram's headers. */
  readonly undelivered?: (frame: Frame, quoted: Frame) => boolean;
}
