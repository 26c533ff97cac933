import type { Definition } from '../../decode/definition.ts';
import { Match } from '../../decode/readers/content.ts';
import { bySignature } from '../common/accepts.ts';
import { startsRtcp, startsRtp } from './message.ts';
import { rtcpSignature, rtpSignature } from './signature.ts';
import { rtcp, rtp } from './tree.ts';

export const RTP: Definition = {
  name: 'rtp',
  ports: [['rtp', 'udp', 5004, 12169]],
  tracksSessions: true,
  timing: 'media',
  signature: rtpSignature,
  trees: [
    { transport: 'udp', tree: rtp, ports: [], accepts: ({ bytes, position, end }) => startsRtp(bytes, position, end) },
  ],
};

export const RTCP: Definition = {
  name: 'rtcp',
  ports: [['rtcp', 'udp', 5005, 12177]],
  signature: rtcpSignature,
  // The two may share a port (RFC 5761).
  upgrades: [RTP],
  trees: [
    {
      transport: 'udp',
      tree: rtcp,
      ports: [],
      accepts: ({ bytes, position, end }) => startsRtcp(bytes, position, end),
    },
    { transport: 'udp', tree: rtcp, accepts: bySignature(rtcpSignature, Match.maybe) },
  ],
};
