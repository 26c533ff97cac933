import { plural } from '../../../base/text/units.ts';
import { between, type Case, ranked } from '../evidence.ts';
import {
  allOf,
  anyOf,
  clientsOf,
  type Conclusion,
  hostIs,
  hostsIn,
  packetsOf,
  type Rule,
  serverOf,
} from '../wording.ts';

const byServer = ({ server }: { server: string }): string => server;
/** One message is path MTU discovery at work. This many, over this many milliseconds, are not being heeded. */
const UNHEEDED = { count: 5, span: 1000 };

function isUnheeded({ count, symptoms }: Case): boolean {
  const span = symptoms[symptoms.length - 1].end - symptoms[0].start;
  return count >= UNHEEDED.count * ranked(symptoms, 'client').length && span >= UNHEEDED.span;
}

export const pathMtu: Rule = (evidence) => {
  // A gap that is never filled shows less than a segment that is repeated in vain. Its size is not known.
  const holds = ({ count, value }: Case): boolean => count >= 2 || value > 0;
  const blackHoles = evidence
    .cases(evidence.of('too-big-lost'), { by: byServer, holds })
    .flatMap((found): Conclusion[] => {
      const isOnPath = between(found.symptoms);
      // Where all sizes are lost, chance has taken the same segment several times.
      if (
        evidence
          .of('lost')
          .filter(isOnPath)
          .reduce((sum, { count }) => sum + count, 0) >
        8 * found.count
      )
        return [];
      evidence.explain(['lost', 'no-answer', 'slow-answer', 'reset', 'tls-failed'], isOnPath);
      const told = evidence.explain(['too-big-told'], isOnPath);
      const sized = found.symptoms.find(({ value }) => value > 0);
      const segments = sized ? `segments of ${Math.round(sized.value / sized.count)} bytes` : 'full segments';
      const way = ranked(found.symptoms, 'detail')[0] === 'client' ? 'to' : 'from';
      const router = told.length > 0 ? `; ${told[0].example || 'a router'} says that only ${told[0].detail} fit` : '';
      return [
        {
          kind: 'path-mtu',
          of: found,
          title: `Large packets ${way} ${serverOf(found)} vanish`,
          evidence: `small ones get through but ${segments} never do, in ${plural(found.count, 'connection')} of ${clientsOf(found)}${router}`,
          advice:
            'A link on the way has a smaller MTU. Let ICMP "too big" through to the sender, or clamp the MSS at the tunnel.',
          equation: packetsOf(found),
          chart: ['stuck connections', 'count'],
        },
      ];
    });
  const unheeded = evidence
    .cases(evidence.of('too-big-told'), { by: byServer, holds: isUnheeded })
    .map((found): Conclusion => {
      const [{ example: router, detail: mtu }] = found.symptoms;
      evidence.explain(['lost', 'no-answer'], between(found.symptoms));
      return {
        kind: 'path-mtu',
        of: found,
        title: `Packets to ${serverOf(found)} are too big for the path`,
        evidence: `${router || 'a router'} told ${clientsOf(found)} ${plural(found.count, 'time')} that only ${mtu} bytes fit`,
        advice: "The sender goes on as before. Check that its firewall lets ICMP in, or lower its interface's MTU.",
        equation: allOf(
          hostsIn(found.symptoms, 'client'),
          anyOf([...new Set([router, found.key])].filter(Boolean).map(hostIs)),
        ),
        chart: ['ICMP messages', 'count'],
        seconds: found.count,
      };
    });
  return [...blackHoles, ...unheeded];
};
