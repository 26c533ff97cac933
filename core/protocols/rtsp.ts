import type { Definition } from '../decode/definition.ts';
import { CAPITALS, hasStartLine, startingWith } from './common/matching.ts';

/** RFC 2326 and 7826. */
const VERSIONS = ['RTSP/1.', 'RTSP/2.'];

export const RTSP: Definition = {
  name: 'rtsp',
  ports: [['rtsp', 'tcp', 554, 11345]],
  signature: startingWith('tcp', CAPITALS, (payload) => VERSIONS.some((version) => hasStartLine(payload, version))),
};
