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
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i](...values);
  }
}
