import { timeOf } from '../capture/recording/ring-file.ts';
import type { FrameFilter } from './view.ts';

/** From `from` to before `to`, in milliseconds since 1970. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

/** The filter still sees every frame, since it may follow connections that began earlier. */
export function within(range: TimeRange | undefined, filter: FrameFilter | undefined): FrameFilter | undefined {
  if (!range) return filter;
  const passes: FrameFilter = (packet, number) => {
    const time = timeOf(packet);
    return (filter?.(packet, number) ?? true) && time >= range.from && time < range.to;
  };
  return Object.assign(passes, { survey: filter?.survey });
}
