import { Connection, Dialogue } from '../dialogue.ts';
import type { Device, Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { bytes, ipOctets, u32 } from '../wire/bytes.ts';
import { DEFAULT_START } from '../wire/pcap.ts';
import { ntpRequest, ntpResponse, textMessage } from '../wire/services.ts';
import { udpFrame } from '../wire/transport.ts';
import { secureWeb } from './web.ts';

/** Public time servers of national laboratories. Addresses for documentation have no country or network. */
const TIME_SERVERS = ['192.53.103.108', '132.163.96.1', '133.243.238.243'];
const SOURCE_MAC_END = 11;
const VXLAN_PORT = 4789;
const VXLAN_HEADER = [...u32(0x08000000), ...u32(7001 << 8)];

export function* setClockAbroad(office: Office, time: number): Scene {
  for (const [i, address] of TIME_SERVERS.entries()) {
    const server = { ...office.sites[0], ip: ipOctets(address), ip6: undefined, roundTrip: 0.02 + 0.1 * i, loss: 0 };
    const now = DEFAULT_START + time + i;
    const ntp = new Dialogue(office, time + i, { client: office.guests[0], server, port: 123 });
    yield* ntp.ask(ntpRequest(now), ntpResponse(now, now + server.roundTrip / 2));
  }
}

/** A second site at the address of the first, over TLS on a port that says nothing. */
export function sharedAddress(office: Office, time: number): Scene {
  const server = { ...office.sites[1], name: 'downloads.cdn.example' };
  return secureWeb(office, time, { client: office.desks[2], server, port: 9443 }, [[300, 120_000]]);
}

/** Two containers talk across the VXLAN between their hosts. */
export function* overlay(office: Office, time: number): Scene {
  const { build, files } = office.servers;
  const container = (host: Device, n: number, name: string): Device => ({
    ...host,
    name,
    mac: bytes([2, 0x42, 172, 20, 0, n]),
    ip: bytes([172, 20, 0, n]),
    ip6: undefined,
    vlan: office.plan.nativeVlan,
  });
  const [client, server] = [container(build, 2, 'runner.example'), container(files, 3, 'registry.example')];
  const talk = new Connection(office, time, { client, server, port: 80 });
  const request = textMessage('GET /v2/ HTTP/1.1', { Host: server.name });
  const frames = [...talk.open(), ...talk.ask(request, textMessage('HTTP/1.1 200 OK', {}, '{}')), ...talk.close()];
  for (const frame of frames) {
    const [from, to] = frame.bytes[SOURCE_MAC_END] === client.mac[5] ? [build, files] : [files, build];
    const route = { from: { ...from, port: 51_000 }, to: { ...to, port: VXLAN_PORT }, ...office.link(build.vlan) };
    yield { time: frame.time, bytes: udpFrame(route, bytes(VXLAN_HEADER, frame.bytes)) };
  }
}
