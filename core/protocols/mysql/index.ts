import type { Definition } from '../../decode/definition.ts';
import { isDigit } from '../../decode/readers/text.ts';
import { certainly, hasText, u32, u8 } from '../common/matching.ts';
import { TLS } from '../tls/index.ts';
import { GREETING, HEADER, mysql } from './tree.ts';

/** The server's greeting: packet 0, which fills the segment, with a version such as 8.0 or 11.4. */
export const MYSQL: Definition = {
  name: 'mysql',
  ports: [['mysql', 'tcp', 3306, 12009]],
  signature: certainly(
    'tcp',
    (payload) =>
      u32(payload, 0, true) === payload.length - HEADER.octets &&
      u8(payload, HEADER.octets) === GREETING &&
      isDigit(u8(payload, 5)) &&
      (hasText(payload, '.', 6) || hasText(payload, '.', 7)),
  ),
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: mysql, ports: [3306] }],
};
