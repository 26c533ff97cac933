import type { Definition } from '../../decode/definition.ts';
import { rtcpSignature, rtpSignature } from './signature.ts';

export const RTP: Definition = {
  name: 'rtp',
  ports: [['rtp', 'udp', 5004, 12169]],
  tracksSessions: true,
  timing: 'media',
  signature: rtpSignature,
};

export const RTCP: Definition = {
  name: 'rtcp',
  ports: [['rtcp', 'udp', 5005, 12177]],
  signature: rtcpSignature,
  // The two may share a port (RFC 5761).
  upgrades: [RTP],
};
