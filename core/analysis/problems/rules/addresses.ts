import { plural } from '../../../base/text/units.ts';
import { asOne, type Case, ranked } from '../evidence.ts';
import { clientsOf, type Conclusion, listOf, type Rule } from '../wording.ts';

const DHCP_PACKETS = 'udp.port == 67';

/** A capture may lack the rest of an exchange. A client that asks again has really had no offer. */
const isAskedAgain = ({ count, symptoms }: Case): boolean =>
  count >= 3 && (count > ranked(symptoms, 'client').length || count >= 5);

export const duplicateAddress: Rule = (evidence) =>
  evidence.cases(evidence.of('address-claimed'), { by: ({ server }) => server, holds: () => true }).map((found) => {
    const { key: address, symptoms } = found;
    evidence.explain(
      ['lost', 'reset', 'refused', 'no-handshake'],
      ({ server, client }) => server === address || client === address,
    );
    return {
      kind: 'duplicate-address',
      of: found,
      title: `${address || 'one of many addresses'} is used by more than one machine`,
      evidence: `${listOf(ranked(symptoms, 'client')) || 'several'} claim it, and it changed hands at least ${plural(Math.round(found.count / 2), 'time')}`,
      advice: 'Find both in the switch. One has a fixed address from the DHCP range, or is a proxy, or is spoofing.',
      equation: address.includes(':') ? 'icmpv6.type == 136' : address ? `arp.src.proto_ipv4 == ${address}` : 'arp',
      hasConnections: false,
      chart: ['claims', 'count'],
    };
  });

export const dhcp: Rule = (evidence) => [
  ...evidence.cases(evidence.of('dhcp-silent'), { by: asOne, holds: isAskedAgain }).map((found): Conclusion => ({
    kind: 'dhcp',
    of: found,
    title: `No DHCP server answers ${clientsOf(found)}`,
    evidence: `${plural(found.count, 'request')} for an address got no offer`,
    advice: "Check that the server runs and has addresses left, and the VLAN and relay of the client's port.",
    equation: DHCP_PACKETS,
    chart: ['unanswered requests', 'count'],
  })),
  ...evidence.cases(evidence.of('dhcp-rival'), { by: () => 'rivals', holds: () => true }).map((found): Conclusion => {
    const servers = ranked(found.symptoms, 'server');
    const offers = servers.map(
      (server) => `${server} offers ${found.symptoms.find((one) => one.server === server)?.example}`,
    );
    return {
      kind: 'dhcp',
      of: found,
      title: `${servers.length === 2 ? 'Two' : 'Several'} DHCP servers answer`,
      evidence: `${listOf(offers) || 'several make offers'}, for ${clientsOf(found)}`,
      advice: 'Unless they are a failover pair, one is a rogue: often a home router plugged in the wrong way round.',
      equation: DHCP_PACKETS,
      chart: ['offers', 'count'],
    };
  }),
];
