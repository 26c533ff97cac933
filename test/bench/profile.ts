import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { REMORA, scratchFolder } from '../support/tools.ts';

/** The first pattern that a source file's path matches names its stage. */
const STAGES = {
  'Reading and parsing the file': /^core\/capture\/|^read$/,
  'Decoding and finding the flow': /^core\/decode\/(?:classifier|decode|common-frame)/,
  "TCP's streams": /^core\/decode\/stream\//,
  Verbs: /^core\/decode\/readers\/verbs/,
  'Clock, totals and runs': /^core\/rmon\/sources\/(?:intake|counts|timeline)/,
  'Connections and names': /^core\/analysis\/(?:connections|names)\//,
  Problems: /^core\/analysis\/problems\//,
  'Tracking transactions': /^core\/analysis\/transactions\//,
  'Aggregating transactions': /^core\/rmon\/(?:apm|studies)\//,
  'Host, matrix and protocol tables': /^core\/rmon\/(?:rmon|smon|dsmon)/,
};
const REST = 'Start-up, garbage collection and the summary';

interface ProfileNode {
  id: number;
  children?: number[];
  callFrame: { url: string; lineNumber: number; functionName: string };
}

/** The source file of each line of a bundle, by the comment that starts each part. */
function sourcesOf(url: string): string[] {
  let source = '';
  const lines = readFileSync(fileURLToPath(url), 'utf8').split('\n');
  return lines.map((line) => (source = /^\/\/(?:#region)? (\S+\.ts)$/.exec(line)?.[1] ?? source));
}

/** Each stage's share of the time of `remora report` on one thread. Shared code, such as the tables, counts for its caller. */
export function profileStages(capture: string): Record<string, number> {
  const folder = scratchFolder();
  const flags = ['--cpu-prof', `--cpu-prof-dir=${folder}`, '--cpu-prof-name=profile'];
  execFileSync(process.execPath, [...flags, REMORA, 'report', capture, '--threads', '1']);
  const profile: { nodes: ProfileNode[]; samples: number[] } = JSON.parse(
    readFileSync(join(folder, 'profile'), 'utf8'),
  );
  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const bundles: Record<string, string[]> = {};
  const stages = new Map<number, string>();
  const assign = ({ id, children = [], callFrame }: ProfileNode, callers: string): void => {
    const { url, lineNumber, functionName } = callFrame;
    const source = url.startsWith('file:') ? (bundles[url] ??= sourcesOf(url))[lineNumber] : functionName;
    const stage = Object.entries(STAGES).find(([, pattern]) => pattern.test(source))?.[0] ?? callers;
    stages.set(id, stage);
    for (const child of children) assign(nodes.get(child)!, stage);
  };
  assign(profile.nodes[0], REST);
  const shareOf = (stage: string) =>
    profile.samples.filter((id) => stages.get(id) === stage).length / profile.samples.length;
  return Object.fromEntries([...Object.keys(STAGES), REST].map((stage) => [stage, shareOf(stage)]));
}

/** In megabytes, at the end of `remora report`. */
export function profileMemory(capture: string): Record<string, number> {
  const tell = 'data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.memoryUsage())))';
  const output = execFileSync(process.execPath, ['--import', tell, REMORA, 'report', capture, '--threads', '1'], {
    encoding: 'utf8',
  });
  const { rss, heapTotal, arrayBuffers } = JSON.parse(output.trimEnd().split('\n').at(-1)!);
  return { resident: rss / 1e6, 'tables, as allocated': arrayBuffers / 1e6, 'heap, as allocated': heapTotal / 1e6 };
}
