import { basename } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../base/errors.ts';
import { pathList } from '../../capture/file-list.ts';
import { installedBackends } from '../../capture/live/backends.ts';
import type { Application } from '../../probe/application.ts';
import { captureSettings } from '../../probe/live/settings.ts';
import type { Session } from '../../probe/session.ts';
import { VLAN_IF_INDEX } from '../../rmon/sources/sources.ts';
import { printable } from '../../base/text/printable.ts';
import { TICK } from '../../base/time/clock.ts';
import { filePath, operation, sessionOperation } from '../operation.ts';
import type { SessionInfo, SourceInfo } from '../views/session-info.ts';
import { addOlderFiles, forgetFiles, recentFiles, rememberFile } from './sessions/recent-files.ts';

const name = z.string().max(256);

function sourcesOf({ probe }: Session): SourceInfo[] {
  return probe.sources
    .all()
    .filter(({ monitored }) => monitored)
    .map(({ ifIndex, kind, link }) =>
      kind === 'vlan'
        ? { ifIndex, name: link.description, vlan: ifIndex - VLAN_IF_INDEX }
        : { ifIndex, name: printable(link.name) },
    );
}

function stateOf({ live }: Application, { state }: Session): SessionInfo['state'] {
  if (state !== 'live') return ({ reading: 'running', done: 'ended', failed: 'failed' } as const)[state];
  return live.interfaces().some((link) => link.state !== 'idle' && link.state !== 'failed') ? 'running' : 'ended';
}

/** The folder of a browser's upload or of the sample means nothing to the user. */
const withoutFolder = (text: string, paths: readonly string[]): string =>
  paths.reduce((shown, path) => shown.replaceAll(path, () => basename(path)), text);

function describe(application: Application, session: Session): SessionInfo {
  const { id, kind, path, progress, frames, error, warnings, probe } = session;
  const sources = sourcesOf(session);
  const links = sources.filter(({ vlan }) => vlan === undefined).map((link) => link.name);
  return {
    id,
    kind,
    name: kind === 'live' ? links.join(', ') : printable(session.name),
    path,
    state: stateOf(application, session),
    progress,
    frames,
    closable: application.workspace.canClose(session),
    canReread: session.canReread,
    error: error && printable(withoutFolder(error, session.paths)),
    warnings: warnings.map((warning) => printable(withoutFolder(warning, session.paths))),
    decapsulates: probe.sources.decapsulates,
    tunnelNote: session.tunnelNote,
    now: probe.clock.wallTime(probe.sources.now() / TICK),
    sources,
  };
}

export const sessionsOperations = {
  /** The live capture shows once it has been started. */
  'sessions.list': operation({}, (application) =>
    application.workspace.sessions
      .filter(({ kind, probe }) => kind !== 'live' || probe.sources.captured().length > 0)
      .map((session) => describe(application, session)),
  ),

  /** Several paths, or a folder, are one capture. Gives the session's id. A browser's upload is a passing copy, and so not to be remembered. */
  'sessions.openFile': operation(
    { path: filePath.or(z.array(filePath).min(1)), remember: z.boolean().default(true) },
    async (application, { path, remember }) => {
      const session = await application.workspace.openFile(path).catch((error: unknown) => {
        throw !remember && error instanceof UserError
          ? new UserError(withoutFolder(error.message, pathList(path)))
          : error;
      });
      if (remember && session.path !== undefined) rememberFile(application, session.path);
      if (remember) application.openTabs.keep(session);
      return session.id;
    },
  ),

  'sessions.openSample': operation({}, async ({ workspace, openTabs }) => {
    const session = await workspace.openSample();
    openTabs.keep(session);
    return session.id;
  }),

  'sessions.close': sessionOperation({}, (session, _, { openTabs }) => openTabs.close(session)),

  'sessions.readAgain': sessionOperation({}, ({ id }, _, { workspace }) => void workspace.reopen(id)),

  'sessions.decapsulate': sessionOperation({ on: z.boolean() }, (session, { on }, { workspace }) =>
    workspace.decapsulate(session, on),
  ),

  'sessions.recent': operation({}, (application) => recentFiles(application)),

  'sessions.addOlderRecent': operation({ paths: z.array(filePath).max(100) }, (application, { paths }) =>
    addOlderFiles(application, paths),
  ),

  'sessions.forgetRecent': operation({}, (application) => forgetFiles(application)),

  /** The one that leads to the internet first, and loopback last. */
  'sessions.interfaces': operation({}, ({ live }) =>
    live
      .interfaces()
      .filter(({ present, state }) => present || state !== 'idle')
      .map((link) => ({ ...link, description: printable(link.description) }))
      .sort(
        (a, b) =>
          Number(b.isDefaultRoute) - Number(a.isDefaultRoute) ||
          Number(a.kind === 'loopback') - Number(b.kind === 'loopback'),
      ),
  ),

  'sessions.rights': operation({}, ({ live }) => live.rights()),

  'sessions.startCapture': operation({ name }, async ({ live, workspace }, input) => ({
    session: workspace.live.id,
    source: await live.start(input.name),
  })),

  'sessions.stopCapture': operation({ name }, ({ live }, input) => live.stop(input.name)),

  'sessions.settings': operation({}, ({ live }) => live.settings),

  'sessions.backends': operation({}, () => installedBackends()),

  'sessions.configure': operation({ settings: captureSettings.partial() }, ({ live }, { settings }) =>
    live.configure(settings, { save: true }),
  ),

  'sessions.setSpeed': operation({ name, bitsPerSecond: z.int().min(1).optional() }, ({ live }, input) =>
    live.setSpeed(input.name, input.bitsPerSecond),
  ),
};
