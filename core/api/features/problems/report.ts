import type { Finding } from '../../../analysis/problems/finding.ts';
import { formatBitRate, formatBytes, formatCount, formatDuration, formatPacketRate } from '../../../base/text/units.ts';
import { VERSION } from '../../../base/version.ts';
import type { GroupRow } from '../connections/rows.ts';
import type { Curve, TimeRange } from '../connections/usage.ts';
import { markup, Markup } from './markup.ts';

export interface TopList {
  readonly title: string;
  readonly rows: readonly GroupRow[];
  /** Of all traffic. */
  readonly octets: number;
}

export interface Report {
  readonly name: string;
  readonly range: TimeRange;
  readonly curve: Curve;
  readonly findings: readonly Finding[];
  readonly lists: readonly TopList[];
}

const STYLE = new Markup(`
:root { color-scheme: light dark; --muted: #566474; --line: #dde3ea; --chart: #0f9bb3; --bad: #e0693a }
@media (prefers-color-scheme: dark) { :root { --muted: #98a7b8; --line: #333f4e } }
body { max-width: 960px; margin: 32px auto; padding: 0 20px; font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 22px } h2 { margin: 28px 0 8px; font-size: 16px } h3 { margin: 0; font-size: 14px }
p { margin: 2px 0 } small, th, figcaption, footer { color: var(--muted); font-size: 12px; font-weight: 400 }
article { display: grid; grid-template-columns: 1fr 200px; gap: 24px; padding: 12px 0; border-top: 1px solid var(--line) }
article, figure, table { break-inside: avoid }
figure { margin: 0 0 12px } figcaption { display: flex; justify-content: space-between; gap: 12px }
svg { display: block; width: 100%; height: 110px; border-bottom: 1px solid var(--line); fill: var(--chart) }
article svg { height: 44px; fill: var(--bad) } .gap { fill: var(--line) }
.lists { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 400px), 1fr)); gap: 0 36px }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
td, th { padding: 3px 0; border-bottom: 1px solid var(--line); text-align: left }
td + td, th + th { padding-left: 14px; text-align: right; white-space: nowrap } footer { margin-top: 28px }`);

/** In UTC, since a ticket's readers may sit anywhere. */
const timeOf = (time: number): string => (new Date(time).toJSON() ?? '').slice(0, -5).replace('T', ' ');

/** `null` is a time in which nothing was captured. */
function bars(label: string, values: readonly (number | null)[]): Markup {
  const top = Math.max(0, ...values.map((value) => value ?? 0)) || 1;
  const path = (heightOf: (value: number | null) => number): string =>
    values.map((value, x) => (heightOf(value) > 0 ? `M${x} 100v-${heightOf(value).toFixed(1)}h1V100z` : '')).join('');
  return markup`<svg viewBox="0 0 ${Math.max(1, values.length)} 100" preserveAspectRatio="none" role="img" aria-label="${label}"><path d="${path((value) => (100 * (value ?? 0)) / top)}"/><path class="gap" d="${path((value) => (value === null ? 100 : 0))}"/></svg>`;
}

function rateChart(
  title: string,
  rates: (number | null)[],
  format: (rate: number) => string,
  { from, to }: TimeRange,
): Markup {
  const peak = format(Math.max(0, ...rates.map((rate) => rate ?? 0)));
  return markup`<figure><figcaption>${title}, peak ${peak}${rates.includes(null) && '. Grey: nothing was captured'}</figcaption>
${bars(title, rates)}<figcaption><span>${timeOf(from)}</span><span>${timeOf(to)}</span></figcaption></figure>`;
}

function findingPart({ kind, title, evidence, advice, equation, start, end, chart }: Finding): Markup {
  return markup`<article><div><h3>${title}</h3><p>${evidence[0].toUpperCase() + evidence.slice(1)}.</p><p><b>Next:</b> ${advice}</p>
<p><small>${kind} · from ${timeOf(start)}, for ${formatDuration((end - start) / 1000)}${equation && markup` · packets: <code>${equation}</code>`}</small></p></div>
<figure>${bars(chart.label, chart.values)}<figcaption>${chart.label}</figcaption></figure></article>\n`;
}

function listPart({ title, rows, octets: all }: TopList): Markup {
  const row = ({ label, hosts, packets, octets }: GroupRow): Markup => {
    const names = hosts?.map(({ name, address }) => (name ? `${name} (${address})` : address)).join(' → ');
    return markup`<tr><td>${names || label}<td>${formatCount(packets)}<td>${formatBytes(octets)}<td>${((100 * octets) / (all || 1)).toFixed(1)}%\n`;
  };
  return markup`<section><h2>Top ${title.toLowerCase()}s</h2><table><tr><th>${title}<th>Packets<th>Data<th>Share\n${rows.map(row)}</table></section>\n`;
}

/** One file for a ticket. It loads nothing and runs nothing, and its policy would forbid both. */
export function reportHtml({ name, range, curve: { steps, packets, octets }, findings, lists }: Report): string {
  return markup`<!doctype html>
<html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width"><title>Network report: ${name}</title><style>${STYLE}</style>
<h1>Network report: ${name}</h1>
<p>${timeOf(range.from)} to ${timeOf(range.to)} UTC · ${formatBytes(octets)} in ${formatCount(packets)} packets</p>
<h2>Problems${findings.length > 1 && ', the worst first'}</h2>
${findings.length > 0 ? findings.map(findingPart) : markup`<p>None found.</p>`}
<h2>Traffic</h2>
${rateChart(
  'Throughput',
  steps.map(({ bitRate }) => bitRate),
  formatBitRate,
  range,
)}
${rateChart(
  'Packet rate',
  steps.map(({ packetRate }) => packetRate),
  formatPacketRate,
  range,
)}
<div class="lists">${lists.map(listPart)}</div>
<footer>Made by Remora ${VERSION}. Times are in UTC.</footer></html>
`.text;
}
