import type { Definition } from '../decode/definition.ts';

export const RTP: Definition = {
  name: 'rtp',
  ports: [['rtp', 'udp', 5004, 12169]],
  tracksSessions: true,
  timing: 'media',
};
