import { createInterface } from 'node:readline';
import { messageOf } from '../../base/errors.ts';
import { claimPrecedence } from '../../base/time/precedence.ts';
import { CaptureParser } from '../capture-parser.ts';
import {
  type BackendName,
  CaptureFailure,
  helperArguments,
  type HelperMessage,
  type HelperOptions,
  RING_MARK,
} from '../helper/protocol.ts';
import type { Packet } from '../packet.ts';
import { timeOf } from '../recording/ring-file.ts';
import { direct, elevators, type Launched, type Launcher } from './launchers.ts';
import { npcapPrompts } from './npcap.ts';
import { type DeviceSink, RingParser } from './ring-parser.ts';
import { SendQueue } from './send-queue.ts';

/** How long a helper that waits for no person may take to open its interface. */
const START_MS = 30_000;
/** A frame that is older than this when it is read has others behind it. On a quiet link it waits for 50 ms. */
const BEHIND_MS = 100;
/** The end of a long chunk has not waited for others to fill a buffer, so it tells that sooner. */
const LONG_CHUNK = { length: 128 * 1024, behindMs: 20 };
/** pkexec and sudo say this after the reason for a refusal. */
const AFTERTHOUGHT = /This incident .*/;

export interface HelperEvents {
  readonly packet: DeviceSink;
  lost(drops: number, unsent: number): void;
  attached(isAttached: boolean): void;
  /** It ended after it was ready, without being stopped. */
  ended(reason: string): void;
}

interface Opened {
  readonly backend: BackendName;
  readonly promiscuous: boolean;
}

type Parser = Pick<CaptureParser, 'name' | 'problem' | 'push'> & Partial<Pick<RingParser, 'room'>>;

function parserFor(firstChunk: Buffer, sink: DeviceSink, snapLength: number): Parser {
  if (firstChunk[0] === RING_MARK) return new RingParser(sink, snapLength);
  return new CaptureParser("the helper's output", (packet) => sink(packet, 0));
}

function parseMessage(line: string): HelperMessage | undefined {
  try {
    return line.startsWith('{"kind":') ? (JSON.parse(line) as HelperMessage) : undefined;
  } catch {
    return undefined;
  }
}

/** One run of the capture helper. Frames are counted as they are read, so the pipe is the only queue. */
export class HelperProcess {
  /** Rejects with a `CaptureFailure`. */
  readonly ready: Promise<Opened>;
  /** Frames are waiting to be read. */
  isBehind = false;
  private readonly launched: Launched;
  private readonly queue: SendQueue;
  private latest: Packet | undefined;
  private isReady = false;
  private isStopped = false;
  private failure: CaptureFailure | undefined;
  /** The last line from anything but the helper's own code: sudo's refusal, say. */
  private lastText = '';

  constructor(
    private readonly launcher: Launcher,
    /** A person has to allow each run. */
    readonly prompts: boolean,
    options: HelperOptions,
    private readonly events: HelperEvents,
  ) {
    let parser: Parser | undefined;
    this.launched = launcher.launch(helperArguments(options), () => parser?.room?.());
    const { child, toSend, frames, messages } = this.launched;
    this.queue = new SendQueue(toSend);
    for (const emitter of [child, toSend, frames]) emitter.on('error', (error: Error) => this.note(error));
    const sink: DeviceSink = (packet, device) => events.packet((this.latest = packet), device);
    frames.on('data', (chunk: Buffer) => this.count((parser ??= parserFor(chunk, sink, options.snapLength)), chunk));
    this.ready = new Promise((resolve, reject) => {
      const timer = prompts ? undefined : setTimeout(() => this.fail("the helper didn't start"), START_MS);
      createInterface({ input: messages })
        .on('error', (error: Error) => this.note(error))
        .on('line', (line) => {
          const message = parseMessage(line);
          if (message?.kind !== 'ready') return this.handle(line, message);
          clearTimeout(timer);
          this.isReady = true;
          resolve(message);
        });
      messages.on('close', () => {
        clearTimeout(timer);
        toSend.destroy();
        const failure = this.failure ?? this.silentFailure();
        if (!this.isReady) reject(new CaptureFailure(failure.cause, failure.message, prompts));
        else if (!this.isStopped) events.ended(failure.message);
      });
    });
  }

  send(frame: Uint8Array): boolean {
    return this.queue.add(frame);
  }

  stop(): void {
    this.isStopped = true;
    this.end();
  }

  private end(): void {
    const { child, toSend, frames, messages } = this.launched;
    // Closing its stdin ends a helper that this user may not signal.
    for (const stream of [toSend, frames, messages]) stream.destroy();
    child.kill();
    child.unref();
  }

  private fail(reason: string): void {
    this.failure ??= new CaptureFailure('other', reason);
    this.end();
  }

  private note(error: Error): void {
    if (!this.isReady) this.lastText ||= error.message;
  }

  private count(parser: Parser, chunk: Buffer): void {
    try {
      parser.push(chunk);
      const age = this.latest ? Date.now() - timeOf(this.latest) : 0;
      this.isBehind = age > (chunk.length < LONG_CHUNK.length ? BEHIND_MS : LONG_CHUNK.behindMs);
      if (age > BEHIND_MS) claimPrecedence();
      if (parser.problem !== undefined) this.fail(`${parser.name} ${parser.problem}`);
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  private handle(line: string, message: HelperMessage | undefined): void {
    if (this.isStopped) return;
    if (message === undefined) this.lastText = line.replace(AFTERTHOUGHT, '').trim() || this.lastText;
    else if (message.kind === 'lost') this.events.lost(message.drops, message.unsent);
    else if (message.kind === 'failed') this.failure = new CaptureFailure(message.cause, message.text);
    else this.events.attached(message.kind === 'attached');
  }

  private silentFailure(): CaptureFailure {
    if (this.isReady) return new CaptureFailure('other', 'the capture helper ended');
    const cause = this.launcher === direct ? 'other' : 'rights';
    return new CaptureFailure(cause, this.lastText || `${this.launcher.name} ended without a word`);
  }
}

/** pkexec's words where the desktop has nothing to show its prompt with, as under WSL or a bare window manager. */
const COULD_NOT_ASK = /no authentication agent|error getting authority/i;

/** Password prompts come one at a time. */
let lastPrompt: Promise<unknown> = Promise.resolve();

/** Starts the helper as this user, and asks the system for more rights only if that is not enough. */
export async function startHelper(
  options: HelperOptions,
  events: HelperEvents,
  signal: AbortSignal,
): Promise<Opened & { helper: HelperProcess }> {
  const start = async (launcher: Launcher, prompts: boolean): ReturnType<typeof startHelper> => {
    signal.throwIfAborted();
    const helper = new HelperProcess(launcher, prompts, options, events);
    signal.addEventListener('abort', () => helper.stop());
    return { helper, ...(await helper.ready) };
  };
  let refusal: unknown;
  for (const launcher of [direct, ...elevators()]) {
    const prompts = launcher.prompts || npcapPrompts();
    try {
      if (!prompts) return await start(launcher, false);
      const turn = lastPrompt.then(() => start(launcher, true));
      lastPrompt = turn.catch(() => undefined);
      return await turn;
    } catch (error) {
      if (!(error instanceof CaptureFailure) || error.cause !== 'rights') throw error;
      refusal = error;
      // Somebody who has said no is not asked again in another way.
      if (prompts && !COULD_NOT_ASK.test(error.message)) break;
    }
  }
  throw refusal;
}
