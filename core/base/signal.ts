export type Unsubscribe = () => void;

/** One typed event. Listeners may come and go while it is being emitted. */
export class Signal<Arguments extends unknown[] = []> {
  private listeners: readonly ((...values: Arguments) => void)[] = [];

  listen(listener: (...values: Arguments) => void): Unsubscribe {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(...values: Arguments): void {
    for (const listener of this.listeners) listener(...values);
  }
}
