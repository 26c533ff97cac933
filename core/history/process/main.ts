// The history's process. Whatever DuckDB does with memory, time or a bad file happens here, away from the capture.
import { messageOf } from '../../base/errors.ts';
import { UnavailableError } from '../store/database.ts';
import { HistoryStore } from '../store/store.ts';
import type { Order, Reply, Request } from './messages.ts';

process.title = 'remora-history';
process.umask(0o077);
// Ctrl-C and systemd signal the probe and this process alike, and the probe still has its last minute to hand over.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
// The probe has gone, and with it the lock on the folder. An orderly exit would wait for a running merge.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));

const reply = (message: Reply): unknown => process.send?.(message, () => undefined);
let opening: Promise<HistoryStore> | undefined;

async function obey(order: Order): Promise<unknown> {
  const store = await (opening ??= HistoryStore.open(process.argv[2], (warning) => reply({ warning })));
  switch (order.kind) {
    case 'add':
      return store.add(order.batch);
    case 'write':
      return store.write(order.except);
    case 'tidy':
      return store.tidy(order.limits, order.now);
    case 'ask':
      return store.ask<unknown>((queries) => queries[order.question](order.query as never));
  }
}

process.on('message', ({ id, order }: Request) => {
  obey(order).then(
    (answer) => reply({ id, answer }),
    (error: unknown) => reply({ id, error: messageOf(error), isUnavailable: error instanceof UnavailableError }),
  );
});
