import { formatAddress } from '../../base/text/addresses.ts';
import { Dialogue } from '../dialogue.ts';
import { type Device, DOMAIN, Dscp, type Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { rtpPacket, textMessage } from '../wire/services.ts';
import { udpFrame } from '../wire/transport.ts';
import { lookUp } from './names.ts';

const PACKET_TIME = 0.02;
const SAMPLES = 160;

function sessionDescription(device: Device, port: number): string {
  const address = `IN IP4 ${formatAddress(device.ip)}`;
  const lines = ['v=0', `o=- 1 1 ${address}`, 's=call', `c=${address}`, 't=0 0', `m=audio ${port} RTP/AVP 0`];
  return [...lines, 'a=rtpmap:0 PCMU/8000', ''].join('\r\n');
}

/** Both directions of a call, with a little jitter and loss. */
function* audio(media: Dialogue, seconds: number): Scene {
  const { random } = media.office;
  const streams = (['client', 'server'] as const).map((side) => ({ side, source: random.word() }));
  const start = media.time;
  for (let n = 0; n < seconds / PACKET_TIME; n++) {
    for (const [i, { side, source }] of streams.entries()) {
      if (side === 'server' && random.chance(0.002)) continue;
      const packet = rtpPacket({ source, sequence: source + n, timestamp: n * SAMPLES }, random.noise(SAMPLES));
      media.time = start + (n + i / 2) * PACKET_TIME + Math.min(random.gap(i ? 0.002 : 0.0004), 0.009);
      yield { time: media.time, bytes: udpFrame(media.routes[side], packet) };
    }
  }
}

export function* phoneCall(office: Office, time: number, seconds: number): Scene {
  const { random, pbx: server } = office;
  const client = random.pick(office.phones);
  const start = yield* lookUp(office, time, client, server);
  const sip = new Dialogue(office, start, { client, server, port: 5060, clientPort: 5060, dscp: Dscp.cs3 });
  const [clientPort, port] = [2 * random.integer(8192, 9000), 2 * random.integer(9001, 16000)];
  const [caller, callee] = [0, 1].map(() => `sip:${random.integer(200, 299)}@${DOMAIN}`);
  const call = random.word().toString(16);
  const message = (firstLine: string, sequence: string, description = ''): string => {
    const headers = {
      Via: `SIP/2.0/UDP ${formatAddress(client.ip)}:5060;branch=z9hG4bK${call}${sequence.slice(2)}`,
      From: `<${caller}>;tag=${call}`,
      To: firstLine.startsWith('INVITE') ? `<${callee}>` : `<${callee}>;tag=1`,
      'Call-ID': `${call}@${client.name}`,
      CSeq: sequence,
    };
    return textMessage(
      firstLine,
      description ? { ...headers, 'Content-Type': 'application/sdp' } : headers,
      description,
    );
  };

  const invite = message(`INVITE ${callee} SIP/2.0`, '1 INVITE', sessionDescription(client, clientPort));
  yield* sip.ask(invite, message('SIP/2.0 180 Ringing', '1 INVITE'));
  sip.pause(2);
  yield sip.datagram('server', message('SIP/2.0 200 OK', '1 INVITE', sessionDescription(server, port)));
  yield sip.datagram('client', message(`ACK ${callee} SIP/2.0`, '1 ACK'));
  const media = new Dialogue(office, sip.time, { client, server, port, clientPort, dscp: Dscp.ef });
  yield* audio(media, seconds);
  sip.time = media.time;
  yield* sip.ask(message(`BYE ${callee} SIP/2.0`, '2 BYE'), message('SIP/2.0 200 OK', '2 BYE'));
}
