import type { Catalog, Definition, Port } from '../definition.ts';
import { EtherType, IpProtocol } from '../frame.ts';
import * as lower from './lower-layers.ts';
import { Parameter, Protocol, type ProtocolSpec } from './protocol.ts';

/** Each list has a range of local indexes to itself, so that adding to one renumbers nothing. */
const FirstIndex = { base: 1, etherType: 101, sap: 1001, vendor: 1201, ipProtocol: 2001 } as const;

const PORTED: readonly number[] = [IpProtocol.tcp, IpProtocol.udp, IpProtocol.sctp];

/** RFC 2895 puts the base layer that follows a VLAN tag into the top octet of the child's number. */
export const behindTag = (base: number, layer: number): number => (base << 24) | layer;

function networkSpec(name: string, layer: number): ProtocolSpec {
  if (name !== 'ip' && name !== 'ip6') return { name, layer, level: 'network' };
  const addressLength = name === 'ip' ? 4 : 16;
  return { name, layer, level: 'network', addressLength, childLimit: 255, parameters: Parameter.countsFragments };
}

/** The protocols that every probe starts with, parents before children. */
export function builtInProtocols({ definitions, ports }: Catalog): Protocol[] {
  const all: Protocol[] = [];
  let nextIndex: number = FirstIndex.base;
  const add = (parent: Protocol | undefined, spec: ProtocolSpec): Protocol => {
    all.push(new Protocol(parent, spec, nextIndex++));
    return all[all.length - 1];
  };
  const base = (name: string, layer: number, childLimit: number): Protocol =>
    add(undefined, { name, layer, level: 'link', childLimit });

  const { Base } = lower;
  const any = base('any', Base.anyTyped, 0xffff);
  const anyLlc = base('any-llc', Base.anyLlc, 0xff);
  const anyVendor = base('any-vsnap', Base.anyVendor, 0xffffff);
  const ether2 = base('ether2', Base.ether2, 0xffff);
  const llc = base('llc', Base.llc, 0xff);
  const snap = base('snap', Base.snap, 0xffff);
  const vsnap = base('vsnap', Base.vsnap, 0xffffff);
  const iana = base('ianaAssigned', Base.ianaAssigned, 0);
  const vlan = add(ether2, { name: '802-1Q', layer: EtherType.vlan, level: 'vlan', childLimit: 0x04ffffff });
  add(iana, networkSpec('ipx', lower.RAW_IPX));
  add(vlan, networkSpec('ipx', behindTag(Base.ianaAssigned, lower.RAW_IPX)));
  add(llc, networkSpec('ipx', lower.IPX_SAP));
  add(vlan, networkSpec('ipx', behindTag(Base.llc, lower.IPX_SAP)));
  const ipOverLlc = add(llc, networkSpec('ip', lower.IP_SAP));

  nextIndex = FirstIndex.etherType;
  const typed = lower.ETHER_TYPES.flatMap(([name, type]) =>
    [any, ether2, vlan, snap].map((parent) => add(parent, networkSpec(name, type))),
  );

  nextIndex = FirstIndex.sap;
  for (const [name, sap] of lower.SAPS) {
    for (const parent of [anyLlc, llc]) add(parent, networkSpec(name, sap));
    add(vlan, networkSpec(name, behindTag(Base.llc, sap)));
  }

  nextIndex = FirstIndex.vendor;
  const vendor = (parent: Protocol, name: string, oui: number): Protocol =>
    add(parent, {
      name,
      layer: parent === vlan ? behindTag(Base.vsnap, oui) : oui,
      level: 'vendor',
      childLimit: 0xffff,
    });
  const apples = [vsnap, vlan].map((parent) => vendor(parent, 'apple-oui', lower.APPLE_OUI));
  const ciscos = [anyVendor, vsnap, vlan].map((parent) => vendor(parent, 'cisco-oui', lower.CISCO_OUI));
  for (const [name, type] of lower.APPLE_PROTOCOLS) for (const apple of apples) add(apple, networkSpec(name, type));
  for (const [name, type] of lower.CISCO_PROTOCOLS) for (const cisco of ciscos) add(cisco, networkSpec(name, type));

  nextIndex = FirstIndex.ipProtocol;
  const networks = typed.filter(({ addressLength }) => addressLength > 0);
  for (const [name, layer, version] of lower.IP_PROTOCOLS) {
    const definition = definitions.find(({ ipProtocol }) => ipProtocol === layer);
    const childLimit = PORTED.includes(layer) ? 0xffff : 0;
    const spec: ProtocolSpec = { name, layer, level: 'transport', definition, childLimit };
    for (const network of [...networks, ipOverLlc]) {
      if (version !== (network.name === 'ip' ? 6 : 4)) add(network, spec);
    }
  }

  const applications = [
    ...ports.map((port): [Port, Definition?] => [port]),
    ...definitions.flatMap((definition) => definition.ports?.map((port) => [port, definition] as const) ?? []),
  ].sort(([a], [b]) => a[3] - b[3]);
  for (const [[name, transport, layer, firstIndex], definition] of applications) {
    if (firstIndex < nextIndex) throw new Error(`The local indexes of ${name} must start at ${nextIndex} or later`);
    nextIndex = firstIndex;
    const parameters = definition?.tracksSessions ? Parameter.tracksSessions : 0;
    const childLimit = definition?.hasPrograms ? 0x7fffffff : 0;
    const spec: ProtocolSpec = { name, layer, level: 'application', definition, parameters, childLimit };
    for (const kind of transport === 'both' ? (['tcp', 'udp'] as const) : [transport]) {
      for (const network of networks) {
        const application = add(network.child(IpProtocol[kind]), spec);
        for (const [verb, number] of definition?.verbs ?? [])
          add(application, { name: verb, layer: number, level: 'verb' });
      }
    }
  }
  return all;
}
