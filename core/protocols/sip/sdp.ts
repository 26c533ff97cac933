// RFC 8866's session descriptions.
import { field, fields, type FieldSpec, protocolField } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { previewParts, readWithParts, unreadText } from '../common/lines.ts';
import { withinLine } from '../common/payload.ts';
import { findMedia, media } from './media.ts';

const DESCRIPTION = protocolField('sdp', 'Session Description Protocol');

const SDP = fields('sdp', {
  version: field.text('Version'),
  owner: field.text('Origin'),
  'owner.username': field.text('User'),
  'owner.sessionid': field.text('Session'),
  'owner.version': field.text('Version'),
  'owner.network_type': field.text('Network type'),
  'owner.address_type': field.text('Address type'),
  'owner.address': field.text('Address'),
  session_name: field.text('Session name'),
  connection_info: field.text('Connection'),
  'connection_info.network_type': field.text('Network type'),
  'connection_info.address_type': field.text('Address type'),
  'connection_info.address': field.text('Address'),
  bandwidth: field.text('Bandwidth'),
  time: field.text('Time'),
  media: field.text('Medium'),
  'media.media': field.text('Kind'),
  'media.port': field.number('Port'),
  'media.proto': field.text('Protocol'),
  session_attr: field.text('Attribute'),
  media_attr: field.text('Attribute'),
  'media_attribute.field': field.text('Name'),
  'mime.type': field.text('Encoding'),
  sample_rate: field.text('Clock rate'),
  _line: field.text('Line'),
});

const PLAIN: Readonly<Record<string, FieldSpec | undefined>> = {
  'v=': SDP.version,
  's=': SDP.session_name,
  'b=': SDP.bandwidth,
  't=': SDP.time,
};
const OWNER = (['username', 'sessionid', 'version', 'network_type', 'address_type', 'address'] as const).map(
  (part) => SDP[`owner.${part}`],
);
const CONNECTION = (['network_type', 'address_type', 'address'] as const).map((part) => SDP[`connection_info.${part}`]);
const MEDIUM = [SDP['media.media'], SDP['media.port'], SDP['media.proto']];

/** Returns its type. */
function readLine(cursor: Cursor, isOfMedium: boolean): string {
  const type = unreadText(cursor, 2);
  const read = (spec: FieldSpec, pattern: RegExp, parts: FieldSpec[]): unknown =>
    readWithParts(cursor, spec, () => previewParts(cursor, pattern, ...parts));
  if (!/^[vsbtocma]=/.test(type)) return (cursor.read(SDP._line, cursor.remaining), '');
  cursor.pass(2);
  if (type === 'o=') read(SDP.owner, /^(\S+) (\S+) (\S+) (\S+) (\S+) (.*)/d, OWNER);
  else if (type === 'c=') read(SDP.connection_info, /^(\S+) (\S+) ([^/]*)/d, CONNECTION);
  else if (type === 'm=') read(SDP.media, /^(\S+) (\d+)(?:\/\d+)? (\S+)/d, MEDIUM);
  else if (type === 'a=' && isOfMedium) {
    readWithParts(cursor, SDP.media_attr, () => {
      previewParts(cursor, /^([^:]+):/d, SDP['media_attribute.field']);
      previewParts(cursor, /^rtpmap:\d+ ([^/]+)\/(\d+)/d, SDP['mime.type'], SDP.sample_rate);
    });
  } else readWithParts(cursor, PLAIN[type] ?? SDP.session_attr);
  return type;
}

/** It also announces the media's ports, so that their frames get the trees of RTP and RTCP. */
export function readDescription(cursor: Cursor): void {
  const { bytes, position, end } = cursor;
  cursor.recall((memory) => {
    for (const { port, size, address } of media.slice(1, 1 + findMedia(bytes, position, end))) {
      if (port === 0 || size === 0) continue;
      const octets = Uint8Array.from({ length: size }, (_, i) => address[i >> 2] >> (24 - 8 * (i & 3)));
      memory.expect(octets, port, 'rtp');
      memory.expect(octets, port + 1, 'rtcp');
    }
    return [];
  });
  cursor.group(DESCRIPTION, () => {
    for (let isOfMedium = false; cursor.remaining > 0;)
      if (withinLine(cursor, () => readLine(cursor, isOfMedium)) === 'm=') isOfMedium = true;
  });
}
