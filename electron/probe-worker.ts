import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { serveApi } from '../core/api/host.ts';
import { operations } from '../core/api/operations.ts';
import { Application } from '../core/probe/application.ts';
import type { WorkerData, WorkerOrder } from './probe-thread.ts';

const { stateFolder, resumesCaptures, stopped } = workerData as WorkerData;
const application = Application.open({ stateDir: stateFolder });

function serve(port: MessagePort): void {
  const connection = serveApi(application, operations, {
    send: (text) => port.postMessage(text),
    refuse: () => port.close(),
  });
  port.on('message', (text: string) => void connection.receive(text));
  port.on('close', connection.close);
}

async function stop(): Promise<void> {
  await application.close();
  Atomics.store(stopped, 0, 1);
  Atomics.notify(stopped, 0);
  // In a worker this ends only the thread.
  process.exit(0);
}

async function start(): Promise<void> {
  application.history.start();
  await application.sharing.start();
  const problems = [
    ...application.store.warnings,
    ...(application.sharing.problem ? [application.sharing.problem] : []),
    ...(await application.openTabs.restore()),
    ...(resumesCaptures ? await application.live.resume() : []),
  ];
  if (problems.length > 0) parentPort?.postMessage(problems);
}

parentPort?.on('message', (order: WorkerOrder) => (order === 'stop' ? void stop() : serve(order)));
void start();
