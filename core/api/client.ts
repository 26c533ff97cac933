import { Signal } from '../base/signal.ts';
import type { Bridge, InputOf, Notice, OperationName, OutputOf } from './bridge.ts';
import { CALL_TOO_LARGE, isTooLarge, type Call, type HostMessage } from './messages.ts';

const CONNECTION_LOST = 'The connection to Remora is lost. Check that it is still running.';

interface Waiting {
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** The calling side of the API. A transport reports to it through `opened`, `received` and `closed`. */
export class ApiClient implements Bridge {
  private readonly notices = new Signal<[Notice]>();
  private readonly connection = new Signal<[boolean]>();
  private readonly waiting = new Map<number, Waiting>();
  /** Calls made before the first connection wait here. */
  private early: string[] = [];
  private send: ((text: string) => void) | undefined = (text) => this.early.push(text);
  private lastId = 0;

  call<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    return new Promise((resolve, reject) => {
      const call: Call = { id: ++this.lastId, name, input };
      const text = JSON.stringify(call);
      if (!this.send) throw new Error(CONNECTION_LOST);
      if (isTooLarge(text)) throw new Error(CALL_TOO_LARGE);
      this.waiting.set(call.id, { resolve, reject });
      this.send(text);
    });
  }

  onNotice(listener: (notice: Notice) => void): () => void {
    return this.notices.listen(listener);
  }

  onConnection(listener: (connected: boolean) => void): () => void {
    return this.connection.listen(listener);
  }

  opened(send: (text: string) => void): void {
    this.send = send;
    for (const text of this.early.splice(0)) send(text);
    this.connection.emit(true);
  }

  received(text: string): void {
    const message = JSON.parse(text) as HostMessage;
    if ('notice' in message) return this.notices.emit(message.notice);
    const waiting = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if ('error' in message) waiting?.reject(new Error(message.error));
    else waiting?.resolve(message.output);
  }

  /** Unanswered calls fail and are not sent again: they may have taken effect. */
  closed(): void {
    if (!this.send) return;
    this.send = undefined;
    this.early = [];
    for (const waiting of this.waiting.values()) waiting.reject(new Error(CONNECTION_LOST));
    this.waiting.clear();
    this.connection.emit(false);
  }
}
