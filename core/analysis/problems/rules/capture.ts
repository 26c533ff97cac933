import { formatCount, plural } from '../../../base/text/units.ts';
import { between, type Case, during, type Evidence } from '../evidence.ts';
import type { Sign, Total } from '../symptom.ts';
import { type Conclusion, packetsOf, partOf, percent, type Rule } from '../wording.ts';

/** Its totals have no address and no port. */
const WHOLE_SOURCE = '';
/** What a frame that the capture lacks would have cleared. */
const SILENCES: readonly Sign[] = [
  'no-handshake',
  'no-answer',
  'dns-silent',
  'dhcp-silent',
  'too-big-lost',
  'voice-lost',
];

const casesOf = (evidence: Evidence, sign: Sign, total: Total, holds: (found: Case) => boolean): Case[] =>
  evidence.cases(evidence.of(sign), { by: () => sign, total, totalOf: () => WHOLE_SOURCE, holds });

function verdictOn(found: Case, share: number, words: Omit<Conclusion, 'kind' | 'of'>): Conclusion {
  const times = found.symptoms.flatMap(({ start, end }) => [start, end]).sort((a, b) => a - b);
  // It costs nobody time, but casts doubt on that share of all that was seen.
  const seconds = share * Math.max(1, (times[times.length - 1] - times[0]) / 1000);
  return { kind: 'capture', of: found, seconds, clients: 0, ...words };
}

function oneDirection(evidence: Evidence): Conclusion[] {
  const holds = ({ count, share }: Case): boolean => share >= 0.5 || (count >= 10 && share >= 0.1);
  const cases = casesOf(evidence, 'one-way', 'connections', holds);
  const isOneWay = between(evidence.of('one-way'));
  evidence.explain(SILENCES, (symptom) => cases.some(({ share }) => share >= 0.5) || isOneWay(symptom));
  return cases.map((found) =>
    verdictOn(found, found.share, {
      title: 'The capture sees only one direction',
      evidence: `${partOf(found, 'TCP connection')} went on although one side never showed`,
      advice:
        'Mirror both directions of the port, and check the capture filter. The replies may also take another path.',
      equation: packetsOf(found),
      chart: ['one-sided connections', 'count'],
    }),
  );
}

function missingFrames(evidence: Evidence): Conclusion[] {
  const [dropped] = casesOf(evidence, 'dropped', 'frames', ({ count, share }) => count >= 10 && share >= 0.001).map(
    (found) => {
      const share = found.count / (found.count + found.total);
      return verdictOn(found, share, {
        title: 'The capture dropped frames',
        evidence: `${formatCount(found.count)} were lost on the capturing machine, so the counts are too low`,
        advice: 'The network did not lose them. Capture less with a filter, or give the machine less else to do.',
        equation: '',
        chart: ['frames dropped', 'count'],
      });
    },
  );
  const [missed] = casesOf(evidence, 'missed', 'segments', ({ count, share }) => count >= 5 && share >= 0.01).map(
    (found) =>
      verdictOn(found, found.share, {
        title: 'The capture misses frames',
        evidence: `receivers acknowledged data that it never saw, ${plural(found.count, 'time')} in ${plural(found.total, 'segment')}`,
        advice: 'The network delivered them. Look for an overloaded mirror port or capturing machine.',
        equation: 'tcp',
        chart: ['gaps', 'count'],
      }),
  );
  const verdicts = [dropped ?? missed].filter(Boolean);
  // A file may tell of its drops only at its end.
  for (const { of } of verdicts) evidence.explain(SILENCES, of.share >= 0.01 ? () => true : during(of));
  return verdicts;
}

function duplicates(evidence: Evidence): Conclusion[] {
  return casesOf(evidence, 'duplicated', 'segments', ({ count, share }) => count >= 5 && share >= 0.2).map((found) => {
    return verdictOn(found, found.share / 2, {
      title: 'The capture has frames twice',
      evidence: `${percent(found.share)} of the TCP segments came again within a moment, so the counts are too high`,
      advice: 'They are no retransmissions. Mirror each frame once: on its way into the switch or out of it, not both.',
      equation: 'tcp',
      chart: ['copies', 'count'],
    });
  });
}

export const captureFaults: Rule = (evidence) =>
  [oneDirection, missingFrames, duplicates].flatMap((rule) => rule(evidence));
