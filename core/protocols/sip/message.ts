import type { Payload } from '../../decode/readers/content.ts';
import { hasStartLine } from '../common/matching.ts';

const VERSION = 'SIP/2.';

/** RFC 3261, section 7. */
export const startsSip = (payload: Payload): boolean => hasStartLine(payload, VERSION);
