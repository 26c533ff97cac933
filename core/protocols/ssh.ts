import type { Definition } from '../decode/definition.ts';
import { certainly, hasText } from './matching.ts';

export const SSH: Definition = {
  name: 'ssh',
  ports: [['ssh', 'tcp', 22, 10361]],
  timing: 'encrypted',
  // RFC 4253, section 4.2.
  signature: certainly('tcp', (payload) => hasText(payload, 'SSH-2.0-') || hasText(payload, 'SSH-1.')),
};
