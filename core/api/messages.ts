import type { Notice } from '../probe/notice.ts';

/** The largest call that a host accepts, in bytes of JSON. Files travel by their path, never in a message. */
export const MAX_CALL_BYTES = 1024 * 1024;

export const CALL_TOO_LARGE = 'The request is larger than the limit of 1 MiB.';

/** Every message is JSON text on every transport, so the desktop app and a browser see the very same values. */
export interface Call {
  readonly id: number;
  readonly name: string;
  readonly input: unknown;
}

export type HostMessage =
  | { readonly id: number; readonly output: unknown }
  | { readonly id: number; readonly error: string }
  | { readonly notice: Notice };

export const isTooLarge = (text: string): boolean =>
  text.length > MAX_CALL_BYTES || new TextEncoder().encode(text).length > MAX_CALL_BYTES;
