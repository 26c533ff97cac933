import { createInterface } from 'node:readline';
import { messageOf } from '../../base/errors.ts';
import { CaptureParser } from '../capture-parser.ts';
import {
  type BackendName,
  CaptureFailure,
  helperArguments,
  type HelperMessage,
  type HelperOptions,
} from '../helper/protocol.ts';
import type { PacketSink } from '../packet.ts';
import { direct, elevators, type Launched, type Launcher } from './launchers.ts';
import { SendQueue } from './send-queue.ts';

/** How long a helper that waits for no person may take to open its interface. */
const START_MS = 30_000;
/** pkexec and sudo say this after the reason for a refusal. */
const AFTERTHOUGHT = /This incident .*/;

export interface HelperEvents {
  readonly packet: PacketSink;
  lost(drops: number, unsent: number): void;
  attached(isAttached: boolean): void;
  /** It ended after it was ready, without being stopped. */
  ended(reason: string): void;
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
  /** Resolves to the back end in use; rejects with a `CaptureFailure`. */
  readonly ready: Promise<BackendName>;
  private readonly launched: Launched;
  private readonly queue: SendQueue;
  private isReady = false;
  private isStopped = false;
  private failure: CaptureFailure | undefined;
  /** The last line from anything but the helper's own code: sudo's refusal, say. */
  private lastText = '';

  constructor(
    private readonly launcher: Launcher,
    options: HelperOptions,
    private readonly events: HelperEvents,
  ) {
    this.launched = launcher.launch(helperArguments(options));
    const { child, toSend, frames, messages } = this.launched;
    this.queue = new SendQueue(toSend);
    for (const emitter of [child, toSend, frames]) emitter.on('error', (error: Error) => this.note(error));
    const parser = new CaptureParser("the helper's output", events.packet);
    frames.on('data', (chunk: Buffer) => this.count(parser, chunk));
    this.ready = new Promise((resolve, reject) => {
      const timer = launcher.prompts ? undefined : setTimeout(() => this.fail("the helper didn't start"), START_MS);
      createInterface({ input: messages })
        .on('error', (error: Error) => this.note(error))
        .on('line', (line) => {
          const message = parseMessage(line);
          if (message?.kind !== 'ready') return this.handle(line, message);
          clearTimeout(timer);
          this.isReady = true;
          resolve(message.backend);
        });
      messages.on('close', () => {
        clearTimeout(timer);
        toSend.destroy();
        const failure = this.failure ?? this.silentFailure();
        if (!this.isReady) reject(failure);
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

  private count(parser: CaptureParser, chunk: Buffer): void {
    try {
      parser.push(chunk);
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
): Promise<{ helper: HelperProcess; backend: BackendName }> {
  const start = async (launcher: Launcher): ReturnType<typeof startHelper> => {
    signal.throwIfAborted();
    const helper = new HelperProcess(launcher, options, events);
    signal.addEventListener('abort', () => helper.stop());
    return { helper, backend: await helper.ready };
  };
  let refusal: unknown;
  for (const launcher of [direct, ...elevators()]) {
    try {
      if (!launcher.prompts) return await start(launcher);
      const turn = lastPrompt.then(() => start(launcher));
      lastPrompt = turn.catch(() => undefined);
      return await turn;
    } catch (error) {
      if (!(error instanceof CaptureFailure) || error.cause !== 'rights') throw error;
      refusal = error;
      // Somebody who has said no is not asked again in another way.
      if (launcher.prompts && !COULD_NOT_ASK.test(error.message)) break;
    }
  }
  throw refusal;
}
