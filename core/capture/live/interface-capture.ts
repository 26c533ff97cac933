import { messageOf, UserError } from '../../base/errors.ts';
import { remoraCommand } from '../../base/layout.ts';
import { CaptureFailure, type HelperOptions } from '../helper/protocol.ts';
import type { HostLink } from '../host/interface.ts';
import { libraryAdvice, rightsFix } from './advice.ts';
import { type HelperEvents, type HelperProcess, startHelper } from './helper-process.ts';

export type CaptureState = 'idle' | 'starting' | 'capturing' | 'waiting' | 'failed';

interface CaptureEvents extends Pick<HelperEvents, 'packet' | 'lost'> {
  changed(): void;
  /** libpcap couldn't be loaded, and cap took its place. */
  fellBack(): void;
  /** The adapter refused promiscuous mode, and is captured without it. */
  notPromiscuous(): void;
}

type Options = Omit<HelperOptions, 'device'>;

const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 15_000;
/** A helper that a person has to allow is started again twice, if it keeps ending. */
const LAST_PROMPTED_RETRY_MS = 2 * FIRST_RETRY_MS;

const causeOf = (error: unknown): string => (error instanceof CaptureFailure ? error.cause : 'other');

/** Keeps one interface captured while it goes down, goes away and comes back, and while helpers die. */
export class InterfaceCapture {
  state: CaptureState = 'starting';
  /** Why it is waiting or has failed. */
  problem: string | undefined;
  /** The latest helper got promiscuous mode. */
  isPromiscuous = false;
  private link: HostLink | undefined;
  private helper: HelperProcess | undefined;
  private isDetached = false;
  /** Ends the helper that is running or starting. */
  private run = new AbortController();
  private retry: NodeJS.Timeout | undefined;
  private retryMs = FIRST_RETRY_MS;
  private openedAt = 0;
  private isOpening = false;
  private device: string;
  private readonly name: string;

  constructor(
    link: HostLink,
    private options: Options,
    private readonly events: CaptureEvents,
  ) {
    this.link = link;
    this.name = link.name;
    this.device = link.device;
  }

  /** Frames are waiting to be read. */
  get isBehind(): boolean {
    return this.helper?.isBehind ?? false;
  }

  /** Resolves once frames are being captured, or the interface turns out to be down. Otherwise a UserError. */
  async start(): Promise<void> {
    try {
      await this.open();
    } catch (error) {
      if (causeOf(error) !== 'down') throw new UserError(this.explain(error), { cause: error });
      this.reopenLater(messageOf(error));
    }
  }

  /** Tells what the host says of the interface now: undefined while it is gone. */
  follow(link: HostLink | undefined): void {
    const hasReturned = link?.up && (!this.link?.up || link.systemIndex !== this.link.systemIndex);
    this.link = link;
    this.device = link?.device ?? this.device;
    if (this.isOpening || this.state === 'failed' || this.state === 'idle') return;
    if (this.helper) this.showLink();
    else if (hasReturned) void this.reopen();
    else this.show('waiting', this.linkProblem() ?? this.problem);
  }

  /** Starts a new helper if the options differ for it. */
  configure(options: Options): void {
    const keys = ['backend', 'promiscuous', 'snapLength'] as const;
    if (keys.every((key) => options[key] === this.options[key])) return;
    this.options = options;
    this.show('starting');
    void this.reopen();
  }

  send(frame: Uint8Array): boolean {
    return this.state === 'capturing' && this.helper !== undefined && this.helper.send(frame);
  }

  stop(): void {
    this.closeHelper();
    this.show('idle');
  }

  private closeHelper(): void {
    clearTimeout(this.retry);
    this.run.abort();
    this.helper = undefined;
    this.isDetached = this.isOpening = false;
  }

  private async open(): Promise<void> {
    this.closeHelper();
    const { signal } = (this.run = new AbortController());
    const events: HelperEvents = {
      ...this.events,
      attached: (isAttached) => {
        this.isDetached = !isAttached;
        this.showLink();
      },
      ended: (reason) => {
        if (performance.now() - this.openedAt > LAST_RETRY_MS) this.retryMs = FIRST_RETRY_MS;
        if (this.helper?.prompts && this.link?.up && this.retryMs > LAST_PROMPTED_RETRY_MS) this.giveUp(reason);
        else this.reopenLater(reason);
      },
    };
    this.isOpening = true;
    try {
      const { helper, backend, promiscuous } = await startHelper(
        { ...this.options, device: this.device },
        events,
        signal,
      );
      if (signal.aborted) return;
      this.helper = helper;
      this.openedAt = performance.now();
      if (backend !== this.options.backend) this.events.fellBack();
      this.isPromiscuous = promiscuous;
      if (this.options.promiscuous && !promiscuous) this.events.notPromiscuous();
      this.showLink();
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (!signal.aborted) this.isOpening = false;
    }
  }

  private async reopen(): Promise<void> {
    try {
      await this.open();
    } catch (error) {
      // Asking for a password again and again would be worse than stopping.
      const wouldAskAgain = error instanceof CaptureFailure && error.followsPrompt && this.link?.up;
      if (wouldAskAgain || ['rights', 'library'].includes(causeOf(error))) this.giveUp(error);
      else this.reopenLater(messageOf(error));
    }
  }

  private giveUp(error: unknown): void {
    this.closeHelper();
    this.show('failed', this.explain(error));
  }

  /** An interface that is down is left alone until `follow` sees it return. */
  private reopenLater(reason: string): void {
    this.closeHelper();
    this.show('waiting', this.linkProblem() ?? `capture on ${this.name} stopped (${reason}); starting it again`);
    this.retry = setTimeout(() => void (this.link?.up && this.reopen()), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
  }

  private linkProblem(): string | undefined {
    if (!this.link || this.isDetached) return `${this.name} is gone; capture resumes when it is back`;
    if (!this.link.enabled) return `${this.name} is switched off; capture resumes when it is up`;
    return this.link.up ? undefined : `${this.name} is not connected; capture resumes when it is`;
  }

  private showLink(): void {
    const problem = this.linkProblem();
    this.show(problem === undefined ? 'capturing' : 'waiting', problem);
  }

  private show(state: CaptureState, problem?: string): void {
    if (state === this.state && problem === this.problem) return;
    [this.state, this.problem] = [state, problem];
    this.events.changed();
  }

  private explain(error: unknown): string {
    const text = messageOf(error);
    if (causeOf(error) === 'rights') return `no rights to capture on ${this.name} (${text}); ${rightsFix()}`;
    if (causeOf(error) === 'library') return libraryAdvice(this.options.backend, text);
    return `can't capture on ${this.name}: ${text}; "${remoraCommand()} doctor" checks the set-up`;
  }
}
