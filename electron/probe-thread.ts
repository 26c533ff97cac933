import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { ApiClient } from '../core/api/client.ts';
import { builtFile } from '../core/base/layout.ts';

const STOP_WITHIN_MS = 5000;

export interface WorkerSettings {
  readonly stateFolder: string;
  readonly resumesCaptures: boolean;
}

export interface WorkerData extends WorkerSettings {
  /** Shared between the threads. The probe sets it to 1 once it has stopped. */
  readonly stopped: Int32Array;
}

export interface WorkerEvents {
  failed(error: unknown): void;
  /** It runs, but without something that was saved. No page is there yet to say so. */
  startedWith(problems: string[]): void;
}

/** A port to serve the API on, or the order to stop. */
export type WorkerOrder = MessagePort | 'stop';

/** The probe in a thread of its own, so that counting never holds up the window, the menu or the tray. */
export class ProbeThread {
  /** The main process's own connection. */
  readonly api = new ApiClient();
  private readonly worker: Worker;
  private readonly stopped = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private running = true;

  constructor(settings: WorkerSettings, events: WorkerEvents) {
    const workerData: WorkerData = { ...settings, stopped: this.stopped };
    this.worker = new Worker(builtFile('probe-worker.js'), { workerData });
    this.worker.once('error', events.failed).once('message', events.startedWith);
    this.worker.once('exit', () => (this.running = false));
    const port = this.connect();
    port.on('message', (text: string) => this.api.received(text));
    port.on('close', () => this.api.closed());
    this.api.opened((text) => port.postMessage(text));
  }

  /** A new connection to the API, for one page. */
  connect(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.worker.postMessage(port2 satisfies WorkerOrder, [port2]);
    return port1;
  }

  /** Gives the probe a few seconds to stop its helpers and release its state folder. */
  async stop(): Promise<void> {
    if (!this.running) return;
    this.worker.postMessage('stop' satisfies WorkerOrder);
    await Promise.race([once(this.worker, 'exit').catch(() => {}), setTimeout(STOP_WITHIN_MS, null, { ref: false })]);
  }

  /** The same, but it halts this thread meanwhile, for when the process ends as soon as the caller returns. */
  stopNow(): void {
    if (!this.running) return;
    this.worker.postMessage('stop' satisfies WorkerOrder);
    Atomics.wait(this.stopped, 0, 0, STOP_WITHIN_MS);
  }
}
