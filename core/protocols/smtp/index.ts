import type { Definition } from '../../decode/definition.ts';
import { TLS } from '../tls/index.ts';
import { SMTP_VERBS, smtpReading } from './reader.ts';
import { smtpSignature } from './signature.ts';
import { smtp } from './tree.ts';

export const SMTP: Definition = {
  name: 'smtp',
  ports: [
    ['smtp', 'tcp', 25, 10377],
    ['submission', 'tcp', 587, 11361],
  ],
  verbs: SMTP_VERBS,
  reading: smtpReading,
  signature: smtpSignature,
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: smtp, ports: [25, 587] }],
};
