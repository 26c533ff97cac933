import type { Definition } from '../../decode/definition.ts';
import { TLS } from '../tls/index.ts';
import { POP3_VERBS, pop3Reading } from './reader.ts';
import { pop3Signature } from './signature.ts';
import { pop } from './tree.ts';

export const POP3: Definition = {
  name: 'pop',
  application: 'pop3',
  ports: [['pop3', 'tcp', 110, 10681]],
  verbs: POP3_VERBS,
  reading: pop3Reading,
  signature: pop3Signature,
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: pop, ports: [110] }],
};
