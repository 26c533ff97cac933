import { ALERT, APPLICATION_DATA, CHANGE_CIPHER_SPEC, FATAL, RECORD, startsRecord } from './message.ts';

/** What `fatalAlertIn` gives where the reason can't be read. */
export const ENCRYPTED_ALERT = -1;
export const PLAIN_LENGTH = 2;
/** With its inner type and its tag. */
export const TLS13_LENGTH = 19;
const CHANGE_LENGTH = RECORD.octets + 1;
/** The most octets of a segment that holds nothing but the end of a failed handshake. */
export const LONGEST_ALERT = CHANGE_LENGTH + RECORD.octets + TLS13_LENGTH;

/** The reason of the alert with which these octets break off a handshake, if they do. */
export function fatalAlertIn(bytes: Uint8Array, start: number, end: number): number | undefined {
  const changes = bytes[start] === CHANGE_CIPHER_SPEC;
  const at = changes ? start + CHANGE_LENGTH : start;
  if (!startsRecord(bytes, at, end)) return undefined;
  const length = RECORD.length.in(bytes, at);
  const body = at + RECORD.octets;
  if (bytes[at] === ALERT && length === PLAIN_LENGTH && body + length <= end && bytes[body] === FATAL)
    return bytes[body + 1];
  // Nothing else that is so short stands where TLS 1.3's Finished belongs.
  return changes && bytes[at] === APPLICATION_DATA && length === TLS13_LENGTH ? ENCRYPTED_ALERT : undefined;
}
