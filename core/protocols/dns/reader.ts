import type { Dialogue, Reader, Reading, Request } from '../../decode/readers/dialogue.ts';
import { HEADER, isFailure, PREFIX } from './message.ts';

/** The length, the ID and the flags. */
const OPENING = PREFIX + HEADER['count.queries'].offset;

class Message {
  /** Octets read so far, the length prefix included. */
  position = 0;
  length = 0;
  /** The ID in the high half, the flags in the low. */
  header = 0;
  startedAt = 0;
  request: Request | undefined = undefined;

  get remaining(): number {
    return this.position < OPENING ? 0 : this.length + PREFIX - this.position;
  }
}

/** DNS over TCP (RFC 7766): each message has a length before it, and responses may come in any order. */
class DnsReader implements Reader {
  private readonly query = new Message();
  private readonly response = new Message();

  constructor(private readonly dialogue: Dialogue) {}

  read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean {
    const message = fromClient ? this.query : this.response;
    for (let at = start; at < end;) {
      if (message.position >= OPENING) {
        const octets = Math.min(message.remaining, end - at);
        const name = at + PREFIX + HEADER.octets - message.position;
        if (fromClient && name >= at && message.request)
          this.dialogue.timer?.about(message.request, bytes, name, at + octets);
        this.skip(fromClient, octets);
        at += octets;
        continue;
      }
      if (message.position === 0) message.startedAt = this.dialogue.timer?.now ?? 0;
      if (message.position < PREFIX) message.length = ((message.length << 8) | bytes[at++]) & 0xffff;
      else message.header = (message.header << 8) | bytes[at++];
      if (++message.position < OPENING) continue;
      if (message.length < HEADER.octets) return false;
      message.request = fromClient ? this.ask(message) : this.answer(message);
    }
    return true;
  }

  skip(fromClient: boolean, octets: number): boolean {
    const message = fromClient ? this.query : this.response;
    if (octets > message.remaining) return false;
    message.position += octets;
    const { request } = message;
    if (request !== undefined) {
      if (fromClient) this.dialogue.sent(request, octets);
      else this.dialogue.received(request, octets);
    }
    if (message.remaining > 0) return true;
    message.position = 0;
    message.request = undefined;
    if (fromClient || request === undefined) return true;
    if (this.query.request === request) this.query.request = undefined;
    this.dialogue.finish(request);
    return true;
  }

  unread(fromClient: boolean): number {
    return (fromClient ? this.query : this.response).remaining;
  }

  closed(): void {
    // Every message says how long it is, so a close ends none.
  }

  private ask({ header, startedAt }: Message): Request | undefined {
    const request = this.dialogue.begin();
    if (request === undefined) return undefined;
    request.command = header >>> 16;
    this.dialogue.timer?.backdate(request, startedAt);
    return request;
  }

  private answer({ header }: Message): Request | undefined {
    let request = this.dialogue.first;
    while (request !== undefined && request.command !== header >>> 16) request = request.next;
    if (request === undefined) return undefined;
    const result = header & HEADER['flags.rcode'].mask;
    this.dialogue.timer?.replied(request, result, isFailure(result));
    return request;
  }
}

export const dnsReading: Reading = {
  create: (dialogue) => new DnsReader(dialogue),
  resumesAt: (bytes, start, end) =>
    end - start > PREFIX && ((bytes[start] << 8) | bytes[start + 1]) === end - start - PREFIX,
};
