// RFC 6347's records and handshake fragments, which RFC 9147 keeps for all that is not encrypted.
import { field, header } from '../../decode/fields/catalogue.ts';
import { APPLICATION_DATA, CHANGE_CIPHER_SPEC, HANDSHAKES, RECORDS, version } from '../tls/message.ts';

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
