import type { Definition } from '../../decode/definition.ts';
import { bySignature } from '../common/accepts.ts';
import { certainly } from '../common/matching.ts';
import { recordEnd, startsRecord } from './message.ts';
import { dtlsSite } from './site.ts';
import { dtls } from './tree.ts';

const signature = certainly(
  'udp',
  ({ bytes, start, end, length }) => startsRecord(bytes, start, end) && recordEnd(bytes, start) <= start + length,
);

export const DTLS: Definition = {
  name: 'dtls',
  ports: [['coaps', 'udp', 5684, 12361]],
  tone: 'encrypted',
  signature,
  site: dtlsSite,
  trees: [{ transport: 'udp', tree: dtls, accepts: bySignature(signature) }],
};
