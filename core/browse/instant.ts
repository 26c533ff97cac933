export interface Instant {
  readonly seconds: number;
  readonly nanoseconds: number;
}

export const instantOf = ({ seconds, nanoseconds }: Instant): Instant => ({ seconds, nanoseconds });

export const secondsBetween = (from: Instant, to: Instant): number =>
  to.seconds - from.seconds + (to.nanoseconds - from.nanoseconds) / 1e9;
