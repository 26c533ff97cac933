import { groupBy } from '../../base/group-by.ts';
import { Evidence, ranked } from './evidence.ts';
import type { Chart, Finding, Span } from './finding.ts';
import { dhcp, duplicateAddress } from './rules/addresses.ts';
import { captureFaults } from './rules/capture.ts';
import { dns } from './rules/dns.ts';
import { refused, reset, tls, unanswered } from './rules/failures.ts';
import { broadcastStorm, saturatedLink } from './rules/link.ts';
import { pathMtu } from './rules/path-mtu.ts';
import { loss, slowPath } from './rules/paths.ts';
import { fullReceiver, httpErrors, slowServer } from './rules/servers.ts';
import { voiceQuality } from './rules/voice.ts';
import type { Symptom } from './symptom.ts';
import type { Rule, Conclusion } from './wording.ts';

const CHART_STEPS = 40;
const MOST_FINDINGS = 100;

/** A cause comes before what it may explain. */
const RULES: readonly Rule[] = [
  captureFaults,
  broadcastStorm,
  saturatedLink,
  duplicateAddress,
  dhcp,
  pathMtu,
  loss,
  slowPath,
  fullReceiver,
  refused,
  unanswered,
  tls,
  reset,
  dns,
  slowServer,
  httpErrors,
  voiceQuality,
];

function chartOf({ of, chart: [label, sum] }: Conclusion, { from, to }: Span): Chart {
  const steps = Math.max(1, Math.min(CHART_STEPS, Math.ceil((to - from) / 1000)));
  const values = new Array<number>(steps).fill(0);
  of.symptoms.forEach((symptom) => {
    const step = Math.floor((steps * ((symptom.start + symptom.end) / 2 - from)) / Math.max(1, to - from));
    values[Math.max(0, Math.min(steps - 1, step))] += symptom[sum];
  });
  return { label, from, to, values };
}

function findingOf(conclusion: Conclusion, source: string, span: Span): Finding {
  // A name keeps its case.
  const title = conclusion.title.replace(/^(one|many) /, (word) => word[0].toUpperCase() + word.slice(1));
  const { kind, of, evidence, advice, equation, hasConnections = true } = conclusion;
  const { seconds = of.seconds, clients = ranked(of.symptoms, 'client').length } = conclusion;
  return {
    id: `${source} ${kind} ${of.key}`,
    kind,
    source,
    title,
    evidence,
    text: `${title}: ${evidence}.`,
    advice,
    start: Math.floor(of.symptoms.reduce((first, { start }) => Math.min(first, start), Infinity)),
    end: Math.ceil(of.symptoms.reduce((last, { end }) => Math.max(last, end), -Infinity)),
    equation,
    hasConnections,
    seconds: Math.round(1000 * seconds) / 1000,
    clients,
    chart: chartOf(conclusion, span),
  };
}

/** The same lost time is worse when more people lost it. */
const weightOf = ({ seconds, clients }: Finding): number => seconds * Math.sqrt(Math.max(1, clients));

/** What the symptoms of a span say, the worst first. */
export function diagnose(symptoms: readonly Symptom[], span: Span): Finding[] {
  const within = symptoms.filter(({ start, end }) => end >= span.from && start <= span.to);
  return [...groupBy(within, ({ source }) => source)]
    .flatMap(([source, own]) => {
      const evidence = new Evidence(source, own);
      return RULES.flatMap((rule) => rule(evidence)).map((conclusion) => findingOf(conclusion, source, span));
    })
    .sort((a, b) => weightOf(b) - weightOf(a))
    .slice(0, MOST_FINDINGS);
}
