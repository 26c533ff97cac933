import { groupBy } from '../../../base/group-by.ts';
import { formatDuration } from '../../../base/text/units.ts';
import { type Case, joined, sumOf } from '../evidence.ts';
import type { Symptom } from '../symptom.ts';
import { clientsOf, listOf, packetsOf, percent, type Rule, serverOf } from '../wording.ts';

const LOSS = { packets: 10, share: 0.02 };
const JITTER_SECONDS = 3;

/** Both directions of a call are one. */
const callOf = ({ server, client }: Symptom): string => [server, client].sort().join(' ');

export const voiceQuality: Rule = (evidence) => {
  const lossy = evidence.cases(evidence.of('voice-lost'), {
    by: callOf,
    total: 'media',
    holds: ({ count, share }) => count >= LOSS.packets && share >= LOSS.share,
  });
  const uneven = evidence.cases(evidence.of('voice-jitter'), {
    by: callOf,
    holds: ({ count }) => count >= JITTER_SECONDS,
  });
  const say = (part: Case): string =>
    lossy.includes(part)
      ? `${percent(part.share)} of its packets are lost`
      : `its jitter is ${formatDuration(part.value / part.count)} for ${formatDuration(part.count)}`;
  return [...groupBy([...lossy, ...uneven], ({ key }) => key)].map(([key, parts]) => {
    const found = joined(key, parts);
    const senders = groupBy(found.symptoms, ({ server }) => server);
    const [worse] = [...senders.values()].sort((a, b) => sumOf(b).count - sumOf(a).count);
    const oneWay = { ...found, symptoms: worse };
    return {
      kind: 'voice-quality',
      of: found,
      title: `The call ${senders.size > 1 ? 'between' : 'from'} ${serverOf(oneWay)} ${senders.size > 1 ? 'and' : 'to'} ${clientsOf(oneWay)} breaks up`,
      evidence: `${listOf(parts.map(say))} before the probe`,
      advice:
        'Look between the sender and the probe for a full link or weak Wi-Fi, and check that voice has priority there.',
      equation: packetsOf(found, 'udp'),
      chart: ['bad seconds', 'seconds'],
    };
  });
};
