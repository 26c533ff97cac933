import { type Parser, Role } from '../../decode/readers/message.ts';
import { FLAGS, Mode, NTP, sharedTimeOf } from './message.ts';

/** Stratum 0 is a refusal, the "kiss of death". */
export const parseNtp: Parser = (message, view, start, end) => {
  if (end - start < NTP.octets) return Role.none;
  const mode = view.getUint8(start) & FLAGS.mode.mask;
  if (mode !== Mode.client && mode !== Mode.server) return Role.none;
  const time = start + sharedTimeOf(mode);
  message.id = view.getInt32(time) ^ view.getInt32(time + 4);
  message.failed = view.getUint8(start + NTP.stratum.offset) === 0;
  return mode === Mode.client ? Role.request : Role.response;
};
