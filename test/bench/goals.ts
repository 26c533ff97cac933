import { measureBrowsing } from './browse.ts';
import { benchChannels } from './channels.ts';
import { FLOOD_FRAMES, measureFiles, measureFlood, measureLong, OFFICE_FRAMES } from './files.ts';
import { measureHistory } from './history.ts';
import { FILTERS, measureFilters } from './filters.ts';
import { measureLive } from './live.ts';
import { measureLoss } from './loss.ts';
import { profileMemory, profileStages } from './profile.ts';
import { measureRecording } from './recording.ts';
import { type Run, warm } from './timing.ts';
import { officeCapture } from './traffic.ts';
import { measureWalks } from './walk.ts';
import { measureWindow } from './window.ts';

export interface Figure {
  readonly label: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

const figure = (label: string, value: number, unit: string, goal: Pick<Figure, 'atMost' | 'atLeast'> = {}): Figure => ({
  label,
  value,
  unit,
  ...goal,
});
const time = (label: string, { seconds }: Run) => figure(label, seconds, 's');
const office = async () => warm(await officeCapture(OFFICE_FRAMES));

async function lossFigures(): Promise<Figure[]> {
  const { onsets, reading } = await measureLoss();
  const workloads = [
    ['frames', '64-octet frames', 'frames/s', 1],
    ['stream', 'a TCP stream', 'Gbit/s', 1e9],
  ] as const;
  return workloads.flatMap(([kind, name, unit, scale]) => [
    ...Object.entries(onsets).flatMap(([program, { [kind]: onset }]) => {
      const goal = program === 'Remora' && onset.lossy ? { atLeast: onsets.tcpdump[kind].clean / scale } : {};
      return [
        figure(`${name}: ${program} loses none at`, onset.clean / scale, unit, goal),
        ...(onset.lossy === undefined ? [] : [figure('  and some at', onset.lossy / scale, unit)]),
      ];
    }),
    figure(`${name} while Remora reads a file, at`, reading[kind].rate / scale, unit),
    figure('  lost', reading[kind].lost, 'frames', { atMost: 0 }),
  ]);
}

/** Each benchmark's figures, with the goals that they are held to. */
export const BENCHMARKS: Record<string, () => Promise<Figure[]>> = {
  async file() {
    const { remora, tenth, ndpiReader, darkstat, tshark } = await measureFiles();
    return [
      ...Object.entries({ 'remora report': remora, ndpiReader, tshark, darkstat }).map(([name, run]) =>
        time(name, run),
      ),
      figure("of ndpiReader's time", remora.seconds / ndpiReader.seconds, '×', { atMost: 0.67 }),
      figure("of tshark's time", remora.seconds / tshark.seconds, '×', { atMost: 0.1 }),
      figure("of tshark's time, against the further goal", remora.seconds / tshark.seconds, '×', { atMost: 1 / 15 }),
      figure("of darkstat's time", remora.seconds / darkstat.seconds, '×', { atMost: 1.3 }),
      figure('of the time for a tenth of the frames', remora.seconds / tenth.seconds, '×', { atMost: 11 }),
      figure('peak memory', remora.megabytes, 'MB', { atMost: 250 }),
      figure('peak memory for a tenth of the frames', tenth.megabytes, 'MB'),
    ];
  },

  async long() {
    const runs = await measureLong();
    const { remora, ndpiReader, darkstat } = runs;
    return [
      ...Object.entries(runs).map(([name, run]) => time(name, run)),
      figure("of ndpiReader's time", remora.seconds / ndpiReader.seconds, '×', { atMost: 0.8 }),
      figure("of darkstat's time", remora.seconds / darkstat.seconds, '×', { atMost: 1.3 }),
    ];
  },

  async profile() {
    const captures = { 'a tenth': await officeCapture(OFFICE_FRAMES / 10), 'all frames': await office() };
    return [
      ...Object.entries(profileStages(captures['all frames'])).map(([stage, share]) => figure(stage, 100 * share, '%')),
      ...Object.entries(captures).flatMap(([size, capture]) =>
        Object.entries(profileMemory(capture)).map(([part, megabytes]) => figure(`${size}: ${part}`, megabytes, 'MB')),
      ),
    ];
  },

  async flood() {
    const { flood, office } = await measureFlood();
    const perFrame = flood.seconds / FLOOD_FRAMES / (office.seconds / OFFICE_FRAMES);
    return [
      time('remora report', flood),
      figure('of the usual time per frame', perFrame, '×', { atMost: 3 }),
      figure('peak memory', flood.megabytes, 'MB', { atMost: 600 }),
    ];
  },

  async answers() {
    const { calls, floodFramesPerSecond, longestWaitMs } = await measureWindow();
    return [
      figure('flood', floodFramesPerSecond, 'frames/s'),
      figure('longest wait behind any request', longestWaitMs, 'ms', { atMost: 200 }),
      ...Object.entries(calls).map(([label, { medianMs, worstMs }]) =>
        figure(`${label} (median ${medianMs} ms), at worst`, worstMs, 'ms', { atMost: 200 }),
      ),
    ];
  },

  async channels() {
    const { plain, bufferingAll, bufferingSome } = await benchChannels(await office());
    return [
      figure('no channels', plain, 's'),
      figure('ten channels, DNS buffered', bufferingSome / plain, '×', { atMost: 1.3 }),
      figure('ten channels, nearly all buffered', bufferingAll / plain, '×', { atMost: 1.3 }),
    ];
  },

  async walk() {
    return Object.entries(await measureWalks()).flatMap(([kind, { large, small, snmpd }]) => [
      figure(`${kind}: snmpd`, snmpd.varbindsPerSecond, 'varbinds/s'),
      figure(`${kind}: 100,000 rows`, large.varbindsPerSecond, 'varbinds/s'),
      figure(`${kind}: of snmpd's rate`, large.varbindsPerSecond / snmpd.varbindsPerSecond, '×', { atLeast: 2 }),
      figure(`${kind}: of the time for 10,000 rows`, large.seconds / small.seconds, '×', { atMost: 12 }),
    ]);
  },

  async filters() {
    const runs = measureFilters(await officeCapture(Number(process.env.REMORA_FILTER_FRAMES ?? OFFICE_FRAMES)));
    return FILTERS.flatMap(({ equation, atMost }, i) => {
      const { remora, tshark } = runs[i];
      return [
        time(equation, remora),
        figure(`  of tshark's ${tshark.seconds.toFixed(0)} s`, remora.seconds / tshark.seconds, '×', { atMost }),
        figure('  peak memory', remora.megabytes, 'MB', { atMost: 500 }),
      ];
    });
  },

  async browse() {
    const figures = await measureBrowsing(await office());
    return [
      figure('first rows', figures.firstRowsSeconds, 's', { atMost: 1 }),
      figure('indexed', figures.indexedSeconds, 's'),
      figure('display filter over the whole file', figures.filterSeconds, 's'),
      figure('analysis of the whole file', figures.analysisSeconds, 's'),
      figure('tcp.analysis.flags over the whole file', figures.statefulFilterSeconds, 's'),
      figure('peak memory', figures.peakMegabytes, 'MB', { atMost: 500 }),
    ];
  },

  async recording() {
    const figures: Figure[] = [];
    for (const [frames, length] of [
      [2_000_000, 60],
      [500_000, 1514],
      [1_200_000, 1514],
    ]) {
      for (const [how, { rate, lost, uncounted }] of Object.entries(await measureRecording(frames, length))) {
        figures.push(
          figure(`${frames.toLocaleString('en-US')} frames of ${length} octets, ${how}`, rate, 'frames/s'),
          figure('  lost by dumpcap -b', lost[1], 'frames'),
          figure('  lost by remora probe --record', lost[0], 'frames', { atMost: lost[1] }),
          figure('  not counted by Remora', uncounted, 'frames'),
        );
      }
    }
    return figures;
  },

  async history() {
    const [tenth, all] = [await measureHistory(2e6), await measureHistory(20e6)];
    return [
      ...Object.entries(all.times).flatMap(([page, { hour, month }]) => [
        figure(`${page}: an hour`, hour, 's', { atMost: 0.2 }),
        figure(`${page}: 30 days`, month, 's', { atMost: 2 }),
        figure(`${page}: of the time for a tenth of the slices`, month / tenth.times[page].month, '×', { atMost: 11 }),
      ]),
      figure('a slice on disk', all.sliceBytes, 'bytes', { atMost: 30 }),
      figure('all files', all.diskMegabytes, 'MB'),
      figure('first answer, with the start of its process', all.startSeconds, 's'),
      figure('merging a day', all.mergeSeconds, 's'),
      figure("peak memory of the history's process", all.peakMegabytes, 'MB', { atMost: 600 }),
    ];
  },

  async live() {
    const figures = await measureLive();
    return [
      figure('sent', figures.sent, 'frames'),
      figure('rate', figures.framesPerSecond, 'frames/s'),
      figure('lost by tcpdump', figures.tcpdumpLost, 'frames'),
      figure('lost by Remora', figures.remoraLost, 'frames', { atMost: figures.tcpdumpLost }),
      figure('walked meanwhile', figures.walked, 'varbinds'),
      figure('idle', 100 * figures.idleShare, '% of a core', { atMost: 2 }),
      figure('idle, with the Overview open', 100 * figures.idleShareWithDashboard, '% of a core', { atMost: 2 }),
      figure('remora probe is ready', figures.readySeconds, 's', { atMost: 0.5 }),
      ...(await lossFigures()),
    ];
  },
};
