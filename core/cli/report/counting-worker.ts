import { parentPort, workerData } from 'node:worker_threads';
import { captureName } from '../../capture/file-list.ts';
import { Session } from '../../probe/session.ts';
import { type Counted, countedIn } from './counted.ts';
import { type Briefing, type Bulletin, Cell, type Due } from './counting-thread.ts';

const FRAMES_A_BULLETIN = 16_384;
/** It gets no further ahead of the first thread than this many verdicts. */
const MOST_UNTAKEN = 100_000;

const { paths, port, cells, ...options } = workerData as Briefing;
let verdicts: Due[] = [];

function send(reached: number, counted?: Counted): void {
  port.postMessage({ reached, verdicts, counted } satisfies Bulletin);
  let untaken = Atomics.add(cells, Cell.untaken, verdicts.length);
  verdicts = [];
  Atomics.add(cells, Cell.bulletins, 1);
  Atomics.notify(cells, Cell.bulletins);
  for (; untaken > MOST_UNTAKEN; untaken = Atomics.load(cells, Cell.untaken))
    Atomics.wait(cells, Cell.untaken, untaken);
}

async function count(): Promise<Counted> {
  const session = new Session('counting', 'file', captureName(paths), paths, options);
  const { sources, clock, groups } = session.probe;
  let frames = 0;
  sources.half = 'rmon';
  sources.tap = () => {
    if (frames++ % FRAMES_A_BULLETIN === 0) send(frames - 1);
  };
  // A frame moves the clock, and so fires timers, before anybody sees it.
  groups.problems.judged.listen((verdict) => verdicts.push([clock.firing ? frames - 1 : frames, verdict]));
  groups.applications.measurement.totals.keepsDetail = false;
  session.read();
  const counted = countedIn(session, await session.finished);
  groups.problems.scene.settle();
  return counted;
}

parentPort?.postMessage('started');
count().then(
  (counted) => send(Infinity, counted),
  () => send(Infinity),
);
