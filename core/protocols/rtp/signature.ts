import { Match, type Signature } from '../../decode/readers/content.ts';
import { certainly, countsUp } from '../common/matching.ts';
import { RECEIVER_REPORT, RTCP_HEADER, rtcpEnd, RTP_HEADER, SENDER_REPORT, startsRtcp, startsRtp } from './message.ts';

const REPORT_BLOCK = 24;

/** One header says too little, so it takes two of one source in sequence. */
export const rtpSignature: Signature = certainly('udp', (payload) => {
  const { bytes, start, end } = payload;
  return (
    startsRtp(bytes, start, end) && countsUp(payload, RTP_HEADER.ssrc.in(bytes, start), RTP_HEADER.seq.in(bytes, start))
  );
});

/** RFC 3550, appendix A.2. Where the rest is encrypted, only the first report's length can be checked. */
export const rtcpSignature: Signature = {
  transport: 'udp',
  test({ bytes, start, end, length }) {
    if (!startsRtcp(bytes, start, end) || rtcpEnd(bytes, start) > start + length) return Match.no;
    const type = RTCP_HEADER.pt.in(bytes, start);
    const reportLength = (type === SENDER_REPORT ? 28 : 8) + REPORT_BLOCK * RTCP_HEADER._count.in(bytes, start);
    const isReport =
      (type === SENDER_REPORT || type === RECEIVER_REPORT) && rtcpEnd(bytes, start) === start + reportLength;
    let at = start;
    while (startsRtcp(bytes, at, end)) at = rtcpEnd(bytes, at);
    const fills = at === start + length;
    if (isReport && fills) return Match.yes;
    return isReport || fills ? Match.maybe : Match.no;
  },
};
