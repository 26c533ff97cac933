import { formatDuration } from '../../../base/text/units.ts';
import { type Case, ranked } from '../evidence.ts';
import { clientsOf, listOf, packetsOf, partOf, portsOf, type Rule, serverOf, suchAs } from '../wording.ts';

/** Of failures that a user sees as an error. */
export const isOftenEnough = ({ count, share }: Case): boolean => count >= 3 && share >= (count < 5 ? 0.2 : 0.05);

export const slowServer: Rule = (evidence) =>
  evidence
    .cases(evidence.of('slow-answer'), {
      by: evidence.byNamedService,
      total: 'answers',
      holds: ({ count, share, seconds }) => count >= 3 && share >= (seconds < 3 ? 0.5 : 0.2),
    })
    .map((found) => ({
      kind: 'slow-server',
      of: found,
      title: `${serverOf(found)} answers slowly`,
      evidence: `${formatDuration(found.seconds / found.count)} at the server against ${formatDuration(found.value / found.count)} on the network, in ${partOf(found, 'request')} from ${clientsOf(found)}`,
      advice: `The network is not the cause. Look at the load and the log of the service on ${portsOf(found)}, and at what it waits for.`,
      equation: packetsOf(found),
      chart: ['seconds waited', 'seconds'],
    }));

export const httpErrors: Rule = (evidence) =>
  evidence
    .cases(evidence.of('http-error'), {
      by: evidence.byNamedService,
      total: 'answers',
      holds: isOftenEnough,
    })
    .map((found) => {
      const codes = ranked(found.symptoms, 'detail');
      return {
        kind: 'http-errors',
        of: found,
        title: `${serverOf(found)} answers with errors`,
        evidence: `status ${listOf(codes)} in ${partOf(found, 'request')} from ${clientsOf(found)}${suchAs(found)}`,
        advice: ['502', '504'].includes(codes[0])
          ? 'It is a proxy that gets no good answer. Look at the server behind it.'
          : "The network is not the cause. Read the server's error log for that time.",
        equation: packetsOf(found),
        chart: ['errors', 'count'],
      };
    });

export const fullReceiver: Rule = (evidence) =>
  evidence
    .cases(evidence.of('no-room'), {
      by: (symptom) =>
        symptom.detail === 'client' ? `client ${symptom.client}` : `server ${evidence.byNamedService(symptom)}`,
      holds: ({ seconds }) => seconds >= 1,
    })
    .map((found) => {
      const ends = [clientsOf(found), serverOf(found)];
      const [receiver, sender] = found.key.startsWith('client') ? ends : ends.reverse();
      return {
        kind: 'full-receiver',
        of: found,
        title: `${receiver} reads too slowly`,
        evidence: `its TCP window was full for ${formatDuration(found.seconds)}, while ${sender} waited to send on ${portsOf(found)}`,
        advice:
          'The network is not the cause. Look at the receiving program: it is busy or waits for a disk, or pauses on purpose.',
        equation: packetsOf(found),
        chart: ['seconds waited', 'seconds'],
      };
    });
