import type { Definition } from '../../decode/definition.ts';
import { parseDns } from './exchange.ts';
import { learnFromDns } from './names.ts';
import { dnsReading } from './reader.ts';
import { dnsSignature, llmnrSignature, mdnsSignature } from './signature.ts';
import { dns, dnsOverTcp, llmnr, mdns, startsDnsOverTcp } from './tree.ts';

export const DNS: Definition = {
  name: 'dns',
  ports: [['dns', 'both', 53, 10529]],
  trees: [
    { transport: 'tcp', tree: dnsOverTcp, ports: [53], accepts: startsDnsOverTcp },
    { transport: 'udp', tree: dns, ports: [53] },
  ],
  reading: dnsReading,
  exchange: { parse: parseDns, codes: { 1: 'FORMERR', 2: 'SERVFAIL', 3: 'NXDOMAIN', 4: 'NOTIMP', 5: 'REFUSED' } },
  names: learnFromDns,
  signature: dnsSignature,
};

// Multicast name resolution has no server, and silence is a proper answer, so its datagrams are not timed.

export const MDNS: Definition = {
  name: 'mdns',
  ports: [['mdns', 'udp', 5353, 12297]],
  trees: [{ transport: 'udp', tree: mdns, ports: [5353] }],
  names: learnFromDns,
  signature: mdnsSignature,
};

export const LLMNR: Definition = {
  name: 'llmnr',
  ports: [['llmnr', 'both', 5355, 12305]],
  trees: [{ transport: 'udp', tree: llmnr, ports: [5355] }],
  reading: dnsReading,
  names: learnFromDns,
  signature: llmnrSignature,
};
