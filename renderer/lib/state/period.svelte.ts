import type { TimeRange } from '../charts/types.ts';
import { current } from './current.svelte.ts';

export interface Period extends TimeRange {
  /** As it was chosen, such as "Yesterday". */
  readonly name?: string;
}

/** The one time range that every page answers for. Each capture and file has its own. */
class ChosenPeriod {
  private bySession = $state.raw<Readonly<Record<string, Period | undefined>>>({});

  /** Undefined for now, or for the whole of a file. */
  readonly chosen: Period | undefined = $derived(this.bySession[current.session]);
  readonly range: TimeRange | undefined = $derived(this.chosen && { from: this.chosen.from, to: this.chosen.to });
  /** The pages show what is happening, not what has happened. */
  readonly isNow: boolean = $derived(!this.chosen && current.info?.kind === 'live' && current.state === 'running');

  /** Without a period it goes back to now. */
  choose(period?: Period, session = current.session): void {
    const whole = period && { ...period, from: Math.max(0, Math.floor(period.from)), to: Math.ceil(period.to) };
    this.bySession = { ...this.bySession, [session]: whole && whole.from < whole.to ? whole : undefined };
  }
}

export const period = new ChosenPeriod();
