import type { Definition } from '../decode/definition.ts';
import { hasText, isBetween, startingWith, u8 } from './common/matching.ts';

/** Every version opens with its name and four small numbers. */
export const AMQP: Definition = {
  name: 'amqp',
  ports: [['amqp', 'tcp', 5672, 12345]],
  signature: startingWith(
    'tcp',
    'A',
    (payload) => hasText(payload, 'AMQP') && isBetween(u8(payload, 4), 0, 3) && isBetween(u8(payload, 7), 0, 10),
  ),
};
