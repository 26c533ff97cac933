/**
 * Between Remora and its capture helper, one process per interface:
 * - stdout carries a pcap stream;
 * - stderr carries `HelperMessage`s, a line of JSON each, among whatever sudo or a library prints;
 * - stdin carries frames to send, each after its length in four octets and the time it was queued in eight. When
 *   stdin closes, the helper ends.
 */

export const BACKENDS = ['libpcap', 'cap'] as const;
export type BackendName = (typeof BACKENDS)[number];

/** Room for two VLAN tags, IPv6 with an extension header, and TCP: an offloaded frame is split by those. */
export const MIN_SNAP_LENGTH = 96;
export const MAX_SNAP_LENGTH = 262_144;
export const SEND_HEADER_LENGTH = 12;
/** Where the header has the time, in milliseconds since 1970. */
export const SEND_TIME_OFFSET = 4;
/** A frame that has waited longer is dropped: port copy would no longer know it if it came back. */
export const MAX_SEND_WAIT_MS = 400;

export interface HelperOptions {
  readonly device: string;
  readonly backend: BackendName;
  readonly promiscuous: boolean;
  readonly snapLength: number;
}

export type FailureCause = 'rights' | 'library' | 'missing' | 'down' | 'other';

export type HelperMessage =
  | { readonly kind: 'ready'; readonly backend: BackendName }
  /** Both since the last such message. */
  | { readonly kind: 'lost'; readonly drops: number; readonly unsent: number }
  /** The interface went away, and the helper waits for one of the same name; or it has found it. */
  | { readonly kind: 'detached' | 'attached' }
  | { readonly kind: 'failed'; readonly cause: FailureCause; readonly text: string };

export class CaptureFailure extends Error {
  constructor(
    override readonly cause: FailureCause,
    message: string,
  ) {
    super(message);
  }
}

export const helperArguments = (options: HelperOptions): string[] => [
  `--interface=${options.device}`,
  `--backend=${options.backend}`,
  `--snap-length=${options.snapLength}`,
  ...(options.promiscuous ? ['--promiscuous'] : []),
];
