import type { Definition } from '../decode/definition.ts';
import { hasText, startingWith } from './common/matching.ts';

/** RFC 6143, section 7.1.1: each end states its version, as in "RFB 003.008". */
export const VNC: Definition = {
  name: 'vnc',
  ports: [['vnc', 'tcp', 5900, 12369]],
  signature: startingWith(
    'tcp',
    'R',
    (payload) => hasText(payload, 'RFB 00') && hasText(payload, '.', 7) && hasText(payload, '\n', 11),
  ),
};
