import { Frame, IpProtocol } from '../../../decode/frame.ts';
import { barrierIn, mtuIn, readQuotation } from '../../../protocols/icmp/errors.ts';
import { addressAt, type Notes, timeOf } from '../notes.ts';
import { FAILURE_SECONDS } from './openings.ts';

const quoted = new Frame();

/** Notes what a router says of a packet that was too big, or of a TCP segment that it would not pass on. */
export function seeIcmp(notes: Notes, frame: Frame): void {
  const mtu = mtuIn(frame);
  const barrier = barrierIn(frame);
  if ((mtu === undefined && barrier === undefined) || !readQuotation(frame, quoted)) return;
  const [time, example] = [timeOf(frame), addressAt(frame, 0)];
  if (mtu !== undefined)
    return notes.note('too-big-told', time, time, notes.endsAt(quoted, 4, 0), { detail: String(mtu), example });
  const port = quoted.destinationPort;
  if (quoted.ipProtocol !== IpProtocol.tcp) return;
  notes.note('refused', time, time, notes.endsAt(quoted, 4, port), {
    detail: barrier,
    example,
    seconds: FAILURE_SECONDS,
  });
  notes.suspect('attempts', quoted, 4, port, time);
}
