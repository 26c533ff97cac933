import { groupBy } from '../../../base/group-by.ts';
import { formatBitRate, formatCount, formatDuration, plural } from '../../../base/text/units.ts';
import { asOne, between, during, ranked, sumOf } from '../evidence.ts';
import { FULL_SECONDS } from '../signs/load.ts';
import type { Sign } from '../symptom.ts';
import { allOf, clientsOf, listOf, percent, type Rule, serverOf } from '../wording.ts';

const STORM_FRAMES = 1000;
/** What a link without room does to the traffic on it. */
const CONGESTION: readonly Sign[] = ['lost', 'far', 'voice-lost', 'voice-jitter'];

export const broadcastStorm: Rule = (evidence) =>
  evidence.cases(evidence.of('broadcasts'), { by: asOne, holds: ({ count }) => count >= STORM_FRAMES }).map((found) => {
    const { symptoms, count, seconds, value: repeats } = found;
    const harm = evidence.explain([...CONGESTION, 'address-claimed'], during(found, 1000));
    const senders = ranked(symptoms, 'client');
    const bySender = groupBy(symptoms, ({ client }) => client);
    const loud = senders.filter((sender) => sumOf(bySender.get(sender) ?? []).count >= count / 20);
    const vlans = ranked(
      symptoms.filter(({ client }) => loud.includes(client)),
      'detail',
    );
    const isLoop = repeats >= count / 2;
    const from = loud.length > 0 ? listOf(loud) : 'many senders';
    return {
      kind: 'broadcast-storm',
      of: found,
      title: `A broadcast storm floods ${vlans.length === 1 ? `VLAN ${vlans[0]}` : 'the link'}`,
      evidence: `${formatCount(count / Math.max(seconds, 1))} frames a second for ${formatDuration(seconds)}, from ${from}${isLoop ? ', the same ones over and over' : ''}`,
      advice: isLoop
        ? 'Repeated frames suggest a loop. Look for a new cable or switch, and at the log of spanning tree.'
        : "Find the sender's port in the switch's table of MAC addresses, and see what it is sending.",
      equation: allOf('eth.dst.ig == 1', vlans.length === 1 ? `vlan.id == ${vlans[0]}` : ''),
      hasConnections: false,
      chart: ['broadcasts', 'count'],
      seconds: seconds + sumOf(harm).seconds,
      clients: Math.max(loud.length, ranked(harm, 'client').length),
    };
  });

export const saturatedLink: Rule = (evidence) =>
  evidence.cases(evidence.of('saturated'), { by: asOne, holds: ({ count }) => count >= FULL_SECONDS }).map((found) => {
    const { symptoms, count, value: bits } = found;
    // Those who fill it lose most while they find its limit, before the rate is level.
    const [isDuring, isAbout, isFilling] = [during(found), during(found, 5000), between(symptoms)];
    const harm = evidence.explain(CONGESTION, (one) => isDuring(one) || (isAbout(one) && isFilling(one)));
    const speed = Number(ranked(symptoms, 'detail')[0] ?? 0);
    const queued = Number(ranked(symptoms, 'example')[0]);
    const [server] = ranked(symptoms, 'server');
    const busiest = { ...found, symptoms: symptoms.filter((symptom) => symptom.server === server) };
    const lost = sumOf(harm.filter(({ sign }) => sign === 'lost')).value;
    return {
      kind: 'saturated-link',
      of: found,
      title: speed ? 'The link is full' : 'A link on the way is full',
      evidence: [
        `${formatBitRate(bits / count)}${speed ? `, ${percent(bits / count / speed)} of its speed,` : ' and no more'} for ${formatDuration(count)}`,
        queued > 0 && `packets queue for ${formatDuration(queued / 1000)}`,
        lost > 0 && `${plural(lost, 'segment')} lost`,
        server && `the most between ${clientsOf(busiest)} and ${serverOf(busiest)}`,
      ]
        .filter(Boolean)
        .join(', '),
      advice: 'See in its connections who fills it. Limit or postpone that traffic, or shorten the queue.',
      equation: '',
      chart: ['seconds full', 'count'],
      seconds: count + sumOf(harm).seconds,
      clients: ranked([...symptoms, ...harm], 'client').length,
    };
  });
