// RFC 8866's session descriptions.
import ipaddr from 'ipaddr.js';
import { field, fields, type FieldSpec, protocolField } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { previewParts, readWithParts, unreadText } from '../lines.ts';
import { withinLine } from '../payload.ts';

const MAX_MEDIA = 16;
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

interface Medium {
  /** 0 where it is refused, or is not RTP. */
  port: number;
  address: string;
}

/** The session is the first of `media`, and the others start with its address. */
function readLine(cursor: Cursor, media: Medium[]): void {
  const type = unreadText(cursor, 2);
  const last = media[media.length - 1];
  if (!/^[vsbtocma]=/.test(type)) return void cursor.read(SDP._line, cursor.remaining);
  cursor.pass(2);
  if (type === 'o=') {
    readWithParts(cursor, SDP.owner, () => previewParts(cursor, /^(\S+) (\S+) (\S+) (\S+) (\S+) (.*)/d, ...OWNER));
  } else if (type === 'c=') {
    readWithParts(cursor, SDP.connection_info, () => {
      last.address = previewParts(cursor, /^(\S+) (\S+) ([^/]*)/d, ...CONNECTION)?.[3].trim() ?? '';
    });
  } else if (type === 'm=') {
    readWithParts(cursor, SDP.media, () => {
      const parts = previewParts(
        cursor,
        /^(\S+) (\d+)(?:\/\d+)? (\S+)/d,
        SDP['media.media'],
        SDP['media.port'],
        SDP['media.proto'],
      );
      media.push({ port: parts?.[3].includes('RTP/') ? Number(parts[2]) : 0, address: media[0].address });
    });
  } else if (type === 'a=' && media.length > 1) {
    readWithParts(cursor, SDP.media_attr, () => {
      previewParts(cursor, /^([^:]+):/d, SDP['media_attribute.field']);
      previewParts(cursor, /^rtpmap:\d+ ([^/]+)\/(\d+)/d, SDP['mime.type'], SDP.sample_rate);
    });
  } else readWithParts(cursor, PLAIN[type] ?? SDP.session_attr);
}

/** It also announces the media's ports, so that their frames get the trees of RTP and RTCP. */
export function readDescription(cursor: Cursor): void {
  const media: Medium[] = [{ port: 0, address: '' }];
  cursor.group(DESCRIPTION, () => void cursor.repeat(() => withinLine(cursor, () => readLine(cursor, media))));
  cursor.recall((memory) => {
    for (const { port, address } of media.slice(1, 1 + MAX_MEDIA)) {
      if (port === 0 || !ipaddr.isValid(address)) continue;
      const octets = Uint8Array.from(ipaddr.parse(address).toByteArray());
      memory.expect(octets, port, 'rtp');
      memory.expect(octets, port + 1, 'rtcp');
    }
    return [];
  });
}
