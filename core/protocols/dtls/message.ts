// RFC 6347's records and handshake fragments, which RFC 9147 keeps for all that is not encrypted.
import { field, header } from '../../decode/fields/catalogue.ts';
import { APPLICATION_DATA, CHANGE_CIPHER_SPEC, HANDSHAKES, RECORDS, version } from '../tls/message.ts';
import { ScatteredHello } from '../tls/scattered-hello.ts';

export const RECORD = header('dtls.record', {
  content_type: field.uint(8, 'Content type', RECORDS),
  version: field.uint(16, 'Version', version),
  epoch: field.uint(16, 'Epoch'),
  sequence_number: field.uint(48, 'Sequence number'),
  length: field.uint(16, 'Length'),
});

export const FRAGMENT = header('dtls.handshake', {
  type: field.uint(8, 'Type', HANDSHAKES),
  length: field.uint(24, 'Length'),
  message_seq: field.uint(16, 'Message sequence'),
  fragment_offset: field.uint(24, 'Fragment offset'),
  fragment_length: field.uint(24, 'Fragment length'),
});

/** 1.0, 1.2, and OpenSSL's from before the standard, which Cisco's VPN still speaks. */
const VERSIONS = [0xfeff, 0xfefd, 0x0100];

export const startsRecord = (bytes: Uint8Array, at: number, end: number): boolean =>
  at + RECORD.octets <= end &&
  bytes[at] >= CHANGE_CIPHER_SPEC &&
  bytes[at] <= APPLICATION_DATA &&
  VERSIONS.includes(RECORD.version.in(bytes, at)) &&
  RECORD.epoch.in(bytes, at) < 256;

export const recordEnd = (bytes: Uint8Array, at: number): number => at + RECORD.octets + RECORD.length.in(bytes, at);

/** Puts a client's hello together. One that is sent again with a cookie has another number, and starts afresh. */
export class FragmentedHello extends ScatteredHello {
  private number = 0;

  /** Takes the fragment whose header is at `at`, as far as `end`. */
  addFragment(bytes: Uint8Array, at: number, end: number): void {
    const number = FRAGMENT.message_seq.in(bytes, at);
    if (number !== this.number) this.clear();
    this.number = number;
    this.add(FRAGMENT.fragment_offset.in(bytes, at), bytes.subarray(at + FRAGMENT.octets, end));
  }
}
