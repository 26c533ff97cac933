import { groupBy } from '../../../base/group-by.ts';
import { plural } from '../../../base/text/units.ts';
import { between, type Case, type Evidence, joined, ranked, type Test } from '../evidence.ts';
import type { Symptom } from '../symptom.ts';
import {
  clientsOf,
  type Conclusion,
  packetsOf,
  partOf,
  portsOf,
  type Rule,
  serverOf,
  serversOf,
  suchAs,
} from '../wording.ts';
import { isOftenEnough } from './servers.ts';

/** A client that fails at so many services is the common cause, and so many silent servers have one. */
const MANY_TARGETS = 10;
const MANY_SERVERS = 4;

/** By service, but one case for a client that tries many, and one for a server's ports. */
function attempts(evidence: Evidence, symptoms: readonly Symptom[], holds: Test['holds']): Case[] {
  const sweepers = new Set<string>();
  for (const [client, own] of groupBy(symptoms, ({ client }) => client))
    if (new Set(own.map(evidence.byNamedService)).size >= MANY_TARGETS) sweepers.add(client);
  const by = (symptom: Symptom): string =>
    sweepers.has(symptom.client) ? `client ${symptom.client}` : evidence.byNamedService(symptom);
  const cases = evidence.cases(symptoms, { by, total: 'attempts', holds });
  const serverIn = ({ key }: Case): string => (key.startsWith('client ') ? key : key.split(' ')[0]);
  return [...groupBy(cases, serverIn)].map(([key, own]) => joined(key, own));
}

const isSweep = ({ key }: Case): boolean => key.startsWith('client ');
const SWEEP_ADVICE = 'Find the program on that machine. It is scanning, or its way out is blocked.';

export const refused: Rule = (evidence) =>
  attempts(evidence, evidence.of('refused'), ({ count, share }) => count >= 3 && share >= 0.2).map((found) => {
    const [barrier] = found.symptoms.some(({ detail }) => detail === '') ? [] : ranked(found.symptoms, 'detail');
    const [router = 'a router'] = ranked(found.symptoms, 'example');
    if (barrier || isSweep(found)) evidence.explain(['no-handshake'], between(found.symptoms));
    const how = barrier ? `ICMP "${barrier}" from ${router}` : 'a reset';
    const advice = {
      prohibited: `A firewall rejects them. Look at the rules of ${router}.`,
      unreachable: `The server is off, or ${router} has no route to it.`,
    }[barrier as string];
    const title = `${serverOf(found)} ${barrier === 'unreachable' ? "can't be reached" : 'refuses connections'}`;
    return {
      kind: barrier === 'unreachable' ? 'unanswered' : 'refused',
      of: { ...found, key: `${found.key} ${barrier ?? ''}` },
      title: isSweep(found) ? `${clientsOf(found)} is turned away by ${serverOf(found)}` : title,
      evidence: `${partOf(found, 'attempt')} on ${portsOf(found)} from ${clientsOf(found)} got ${how}`,
      advice: isSweep(found)
        ? SWEEP_ADVICE
        : (advice ?? 'Nothing listens there, or a firewall rejects it. Check that the service runs, and on that port.'),
      equation: packetsOf(found),
      chart: ['attempts', 'count'],
    };
  });

function unansweredHandshakes(evidence: Evidence): Conclusion[] {
  const holds = ({ count, value, share }: Case): boolean => (count >= 3 || value >= 3) && share >= 0.5;
  const cases = attempts(evidence, evidence.of('no-handshake'), holds);
  const servers = cases.filter((found) => !isSweep(found));
  const few = servers.length < MANY_SERVERS ? cases : [...cases.filter(isSweep), joined('many', servers)];
  return few.map((found) => {
    const count = serversOf(found).length;
    return {
      kind: 'unanswered',
      of: found,
      title: count <= 1 ? `${serverOf(found)} does not answer` : `${serverOf(found)} do not answer`,
      evidence: `${partOf(found, 'attempt')} to connect to ${portsOf(found)} from ${clientsOf(found)} got no reply to ${plural(found.value, 'SYN')}`,
      advice: isSweep(found)
        ? SWEEP_ADVICE
        : count === 1
          ? 'The server is off, or a firewall drops the packets. Ping it, and check the rules on the way.'
          : 'So many at once suggest the way out: check the router, its uplink and the firewall.',
      equation: packetsOf(found),
      chart: ['attempts', 'count'],
    };
  });
}

export const unanswered: Rule = (evidence) => [
  ...unansweredHandshakes(evidence),
  ...evidence
    .cases(evidence.of('no-answer'), {
      by: evidence.byNamedService,
      total: 'answers',
      holds: ({ count, share }) => count >= 3 && share >= 0.2,
    })
    .map((found): Conclusion => ({
      kind: 'unanswered',
      of: found,
      title: `${serverOf(found)} takes requests and never answers`,
      evidence: `${partOf(found, 'request')} from ${clientsOf(found)} waited in vain${suchAs(found)}`,
      advice: `The service on ${portsOf(found)} hangs. Look at its threads and at what they wait for.`,
      equation: packetsOf(found),
      chart: ['requests', 'count'],
    })),
];

export const reset: Rule = (evidence) =>
  evidence
    .cases(evidence.of('reset'), {
      by: evidence.byNamedService,
      total: 'answers',
      holds: isOftenEnough,
    })
    .map((found) => ({
      kind: 'reset',
      of: found,
      title: `${serverOf(found)} breaks connections off`,
      evidence: `a reset came ${ranked(found.symptoms, 'detail')[0] === 'during' ? 'in the middle' : 'in place'} of the answer to ${partOf(found, 'request')} from ${clientsOf(found)}`,
      advice: `Look for crashes of the service on ${portsOf(found)}. A reset with another TTL than its packets' is a firewall's.`,
      equation: packetsOf(found),
      chart: ['resets', 'count'],
    }));

function whyTlsFails(found: Case): [evidence: string, advice: string] {
  const [, sender, reason] = /^(client|server) (.*)/.exec(ranked(found.symptoms, 'detail')[0] ?? '') ?? [];
  if (sender === 'client')
    return [
      `the client gave up with ${reason}`,
      "Check the server's certificate: its dates, names and chain, and the client's clock.",
    ];
  if (sender === 'server')
    return [
      `the server gave up with ${reason}`,
      'Compare the versions, ciphers and name in the hello with what the server accepts.',
    ];
  return [
    'the hello was answered by closing the connection',
    'A filter may block that name, or the port does not speak TLS.',
  ];
}

export const tls: Rule = (evidence) =>
  evidence
    .cases(evidence.of('tls-failed'), {
      by: evidence.byNamedService,
      total: 'attempts',
      holds: ({ count, share }) => count >= 2 && share >= 0.2,
    })
    .map((found) => {
      const [why, advice] = whyTlsFails(found);
      evidence.explain(['reset'], between(found.symptoms));
      return {
        kind: 'tls',
        of: found,
        title: `TLS handshakes with ${serverOf(found)} fail`,
        evidence: `${why}, in ${partOf(found, 'connection')} from ${clientsOf(found)}`,
        advice,
        equation: packetsOf(found),
        chart: ['failed handshakes', 'count'],
      };
    });
