import { ABSENT } from '../../decode/frame.ts';
import { type Parser, Role } from '../../decode/readers/message.ts';
import { isConfirmed, MessageFlag, opening, PduType } from './message.ts';

let viewed: DataView | undefined;
let bytes: Uint8Array = new Uint8Array();

/** Versions 1 and 2c match by request ID. Version 3 matches by message ID, which is in the clear when the PDU is not. */
export const parseSnmp: Parser = (message, view, start, end) => {
  if (view !== viewed) bytes = new Uint8Array((viewed = view).buffer, view.byteOffset, view.byteLength);
  const { flags, messageId, pdu, hasNumbers, requestId, errorStatus } = opening.read(bytes, start, end);
  const role = flags === ABSENT ? Role.none : flags & MessageFlag.reportable ? Role.request : Role.response;
  message.id = flags === ABSENT ? requestId : messageId;
  if (!hasNumbers) return role;
  if (isConfirmed(pdu)) {
    message.verb = pdu;
    return Role.request;
  }
  if (pdu !== PduType.response) return role === Role.response ? role : Role.none;
  message.code = errorStatus;
  message.failed = errorStatus !== 0;
  return Role.response;
};
