import { onTestFinished } from 'vitest';
import { operations } from '../../core/api/operations.ts';
import { Application } from '../../core/probe/application.ts';
import { virtualLink } from '../../core/rmon/sources/link.ts';
import { StateStore } from '../../core/probe/state/store.ts';
import { type Frames, packets } from './frames.ts';

function testApplication(): Application {
  const application = new Application(StateStore.inMemory());
  onTestFinished(() => application.close());
  return application;
}

function browsing(application: Application, fixed: { session: string; buffer?: number }) {
  const call = async (name: keyof typeof operations, input: object = {}) =>
    operations[name].run(application, operations[name].input.parse({ ...fixed, ...input }));
  return {
    application,
    call,
    /** The rows once indexing, filtering and analysis are done. */
    async rows(input: object = {}) {
      for (;;) {
        const page = await call('packets.rows', { count: 1000, ...input });
        if (page.progress === 1 && page.analyzed === 1)
          return { ...page, numbers: page.rows.map(({ number }) => number) };
      }
    },
    /** The number of the frame that is found, if one is. */
    async find(sought: object, input: { from?: number; backwards?: boolean; filter?: string } = {}) {
      for (let { from } = input; ;) {
        const finding = await call('packets.find', { ...input, sought, from });
        if (finding.state !== 'searching') return finding.number;
        from = finding.position;
      }
    },
  };
}

/** The packet browser's calls, in this process, on a file. */
export async function browseFile(path: string) {
  const application = testApplication();
  const session = await application.workspace.openFile(path);
  await session.finished;
  return browsing(application, { session: session.id });
}

/** The same on a wrapping buffer of a live interface, `eth7`, which `feed` stands in for. */
export async function browseBuffer({ equation = '', octets = 1e6 } = {}) {
  const application = testApplication();
  const { id: session, probe } = application.workspace.live;
  const source = probe.sources.add(400, 'live', virtualLink('eth7', 'test'));
  const sink = probe.sources.sinkFor(source);
  const request = { source: source.ifIndex, equation, buffer: { octets } };
  const { buffer } = await browsing(application, { session }).call('captures.start', request);
  const feed = (frames: Frames): void => packets(frames).forEach(sink);
  return { ...browsing(application, { session, buffer }), source, sink, feed };
}
