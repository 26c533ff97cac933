import { type Parser, Role } from '../../decode/readers/message.ts';

const LENGTH = 48;
const Mode = { client: 3, server: 4 } as const;
const Offset = { stratum: 1, origin: 24, transmit: 40 } as const;

/** A server copies the request's transmit time into its origin time. Stratum 0 is a refusal, the "kiss of death". */
export const parseNtp: Parser = (message, view, start, end) => {
  if (end - start < LENGTH) return Role.none;
  const mode = view.getUint8(start) & 7;
  if (mode !== Mode.client && mode !== Mode.server) return Role.none;
  const time = start + (mode === Mode.client ? Offset.transmit : Offset.origin);
  message.id = view.getInt32(time) ^ view.getInt32(time + 4);
  message.failed = view.getUint8(start + Offset.stratum) === 0;
  return mode === Mode.client ? Role.request : Role.response;
};
