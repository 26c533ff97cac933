export const KINDS = [
  'loss',
  'slow-server',
  'slow-path',
  'full-receiver',
  'refused',
  'unanswered',
  'reset',
  'dns',
  'tls',
  'http-errors',
  'dhcp',
  'duplicate-address',
  'broadcast-storm',
  'path-mtu',
  'saturated-link',
  'voice-quality',
  'capture',
] as const;
export type Kind = (typeof KINDS)[number];

/** Milliseconds since 1970. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Chart extends Span {
  /** What each of the values is, as in "seconds waited". */
  readonly label: string;
  /** In equal steps. */
  readonly values: readonly number[];
}

/** One cause, with its evidence. */
export interface Finding {
  /** The same for as long as the cause is. */
  readonly id: string;
  readonly kind: Kind;
  readonly source: string;
  /** `text` is the sentence that these two make. */
  readonly title: string;
  readonly evidence: string;
  readonly text: string;
  /** What to check next. */
  readonly advice: string;
  /** Milliseconds since 1970. */
  readonly start: number;
  readonly end: number;
  /** Picks its packets. */
  readonly equation: string;
  /** False where those packets belong to no connection. */
  readonly hasConnections: boolean;
  /** The time that it cost, and how many clients. */
  readonly seconds: number;
  readonly clients: number;
  readonly chart: Chart;
}
