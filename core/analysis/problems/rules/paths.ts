import { formatCount, formatDuration, plural } from '../../../base/text/units.ts';
import { between, byCommonEnd, type Case, joined, ranked, sumOf } from '../evidence.ts';
import { clientsOf, packetsOf, partOf, percent, type Rule, serverOf, serversOf } from '../wording.ts';

const LOSS = { runs: 5, share: 0.01 };
const SLOW_PATH = { connections: 3, share: 0.5 };
/** So many bad paths at once have a link in common. */
const MANY_PATHS = 4;

const asFew = (cases: Case[]): Case[] => (cases.length < MANY_PATHS ? cases : [joined('many', cases)]);

function pathOf(found: Case): string {
  if (found.key === 'many') return `The way to ${plural(serversOf(found).length, 'server')}`;
  return found.key.startsWith('client') ? `The link of ${clientsOf(found)}` : `The path to ${serverOf(found)}`;
}

const sufferersOf = (found: Case): string =>
  found.key.startsWith('client') ? `with ${plural(serversOf(found).length, 'server')}` : `for ${clientsOf(found)}`;

/** The stretch that has nearly all of it, if one does. */
function stretchOf(found: Case): string | undefined {
  const atServer = sumOf(found.symptoms.filter(({ detail }) => detail === 'server')).value / found.value;
  if (atServer > 0.25 && atServer < 0.75) return undefined;
  const end = atServer > 0.5 ? 'server' : 'client';
  return `between the probe and the ${end}${ranked(found.symptoms, end).length > 1 ? 's' : ''}`;
}

export const loss: Rule = (evidence) => {
  const lost = evidence.of('lost');
  const cases = evidence.cases(lost, {
    by: byCommonEnd(lost),
    total: 'segments',
    totalOf: (key) => key.split(' ')[1],
    holds: ({ count, value, total }) => count >= LOSS.runs && value >= LOSS.share * total,
  });
  return asFew(cases).map((found) => {
    const total = Math.max(found.total, found.value);
    const isOnPath = between(found.symptoms);
    const harm = evidence.explain(['no-handshake', 'far', 'dns-silent'], isOnPath);
    // An answer that is lost before the probe looks like one that was never sent.
    const lateAnswers = sumOf(evidence.of('slow-answer').filter(isOnPath)).count;
    if (lateAnswers <= found.count / 4) harm.push(...evidence.explain(['slow-answer'], isOnPath));
    const stretch = stretchOf(found);
    return {
      kind: 'loss',
      of: found,
      title: `${pathOf(found)} loses packets`,
      evidence: `${percent(found.value / total)} of the segments (${formatCount(found.value)} of ${formatCount(total)}) were lost ${stretch ?? 'on both sides of the probe'}, ${sufferersOf(found)}`,
      advice: `Look for errors and discards on the interfaces ${stretch ?? 'along the path'}: a bad cable, weak Wi-Fi or a full queue.`,
      equation: packetsOf(found),
      chart: ['segments lost', 'value'],
      seconds: found.seconds + sumOf(harm).seconds,
    };
  });
};

export const slowPath: Rule = (evidence) => {
  const far = evidence.of('far');
  const cases = evidence.cases(far, {
    by: byCommonEnd(far),
    total: 'attempts',
    holds: ({ count, share }) => count >= SLOW_PATH.connections && share >= SLOW_PATH.share,
  });
  return asFew(cases).map((found) => ({
    kind: 'slow-path',
    of: found,
    title: `${pathOf(found)} is slow`,
    evidence: `a round trip takes ${formatDuration(found.value / found.count)} ${stretchOf(found) ?? 'on each side of the probe'}, in ${partOf(found, 'handshake')} ${sufferersOf(found)}`,
    advice:
      'Run traceroute to see at which hop the delay starts: a detour through a VPN, a radio link or a full queue.',
    equation: packetsOf(found),
    chart: ['seconds in handshakes', 'seconds'],
  }));
};
