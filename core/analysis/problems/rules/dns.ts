import { formatDuration } from '../../../base/text/units.ts';
import { type Case, caseOf, ranked } from '../evidence.ts';
import type { Sign } from '../symptom.ts';
import { allOf, clientsOf, hostsIn, listOf, partOf, type Rule, serverOf, suchAs } from '../wording.ts';

const WAYS: Partial<Record<Sign, { title: string; evidence(part: Case): string; advice: string }>> = {
  'dns-silent': {
    title: 'does not answer',
    evidence: (part) => `no answer to ${partOf(part, 'look-up')}`,
    advice: 'Check that it runs and can be reached, and that the clients are meant to use it.',
  },
  'dns-error': {
    title: 'fails',
    evidence: (part) => `${listOf(ranked(part.symptoms, 'detail'))} in ${partOf(part, 'look-up')}`,
    advice:
      "If all names fail, check the server's forwarders and whom it serves. If one does, check that domain and its DNSSEC.",
  },
  'dns-slow': {
    title: 'answers slowly',
    evidence: (part) => `${formatDuration(part.seconds / part.count)} for ${partOf(part, 'look-up')}`,
    advice: 'Every new connection waits for it. Check its load and its forwarders, or use a nearer one.',
  },
};

export const dns: Rule = (evidence) =>
  evidence
    .cases(evidence.of('dns-silent', 'dns-error', 'dns-slow'), {
      by: ({ server }) => server,
      total: 'answers',
      holds: ({ count, share }) => count >= 3 && share >= 0.2,
    })
    .map((found) => {
      const ways = Object.entries(WAYS)
        .map(([sign, way]) => ({
          way,
          part: caseOf(
            sign,
            found.symptoms.filter((one) => one.sign === sign),
            found.total,
          ),
        }))
        .filter(({ part }) => part.count > 0)
        .sort((a, b) => b.part.count - a.part.count);
      const [{ way: chief, part: most }] = ways;
      const often = most.share < 0.9 && most.key !== 'dns-slow' ? 'often ' : '';
      return {
        kind: 'dns',
        of: found,
        title: `The DNS server ${serverOf(found)} ${often}${chief.title}`,
        evidence: `${listOf(ways.map(({ way, part }) => way.evidence(part)))} from ${clientsOf(found)}${suchAs(most)}`,
        advice: chief.advice,
        equation: allOf(hostsIn(found.symptoms, 'server'), '(udp.port == 53 or tcp.port == 53)'),
        chart: ['look-ups', 'count'],
      };
    });
