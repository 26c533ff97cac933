import { type Config, configSchema } from '../../probe/config/schema.ts';
import { UsageError, UserError } from '../../base/errors.ts';
import { Application } from '../../probe/application.ts';
import { exportIpfix } from '../../probe/ipfix.ts';
import type { Session } from '../../probe/session.ts';
import { showProgress } from '../report/progress.ts';
import { formatEndpoint } from '../../snmp/endpoint.ts';
import { clearTextWarnings } from '../../snmp/exposure.ts';
import { conflictIn } from '../../snmp/settings.ts';
import { defaultStateFolder } from '../../probe/state/default-folder.ts';
import { printable } from '../../base/text/printable.ts';
import { say, warn } from '../messages.ts';
import { type ProbeFlags, withFlags } from './flags.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Dozens of helpers that start at once on a busy host all miss their deadline. */
const STARTED_TOGETHER = 4;

type Closer = () => Promise<void>;

export async function runProbe(flags: ProbeFlags): Promise<void> {
  const config = withFlags(await configFrom(flags.config), flags);
  if (flags.check) return printChecked(config);
  if (config.capture.read === undefined && config.capture.interfaces.length === 0) {
    throw new UsageError(
      'Say what to watch, with --interface NAME or --read FILE. "remora interfaces" lists the names.',
    );
  }
  const stateDir = config.stateDir ?? (await defaultStateFolder());
  // Losing the reader of our messages, as in `remora probe | head -1`, is no reason to stop serving.
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners('error').on('error', () => {});
  const interrupted = new Promise<void>((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const keepAlive = setInterval(() => {}, LONGEST_TIMER_MS);
  const { strictFrames, decapsulate } = config.capture;
  const application = Application.open({ stateDir, strictFrames, decapsulate });
  const closers: Closer[] = [() => application.close()];
  try {
    await Promise.race([serve(application, config, closers).then(() => interrupted), interrupted]);
  } finally {
    clearInterval(keepAlive);
    for (const close of closers.reverse()) await close();
  }
  // Stdin may still be open.
  process.exit(0);
}

async function configFrom(path: string | undefined): Promise<Config> {
  if (path === undefined) return configSchema.parse({});
  const { config, warnings } = (await import('../../probe/config/read-config.ts')).readConfig(path);
  warnings.forEach(warn);
  return config;
}

function printChecked(config: Config): void {
  const conflict = conflictIn(config.snmp);
  if (conflict) throw new UserError(conflict);
  const communities = config.snmp.communities.map(({ name, access }) => ({ community: name, access }));
  const hide = (key: string, value: unknown): unknown =>
    /^community$|Password$/.test(key) && typeof value === 'string' ? `(${[...value].length} characters)` : value;
  const text = JSON.stringify({ ...config, snmp: { ...config.snmp, communities } }, hide, 2);
  process.stdout.write(`${text.split('\n').map(printable).join('\n')}\n`);
}

/** Resolves once the input has ended, or at once for a live capture. */
async function serve(application: Application, config: Config, closers: Closer[]): Promise<void> {
  const { workspace } = application;
  application.store.warnings.forEach(warn);
  application.notices.listen((notice) => {
    if (notice.kind === 'message') (notice.level === 'info' ? say : warn)(notice.text);
  });
  workspace.onBoot((session) => applyConfig(session, config));
  if (config.places.mmdb.length > 0) application.ownPlaces.use(config.places.mmdb, { save: false });
  configureRecording(application, config);
  const { read } = config.capture;
  const input = read === undefined ? undefined : await workspace.openMain(read);
  if (input) application.recording.follow(input);
  configureHistory(application, config, input);
  (input ?? workspace.live).warned.listen(warn);
  const { collector, activeTimeout, idleTimeout } = config.ipfix;
  if (collector) {
    const exporter = exportIpfix(application, input ?? workspace.live, collector, { activeTimeout, idleTimeout });
    // It closes last, when no more frames can come.
    closers.unshift(() => exporter.close());
  }

  requireCredentials(application, config);
  // The capture helpers are processes of their own, which start while this one loads the agent.
  const [, addresses] = await Promise.all([
    input ? undefined : startCapture(application, config),
    listen(application, config, closers),
  ]);
  if (addresses.length === 0 && !collector && !config.history.enabled && !application.recording.settings.disk) {
    warn('neither SNMP nor the pages are on. Add --community NAME or --web PORT to see the counts.');
  }
  input?.read();
  process.stdout.write(`${['ready', ...addresses].join(' ')}\n`);
  if (!input) return;
  const frames = await input.finished.finally(showProgress(input));
  await application.history.keepAll();
  process.stdout.write(`end frames=${frames}\n`);
}

/** Starts the agent and the pages, and returns their parts of the ready line. */
async function listen(application: Application, { snmp, web }: Config, closers: Closer[]): Promise<string[]> {
  const { sharing } = application;
  await sharing.start(snmp);
  describeSharing(application);
  const addresses = (sharing.service?.endpoints ?? []).map((endpoint) => `snmp=udp://${formatEndpoint(endpoint)}`);
  if (web.port === undefined) return addresses;
  const host = await (await import('../../api/web/host.ts')).startWebHost(application, web.port);
  closers.push(() => host.close());
  return [...addresses, `web=${host.url}`];
}

function applyConfig({ probe }: Session, { system, names, thresholds }: Config): void {
  const { presets } = probe.groups.system;
  presets.sysContact = system.contact ?? presets.sysContact;
  presets.sysName = system.name ?? presets.sysName;
  presets.sysLocation = system.location ?? presets.sysLocation;
  if (names.reverseLookups !== undefined) probe.groups.names.reverseLookups = names.reverseLookups;
  probe.groups.tca.configure(thresholds);
}

function configureHistory(
  { history }: Application,
  { history: { enabled, size, age } }: Config,
  input?: Session,
): void {
  if (input) history.follow(input);
  if (enabled || (size ?? age) !== undefined)
    history.configure({ on: enabled, bytes: size, seconds: age }, { save: false });
  if (enabled) say(`Keeping a history of connections, with their sites and programs, in ${history.folder}.`);
}

function configureRecording({ recording }: Application, { record, capture, web }: Config): void {
  const { folder, size: bytes, age: seconds } = record;
  // The app's switch is for live captures, and only the pages show what is in memory.
  const disk = folder !== undefined || (capture.read === undefined && recording.settings.disk);
  const memory = web.port !== undefined && (record.memory ?? recording.settings.memory);
  recording.configure({ disk, folder, bytes, seconds, memory }, { save: false });
  if (disk && folder === undefined) say(`Recording in ${recording.folder}, as is set on the Packets page.`);
}

async function startCapture({ live, portCopy }: Application, { capture }: Config): Promise<void> {
  const { backend, promiscuous, snapLength, splitOffloads, linkSpeeds = {} } = capture;
  live.configure({ backend, promiscuous, snapLength, splitOffloads }, { save: false });
  for (const [name, speed] of Object.entries(linkSpeeds)) live.setSpeed(name, speed, { save: false });
  if (capture.allowPortCopy) portCopy.allow(true);
  for (let first = 0; first < capture.interfaces.length; first += STARTED_TOGETHER) {
    const names = capture.interfaces.slice(first, first + STARTED_TOGETHER);
    await Promise.all(names.map((name) => live.start(name, { save: false })));
  }
}

/** With the pages on, credentials can still be added there. */
function requireCredentials({ sharing: { saved } }: Application, { snmp, web }: Config): void {
  const none = [snmp, saved].every(({ communities, users }) => communities.length + users.length === 0);
  if (none && snmp.listen.length > 0 && web.port === undefined) {
    throw new UsageError(
      'Nobody could ask this probe, as there is no default community. Add --community or --v3-user.',
    );
  }
}

function describeSharing({ sharing }: Application): void {
  const { communities, users } = sharing.saved;
  const settings = sharing.inEffect();
  if (settings.enabled && communities.length + users.length > 0)
    say('The credentials saved on the Probe page are valid too.');
  clearTextWarnings(settings).forEach(warn);
}
