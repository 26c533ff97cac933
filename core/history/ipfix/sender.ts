import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../base/errors.ts';
import { formatCount } from '../../base/text/units.ts';
import { type Endpoint, formatEndpoint } from '../../snmp/endpoint.ts';
import { type Message, templateMessage, withHeader } from './messages.ts';

/** UDP has no flow control, and a collector's socket holds about 90 messages. This is some 60,000 records a second. */
const BURST = 16;
const PAUSE_MS = 5;
/** 60 MB, or a million records. */
const MOST_WAITING = 50_000;
/** A collector that starts late, or has lost the templates, waits no longer than this. */
const TEMPLATES_EVERY = { ms: 30_000, messages: 500 };
const RETRY_MS = 5000;
const SAME_WARNING_MS = 600_000;

/** Sends messages to a collector over UDP, at a pace that it can take, with the templates in between. */
export class Sender {
  private readonly waiting: Message[] = [];
  private sending: Promise<void> | undefined;
  private socket: Socket | undefined;
  private templatesDue = { at: 0, inMessages: 0 };
  private lostRecords = 0;
  private readonly closing = new AbortController();
  private readonly warnedAt = new Map<string, number>();

  constructor(
    private readonly collector: Endpoint,
    private readonly warn: (text: string) => void,
  ) {}

  send(message: Message): void {
    if (this.waiting.length < MOST_WAITING) this.waiting.push(message);
    else {
      this.lostRecords += message.records;
      this.complain('connections come faster than they can be sent, so some are left out');
    }
    this.sending ??= this.sendAll();
  }

  /** Sends what is waiting, if the collector can be reached. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.sending;
    this.disconnect();
    const { lostRecords, collector } = this;
    if (lostRecords > 0)
      this.warn(`IPFIX to ${formatEndpoint(collector)}: ${formatCount(lostRecords)} records were not sent.`);
  }

  private async sendAll(): Promise<void> {
    const { signal } = this.closing;
    while (this.waiting.length > 0) {
      const isLastTry = signal.aborted;
      try {
        const socket = await this.connected();
        for (const message of this.waiting.splice(0, BURST)) this.transmit(socket, message);
        await sleep(PAUSE_MS);
      } catch (error) {
        this.fail(error);
        if (isLastTry) for (const { records } of this.waiting.splice(0)) this.lostRecords += records;
        await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
      }
    }
    this.sending = undefined;
  }

  private transmit(socket: Socket, message: Message): void {
    const now = performance.now();
    if (message.records > 0 && (now >= this.templatesDue.at || --this.templatesDue.inMessages <= 0)) {
      this.templatesDue = { at: now + TEMPLATES_EVERY.ms, inMessages: TEMPLATES_EVERY.messages };
      this.transmit(socket, templateMessage(message.sequence));
    }
    socket.send(withHeader(message, Date.now()), (error) => {
      if (!error) return;
      this.lostRecords += message.records;
      this.fail(error);
    });
  }

  /** A connected socket hears when nothing listens. */
  private async connected(): Promise<Socket> {
    if (this.socket) return this.socket;
    const { address, family } = await lookup(this.collector.host);
    const socket = (this.socket = createSocket(family === 6 ? 'udp6' : 'udp4'));
    socket.on('error', (error) => this.fail(error)).connect(this.collector.port, address);
    await once(socket, 'connect');
    return socket;
  }

  private fail(error: unknown): void {
    const isRefused = codeOf(error) === 'ECONNREFUSED';
    this.templatesDue.at = 0;
    // This machine's address or the collector's may have changed.
    if (!isRefused) this.disconnect();
    this.complain(isRefused ? 'nothing listens there; start the collector, or check the port' : messageOf(error));
  }

  private disconnect(): void {
    this.socket?.close();
    this.socket = undefined;
  }

  private complain(cause: string): void {
    const now = performance.now();
    if (now - (this.warnedAt.get(cause) ?? -Infinity) < SAME_WARNING_MS) return;
    this.warnedAt.set(cause, now);
    this.warn(`IPFIX to ${formatEndpoint(this.collector)}: ${cause}.`);
  }
}
