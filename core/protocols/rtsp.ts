import type { Definition } from '../decode/definition.ts';
import { CAPITALS, startingWith, startsRequest, startsResponse } from './common/matching.ts';

/** RFC 2326 and 7826. */
const VERSIONS = ['RTSP/1.', 'RTSP/2.'];

export const RTSP: Definition = {
  name: 'rtsp',
  ports: [['rtsp', 'tcp', 554, 11345]],
  signature: startingWith('tcp', CAPITALS, (payload) => {
    for (const version of VERSIONS)
      if (startsRequest(payload, version) || startsResponse(payload, version)) return true;
    return false;
  }),
};
