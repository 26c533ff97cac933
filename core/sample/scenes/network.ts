import { Dialogue } from '../dialogue.ts';
import { type Device, Dscp, type Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { type Bytes, bytes, u16, u32, zeros } from '../wire/bytes.ts';
import { arpFrame, ethernet } from '../wire/link.ts';
import { DEFAULT_START } from '../wire/pcap.ts';
import { ntpRequest, ntpResponse, snmpMessage, SnmpPdu } from '../wire/services.ts';
import { echoFrame, icmpFrame } from '../wire/transport.ts';
import { lookUp } from './names.ts';

const LLDP = 0x88cc;
const IF_ENTRY = '1.3.6.1.2.1.2.2.1';

export function* findGateway(office: Office, time: number, device: Device): Scene {
  const [gateway, link] = [office.gateway(device), office.link(device.vlan)];
  yield { time, bytes: arpFrame({ from: device, to: gateway, ...link }) };
  yield { time: time + 0.0003, bytes: arpFrame({ from: gateway, to: device, reply: true, ...link }) };
}

/** A loop in the guests' VLAN repeats a few ARP requests until spanning tree cuts it. */
export function* broadcastStorm(office: Office, time: number, seconds: number, perSecond: number): Scene {
  const requests = office.guests
    .slice(0, 3)
    .map((guest) => arpFrame({ from: guest, to: office.gateway(guest), ...office.link(guest.vlan) }));
  for (let now = time; now < time + seconds; now += office.random.gap(1 / perSecond)) {
    yield { time: now, bytes: office.random.pick(requests) };
  }
}

export function* spanningTreeHello({ switches: [root] }: Office, time: number): Scene {
  const bridge = bytes(u16(4096), root.mac);
  const timers = [0, 20, 2, 15].flatMap((seconds) => u16(256 * seconds));
  const hello = bytes([0x42, 0x42, 3], zeros(5), bridge, u32(0), bridge, u16(0x8001), timers);
  yield { time, bytes: ethernet({ from: root.mac, to: '01:80:c2:00:00:00', padded: true }, hello) };
}

export function* lldpAdvertisement(_office: Office, time: number, { mac, name }: Device): Scene {
  const field = (type: number, value: Bytes): Buffer => bytes(u16((type << 9) | value.length), value);
  const fields = [
    field(1, bytes([4], mac)),
    field(2, '\x05Gi1/0/24'),
    field(3, u16(120)),
    field(5, name),
    field(0, ''),
  ];
  yield { time, bytes: ethernet({ from: mac, to: '01:80:c2:00:00:0e', type: LLDP, padded: true }, bytes(...fields)) };
}

export function* routerAdvertisement(office: Office, time: number): Scene {
  const route = {
    from: { mac: office.router.mac, ip: 'fe80::1' },
    to: { mac: '33:33:00:00:00:01', ip: 'ff02::1' },
    dscp: Dscp.cs6,
    ttl: 255,
    ...office.link(office.desks[0].vlan, Dscp.cs6),
  };
  yield {
    time,
    bytes: icmpFrame({ ...route, type: 134 }, bytes([64, 0], u16(1800), zeros(8), [1, 1], office.router.mac)),
  };
}

export function* ping(office: Office, time: number, client: Device, server: Device): Scene {
  const dialogue = new Dialogue(office, yield* lookUp(office, time, client, server), { client, server, port: 0 });
  const identifier = office.random.integer(1, 65535);
  for (let sequence = 1; sequence <= 4; sequence++, dialogue.time++) {
    yield dialogue.emit('client', echoFrame({ ...dialogue.routes.client, identifier, sequence }));
    if (office.random.chance(2 * server.loss)) continue;
    yield dialogue.emit('server', echoFrame({ ...dialogue.routes.server, identifier, sequence, reply: true }));
  }
}

export function setClock(office: Office, time: number, client: Device): Scene {
  const server = office.gateway(client);
  const now = DEFAULT_START + time;
  const ntp = new Dialogue(office, time, { client, server, port: 123, dscp: Dscp.cs6 });
  return ntp.ask(ntpRequest(now), ntpResponse(now, now + 0.001));
}

/** The monitoring host reads a switch's octet counters. */
export function* pollSwitch(office: Office, time: number, server: Device): Scene {
  const { random, monitor: client } = office;
  const start = yield* lookUp(office, time, client, server);
  const snmp = new Dialogue(office, start, { client, server, port: 161, dscp: Dscp.cs2 });
  const ports = Array.from({ length: 10 }, (_, i) => `${IF_ENTRY}.10.${i + 1}`);
  const polls: [pdu: number, asked: string, answered: string[]][] = [
    [SnmpPdu.get, `${IF_ENTRY}.14.1`, [`${IF_ENTRY}.14.1`]],
    [SnmpPdu.getNext, `${IF_ENTRY}.16`, [`${IF_ENTRY}.16.1`]],
    [SnmpPdu.getBulk, `${IF_ENTRY}.10`, ports],
  ];
  for (const [pdu, asked, answered] of polls) {
    const id = random.word() >>> 1;
    const varbinds = answered.map((oid, i) => ({ oid, value: Math.floor((time + 1000) * 9000 * (i + 1)) }));
    yield* snmp.ask(
      snmpMessage({ pdu, id, varbinds: [{ oid: asked }] }),
      snmpMessage({ pdu: SnmpPdu.response, id, varbinds }),
    );
  }
}
