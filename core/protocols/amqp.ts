import type { Definition } from '../decode/definition.ts';
import { certainly, hasText, isBetween, u8 } from './matching.ts';

/** Every version opens with its name and four small numbers. */
export const AMQP: Definition = {
  name: 'amqp',
  ports: [['amqp', 'tcp', 5672, 12345]],
  signature: certainly(
    'tcp',
    (payload) => hasText(payload, 'AMQP') && isBetween(u8(payload, 4), 0, 3) && isBetween(u8(payload, 7), 0, 10),
  ),
};
