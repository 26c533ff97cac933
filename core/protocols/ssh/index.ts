import type { Definition } from '../../decode/definition.ts';
import { hasText, startingWith } from '../common/matching.ts';
import { ssh } from './tree.ts';

// RFC 4253, section 4.2.
const signature = startingWith('tcp', 'S', (payload) => hasText(payload, 'SSH-2.0-') || hasText(payload, 'SSH-1.'));

export const SSH: Definition = {
  name: 'ssh',
  ports: [['ssh', 'tcp', 22, 10361]],
  timing: 'encrypted',
  signature,
  trees: [{ transport: 'tcp', tree: ssh, ports: [22] }],
};
