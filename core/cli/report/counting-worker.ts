import { parentPort, workerData } from 'node:worker_threads';
import { Session } from '../../probe/session.ts';
import type { Counted, Task } from './counting-thread.ts';
import { leadersOf } from './leaders.ts';

const { paths, ...options } = workerData as Task;
const session = new Session('counting', 'file', '', paths, options);
session.probe.sources.half = 'counting';
session.read();
void session.finished
  .then((frames) => parentPort?.postMessage({ frames, leaders: leadersOf(session.probe) } satisfies Counted))
  .finally(() => session.close());
