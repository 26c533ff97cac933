import type { Definition } from '../decode/definition.ts';
import { hasText, startingWith, u8 } from './common/matching.ts';

const CONNECT = 0x10;

/** CONNECT names the protocol after a length of one to four octets: MQTT, or MQIsdp in version 3.1. */
export const MQTT: Definition = {
  name: 'mqtt',
  ports: [['mqtt', 'tcp', 1883, 11729]],
  signature: startingWith('tcp', [CONNECT], (payload) => {
    if (u8(payload, 0) !== CONNECT) return false;
    let at = 2;
    while (at < 5 && u8(payload, at - 1) >= 0x80) at++;
    return hasText(payload, '\0\x04MQTT', at) || hasText(payload, '\0\x06MQIsdp', at);
  }),
};
