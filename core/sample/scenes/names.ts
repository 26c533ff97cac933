import { Dialogue } from '../dialogue.ts';
import { type Device, DOMAIN, type Office, shortName } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { DnsCode, dnsQuery, dnsResponse, DnsType, mdnsAnnouncement } from '../wire/dns.ts';
import { BROADCAST_MAC } from '../wire/link.ts';
import { dhcpMessage, DhcpType } from '../wire/services.ts';
import { udpFrame } from '../wire/transport.ts';

const withResolver = (office: Office, time: number, client: Device): Dialogue =>
  new Dialogue(office, time, { client, server: office.servers.dns, port: 53, ipv4: true });

/** Asks for the server's addresses unless they are cached, and returns the time afterwards. */
export function* lookUp(office: Office, time: number, client: Device, server: Device): Scene<number> {
  if (office.random.chance(0.4)) return time;
  for (const address of client.ip6 && server.ip6 ? [server.ip, server.ip6] : [server.ip]) {
    const dialogue = withResolver(office, time, client);
    const type = address === server.ip ? DnsType.a : DnsType.aaaa;
    const question = { id: office.random.integer(0, 65535), name: server.name, type };
    yield dialogue.datagram('client', dnsQuery(question));
    if (server.vlan === undefined && office.random.chance(0.3)) dialogue.pause(0.03, 0.8);
    dialogue.think();
    yield dialogue.datagram('server', dnsResponse({ ...question, answers: [{ address }] }));
    time = dialogue.time;
  }
  return time + 0.001;
}

/** A name that doesn't exist, a server failure, or no answer at all. */
export function* failedLookUp(office: Office, time: number): Scene {
  const { random } = office;
  const dialogue = withResolver(office, time, office.user());
  const [name, code] = random.pick([
    [`wpad.${DOMAIN}`, DnsCode.noSuchName],
    [`old-printer.${DOMAIN}`, DnsCode.noSuchName],
    ['partner.test', DnsCode.serverFailure],
    ['unreachable.test', undefined],
  ] as const);
  const question = { id: random.integer(0, 65535), name };
  if (code === undefined) yield dialogue.datagram('client', dnsQuery(question));
  else yield* dialogue.ask(dnsQuery(question), dnsResponse({ ...question, code }));
}

export function* announce(office: Office, time: number, device: Device): Scene {
  const { mac, ip, ip6, vlan } = device;
  const to = { mac: '01:00:5e:00:00:fb', ip: '224.0.0.251', port: 5353 };
  const message = mdnsAnnouncement(`${shortName(device)}.local`, ip6 ? [ip, ip6] : [ip]);
  yield { time, bytes: udpFrame({ from: { mac, ip, port: 5353 }, to, ttl: 255, ...office.link(vlan) }, message) };
}

export function* takeLease(office: Office, time: number, client: Device): Scene {
  const server = office.gateway(client);
  const dialogue = new Dialogue(office, time, { client, server, port: 67, clientPort: 68 });
  const broadcast = {
    ...dialogue.routes.client,
    from: { mac: client.mac, ip: '0.0.0.0', port: 68 },
    to: { mac: BROADCAST_MAC, ip: '255.255.255.255', port: 67 },
  };
  const common = { id: office.random.word(), mac: client.mac };
  const lease = { ip: client.ip, server: server.ip };
  for (const [asked, given] of [
    [DhcpType.discover, DhcpType.offer],
    [DhcpType.request, DhcpType.ack],
  ]) {
    const wanted = asked === DhcpType.request ? lease : undefined;
    const request = dhcpMessage({ ...common, type: asked, lease: wanted, hostName: shortName(client) });
    yield dialogue.emit('client', udpFrame(broadcast, request));
    dialogue.pause(0.012);
    yield dialogue.datagram('server', dhcpMessage({ ...common, type: given, lease }));
  }
}
