import type { Definition } from '../decode/definition.ts';
import { certainly, startsRequest, startsResponse } from './matching.ts';

/** RFC 2326 and 7826. */
const VERSIONS = ['RTSP/1.', 'RTSP/2.'];

export const RTSP: Definition = {
  name: 'rtsp',
  ports: [['rtsp', 'tcp', 554, 11345]],
  signature: certainly('tcp', (payload) => {
    for (const version of VERSIONS)
      if (startsRequest(payload, version) || startsResponse(payload, version)) return true;
    return false;
  }),
};
