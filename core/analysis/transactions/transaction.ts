import { type Frame, vlanOf } from '../../decode/frame.ts';
import { NO_PAGES, NO_SERVICE, type Page, type Service } from './service.ts';

/** The values of apmAppDirResponsivenessType. */
export const Orientation = { transaction: 1, throughput: 2, streaming: 3 } as const;

export const Failure = { none: 0, timeOut: 1, refused: 2, reset: 3, closed: 4, errorReply: 5, unreachable: 6 } as const;

/** A time that has not come, or a round trip that is not known. */
export const UNKNOWN = -1;
/** A transfer of at least this many octets one way also has its throughput measured. */
const LARGE_TRANSFER = 65536;
export const SUBJECT_LENGTH = 64;

/** A span in whole microseconds, up to 17 minutes. A field that only holds small integers needs no number on the heap. */
export const shortSpan = (microseconds: number): number => Math.min(Math.max(microseconds + 0.5, 0), 2 ** 30) | 0;

/** Copies the four words of one of a transaction's addresses. */
export function putAddress(target: Int32Array, at: number, addresses: readonly number[], first: number): void {
  target[at] = addresses[first];
  target[at + 1] = addresses[first + 1];
  target[at + 2] = addresses[first + 2];
  target[at + 3] = addresses[first + 3];
}

/** Whatever follows an open transaction. */
export interface Owner {
  /** It has waited too long: close it, discard it or wait again. */
  expire(transaction: Transaction): void;
  /** No more frames will come: finish it if it only waits for silence to prove that it is complete. */
  settle(transaction: Transaction): void;
}

/** One request and its response, one transfer or one stream. Records are reused. Times are microseconds since 1970. */
export class Transaction {
  id = 0;
  /** The ifIndex of the data source. */
  source = 0;
  vlan = 1;
  service: Service = NO_SERVICE;
  verb: Service | undefined = undefined;
  /** What the reader must recall of the request to read its response. */
  command = 0;
  isHttp = false;
  pages: readonly Page[] = NO_PAGES;
  /** What it is measured by in any case, or 0 for data that nobody asked for, which counts only if it is large. */
  orientation: number = Orientation.transaction;

  ipVersion = 0;
  ipProtocol = 0;
  /** The server in words 0-3 and the client in 4-7. */
  readonly addresses = [0, 0, 0, 0, 0, 0, 0, 0];
  /** For the sink to fill in. */
  clientId = 0;
  serverPort = 0;
  clientPort = 0;

  startedAt = 0;
  /** When the last octet of the request passed. */
  requestedAt = 0;
  /** When the first octet of the response passed. */
  answeredAt = UNKNOWN;
  endedAt = 0;
  /** From the probe to the server and back. */
  roundTrip = UNKNOWN;
  /** Time in the middle of a message in which that end had nothing to send, or no room to receive. */
  serverPauses = 0;
  clientPauses = 0;
  requestOctets = 0;
  responseOctets = 0;
  retransmissions = 0;
  /** Of a stream: the part of its time that was degraded, in parts per million. */
  degradation = 0;

  failure: number = Failure.none;
  /** With `Failure.reset`, as it ends: the server reset a connection that neither end was closing. */
  isCutByServer = false;
  /** The protocol's status or error number, where it has one. */
  replyCode = 0;
  /** The path or the name that was asked for, cut to fit. */
  subject: Uint8Array | undefined = undefined;
  subjectLength = 0;

  owner: Owner | undefined = undefined;
  /** The seconds of silence after which the owner is told. */
  patience = 0;
  /** Its place among the ledger's open transactions. */
  position = 0;
  /** The owner's own: what a response is matched by, and the link in its queue or hash chain. */
  key = 0;
  next: this | undefined = undefined;

  /** Takes both ends from a frame that one of them sent. */
  locate(frame: Frame, fromClient: boolean): void {
    const { addresses } = this;
    const words = frame.addresses;
    const server = fromClient ? 4 : 0;
    const client = server ^ 4;
    addresses[0] = words[server];
    addresses[1] = words[server + 1];
    addresses[2] = words[server + 2];
    addresses[3] = words[server + 3];
    addresses[4] = words[client];
    addresses[5] = words[client + 1];
    addresses[6] = words[client + 2];
    addresses[7] = words[client + 3];
    this.vlan = vlanOf(frame);
    this.ipVersion = frame.ipVersion;
    this.ipProtocol = frame.ipProtocol;
    this.serverPort = fromClient ? frame.destinationPort : frame.sourcePort;
    this.clientPort = fromClient ? frame.sourcePort : frame.destinationPort;
  }

  restart(id: number, service: Service, now: number): void {
    this.id = id;
    this.service = service;
    this.verb = this.next = undefined;
    this.isHttp = false;
    this.pages = NO_PAGES;
    this.orientation = Orientation.transaction;
    this.startedAt = this.requestedAt = this.endedAt = now;
    this.answeredAt = this.roundTrip = UNKNOWN;
    this.serverPauses = this.clientPauses = 0;
    this.requestOctets = this.responseOctets = this.retransmissions = this.degradation = 0;
    this.failure = this.replyCode = this.command = this.subjectLength = 0;
  }

  nameSubject(bytes: Uint8Array, start: number, end: number): void {
    const subject = (this.subject ??= new Uint8Array(SUBJECT_LENGTH));
    const length = Math.max(0, Math.min(end - start, SUBJECT_LENGTH));
    for (let i = 0; i < length; i++) subject[i] = bytes[start + i];
    this.subjectLength = length;
  }

  get duration(): number {
    return Math.max(0, this.endedAt - this.startedAt);
  }

  /** Its duration so far. A request that has no response yet grows older without any frame. */
  ageAt(now: number): number {
    const waits =
      this.owner !== undefined && this.answeredAt === UNKNOWN && this.orientation === Orientation.transaction;
    return waits ? Math.max(this.duration, now - this.startedAt) : this.duration;
  }

  get isLarge(): boolean {
    return this.responseOctets >= LARGE_TRANSFER || this.requestOctets >= LARGE_TRANSFER;
  }

  /** From the end of the request to the start of the response, as the probe saw them. */
  get responseDelay(): number {
    return this.answeredAt === UNKNOWN ? UNKNOWN : Math.max(0, this.answeredAt - this.requestedAt);
  }

  /** The part of `duration` that the server spent. */
  get serverTime(): number {
    if (this.roundTrip === UNKNOWN || this.answeredAt === UNKNOWN) return UNKNOWN;
    return Math.min(this.duration, Math.max(0, this.responseDelay - this.roundTrip) + this.serverPauses);
  }

  /** The client's part. What is neither end's is the network's. */
  get clientTime(): number {
    const { serverTime } = this;
    return serverTime === UNKNOWN ? UNKNOWN : Math.min(this.duration - serverTime, this.clientPauses);
  }

  hasOrientation(orientation: number): boolean {
    if (orientation === this.orientation) return true;
    return orientation === Orientation.throughput && this.orientation !== Orientation.streaming && this.isLarge;
  }

  /** In RFC 3729's units, before rounding: milliseconds, kilobits a second, or parts per million. */
  responsiveness(orientation: number, duration = this.duration): number {
    if (orientation === Orientation.transaction) return duration / 1000;
    if (orientation === Orientation.streaming) return this.degradation;
    return (Math.max(this.requestOctets, this.responseOctets) * 8000) / Math.max(duration, 1);
  }
}
