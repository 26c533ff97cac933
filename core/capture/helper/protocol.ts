/**
 * Between Remora and its capture helper, one process per interface:
 * - stdout carries a pcap stream, or `RING_MARK`, a link type in one octet, and the blocks of Linux's capture ring;
 * - stderr carries `HelperMessage`s, a line of JSON each, among empty lines and whatever sudo or a library prints;
 * - stdin carries frames to send, each after its length in four octets.
 * The helper ends when stdin closes, or when nobody reads the other two.
 */

export const BACKENDS = ['libpcap', 'cap'] as const;
export type BackendName = (typeof BACKENDS)[number];

/** Room for two VLAN tags, IPv6 with an extension header, and TCP: an offloaded frame is split by those. */
export const MIN_SNAP_LENGTH = 96;
export const MAX_SNAP_LENGTH = 262_144;
export const SEND_HEADER_LENGTH = 4;

/** What stdout holds at most, where it is a pipe. Linux grants any user that much by default. */
export const PIPE_LENGTH = 1024 * 1024;

/** No pcap stream starts with this octet. */
export const RING_MARK = 0x52;
export const RING_BLOCK_LENGTH = 256 * 1024;
/** Offsets in a `struct tpacket_block_desc`, and how much of it holds them. */
export const RingBlock = { status: 8, frames: 12, firstFrame: 16, length: 20, headerLength: 24 } as const;

export interface HelperOptions {
  readonly device: string;
  readonly backend: BackendName;
  readonly promiscuous: boolean;
  readonly snapLength: number;
}

export type FailureCause = 'rights' | 'library' | 'missing' | 'down' | 'other';

export type HelperMessage =
  | { readonly kind: 'ready'; readonly backend: BackendName; readonly promiscuous: boolean }
  /** Both since the last such message. */
  | { readonly kind: 'lost'; readonly drops: number; readonly unsent: number }
  /** The interface went away, and the helper waits for one of the same name; or it has found it. */
  | { readonly kind: 'detached' | 'attached' }
  | { readonly kind: 'failed'; readonly cause: FailureCause; readonly text: string };

export class CaptureFailure extends Error {
  constructor(
    override readonly cause: FailureCause,
    message: string,
    /** Trying again would bring up another prompt. */
    readonly followsPrompt: boolean = false,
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
