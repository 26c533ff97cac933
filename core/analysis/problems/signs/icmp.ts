import { Frame, IpProtocol, TcpFlag } from '../../../decode/frame.ts';
import { barrierIn, mtuIn, readQuotation } from '../../../protocols/icmp/errors.ts';
import { TCP_HEADER } from '../../../protocols/tcp/fields.ts';
import { addressAt, type Notes, timeOf } from '../notes.ts';
import { FAILURE_SECONDS } from './openings.ts';

const quoted = new Frame();

/** Notes what a router says of a packet that was too big, or of a SYN that it would not pass on. */
export function seeIcmp(notes: Notes, frame: Frame): void {
  const mtu = mtuIn(frame);
  const barrier = barrierIn(frame);
  if ((mtu === undefined && barrier === undefined) || !readQuotation(frame, quoted)) return;
  const [time, example] = [timeOf(frame), addressAt(frame, 0)];
  if (mtu !== undefined)
    return notes.note('too-big-told', time, time, notes.endsAt(quoted, 4, 0), { detail: String(mtu), example });
  const port = quoted.destinationPort;
  // A quotation may end before the flags.
  const flags = quoted.payloadOffset + TCP_HEADER['flags.syn'].offset;
  const mayOpen = flags >= frame.end || (frame.packet.bytes[flags] & (TcpFlag.syn | TcpFlag.ack)) === TcpFlag.syn;
  if (quoted.ipProtocol !== IpProtocol.tcp || !mayOpen) return;
  notes.note('refused', time, time, notes.endsAt(quoted, 4, port), {
    detail: barrier,
    example,
    seconds: FAILURE_SECONDS,
  });
  notes.suspect('attempts', quoted, 4, port, time);
}
