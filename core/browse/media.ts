import { RMON2_MIB } from '../../mibs/rmon2-mib.ts';
import type { Protocol } from '../decode/directory/protocol.ts';
import type { Stack } from '../decode/directory/stack.ts';
import { type Frame, IpProtocol } from '../decode/frame.ts';
import { encodeIndex } from '../rmon/mib/index-codec.ts';
import type { Probe } from '../probe/probe.ts';
import { ipOctetsOf } from './conversation.ts';

const [RTP_PORT, RTCP_PORT] = [5004, 5005];
const VERSION = 2;
const SHORTEST_HEADER = 8;
const [FIRST_RTCP_TYPE, LAST_RTCP_TYPE] = [192, 223];
const { alMatrixSDTable } = RMON2_MIB.tables;

/**
 * RTP or RTCP on a negotiated port. Its header alone proves little, and the SIP message that named the port may be
 * anywhere before it. So the probe must also have counted that protocol between the two hosts.
 */
export function mediaOf(frame: Frame, transport: Stack, { registry, sources }: Probe): Protocol | undefined {
  const { packet, payloadOffset: at } = frame;
  if (frame.ipProtocol !== IpProtocol.udp || frame.payloadEnd - at < SHORTEST_HEADER) return undefined;
  if (packet.bytes[at] >> 6 !== VERSION) return undefined;
  const isControl = packet.bytes[at + 1] >= FIRST_RTCP_TYPE && packet.bytes[at + 1] <= LAST_RTCP_TYPE;
  const { network, application } = transport.child(isControl ? RTCP_PORT : RTP_PORT) ?? {};
  if (!network || !application) return undefined;
  const row = [network.localIndex, ipOctetsOf(frame, 0), ipOctetsOf(frame, 1), application.localIndex];
  const isCounted = sources
    .captured()
    .some(({ ifIndex }) =>
      registry.read(alMatrixSDTable.columns.alMatrixSDPkts, encodeIndex(alMatrixSDTable, [ifIndex, 0, ...row])),
    );
  return isCounted ? application : undefined;
}
