import type { Definition } from '../decode/definition.ts';

export const SSH: Definition = {
  name: 'ssh',
  ports: [['ssh', 'tcp', 22, 10361]],
  timing: 'encrypted',
};
