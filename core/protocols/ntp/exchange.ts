import { type Parser, Role } from '../../decode/readers/message.ts';
import { exchangeIdOf, FLAGS, Mode, NTP } from './message.ts';

/** Stratum 0 is a refusal, the "kiss of death". */
export const parseNtp: Parser = (message, view, start, end) => {
  if (end - start < NTP.octets) return Role.none;
  const mode = view.getUint8(start) & FLAGS.mode.mask;
  if (mode !== Mode.client && mode !== Mode.server) return Role.none;
  message.id = exchangeIdOf(view, start, mode);
  message.failed = view.getUint8(start + NTP.stratum.offset) === 0;
  return mode === Mode.client ? Role.request : Role.response;
};
