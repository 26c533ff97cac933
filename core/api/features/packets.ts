import { z } from 'zod';
import { Browser } from '../../browse/browser.ts';
import { containing, find, findNumber, notBefore } from '../../browse/find.ts';
import { readFrame } from '../../browse/frame-store.ts';
import { rowPage } from '../../browse/rows.ts';
import { saveView } from '../../browse/save.ts';
import { PATIENCE_MS } from '../../browse/view.ts';
import { decodeWithTshark, installedTools, openInWireshark } from '../../browse/wireshark.ts';
import type { Application } from '../../probe/application.ts';
import type { Session } from '../../probe/session.ts';
import { filePath, sessionOperation } from '../operation.ts';
import { equationText, rowIndex } from './captures/inputs.ts';
import { timeRange } from './connections/question.ts';

const MOST_ROWS = 1000;
const MOST_COLUMNS = 12;
const MOST_RANGES = 10_000;
const LONGEST_SEARCH = 1024;

const flag = z.boolean().default(false);
const soughtText = z.string().min(1).max(LONGEST_SEARCH);
const position = z.int().min(0);
const frameNumber = z.int().min(1);
/** Without a buffer, the session's file. */
const ofStore = { buffer: rowIndex.optional() };
const ofFrame = { ...ofStore, number: frameNumber };
const ofView = { ...ofStore, filter: equationText.trim().default(''), range: timeRange.optional() };

const sought = z.union([
  z.object({ text: soughtText }),
  z.object({ time: z.number() }),
  z.object({ number: frameNumber }),
]);

const browsers = new WeakMap<Session, Browser>();

function browserOf(session: Session, { workspace, ownPlaces }: Application): Browser {
  const known = browsers.get(session);
  if (known) return known;
  const browser = new Browser(session, () => ownPlaces.places);
  browsers.set(session, browser);
  const stop = workspace.closed.listen((closed) => {
    if (closed !== session) return;
    stop();
    void browser.close();
  });
  return browser;
}

const openPaths = ({ workspace }: Application): string[] => workspace.sessions.flatMap((open) => open.paths);

export const packetsOperations = {
  'packets.abilities': sessionOperation({}, (session, _, application) => ({
    hasFile: browserOf(session, application).hasFile,
    hasRecent: session.recent !== undefined,
    ...installedTools(),
  })),

  'packets.rows': sessionOperation(
    {
      ...ofView,
      from: position.or(z.literal('end')).default(0),
      count: z.int().min(1).max(MOST_ROWS),
      columns: z.array(z.string().max(200)).max(MOST_COLUMNS).default([]),
      isStopped: flag,
    },
    (session, input, application) => {
      const browser = browserOf(session, application);
      return rowPage(browser.view(input), browser.open(input.buffer).analysis, browser.describer(input.buffer), input);
    },
  ),

  'packets.frame': sessionOperation(ofFrame, async (session, { buffer, number }, application) => {
    const browser = browserOf(session, application);
    const { store, analysis } = browser.open(buffer);
    await analysis.catchUp(PATIENCE_MS / 4, number);
    return readFrame(store, number, (packet) => browser.describer(buffer).detail(packet, number, store));
  }),

  'packets.find': sessionOperation(
    { ...ofView, sought, from: z.int().default(0), backwards: flag },
    (session, { sought, from, backwards, ...name }, application) => {
      const browser = browserOf(session, application);
      const view = browser.view(name);
      if ('number' in sought) return findNumber(view, sought.number);
      const describer = browser.describer(name.buffer);
      const wanted =
        'time' in sought ? notBefore(sought.time) : containing(sought.text, describer.headline.bind(describer));
      return find(view, wanted, from, backwards);
    },
  ),

  // For these four, the filter should be a frame's `conversation.equation`. Each call gets a little further.
  'packets.follow': sessionOperation(
    { ...ofView, page: position.default(0), afresh: flag },
    (session, input, application) => browserOf(session, application).transcript(input, input.afresh).read(input.page),
  ),

  'packets.findInConversation': sessionOperation(
    { ...ofView, text: soughtText, from: z.object({ page: position, offset: z.int() }), backwards: flag },
    (session, { text, from, backwards, ...name }, application) =>
      browserOf(session, application).transcript(name).find(text, from, backwards),
  ),

  'packets.saveConversation': sessionOperation(
    { ...ofView, path: filePath, side: z.int().min(0).max(1).optional() },
    async (session, { path, side, ...name }, application) => ({
      octets: await browserOf(session, application).transcript(name).save(path, openPaths(application), side),
    }),
  ),

  'packets.chart': sessionOperation({ ...ofView, afresh: flag }, (session, input, application) =>
    browserOf(session, application).chart(input, input.afresh).read(),
  ),

  'packets.decode': sessionOperation(ofFrame, (session, { buffer, number }, application) =>
    decodeWithTshark(browserOf(session, application).open(buffer).store, number),
  ),

  'packets.openInWireshark': sessionOperation(ofView, (session, input, application) =>
    openInWireshark(browserOf(session, application).view(input)),
  ),

  'packets.save': sessionOperation(
    {
      ...ofView,
      path: filePath,
      /** For a path whose extension names no format. */
      format: z.enum(['pcapng', 'pcap']).optional(),
      selection: z
        .array(z.tuple([position, position]))
        .max(MOST_RANGES)
        .optional(),
    },
    async (session, { buffer, filter, range, path, format, selection }, application) => {
      const whole =
        buffer !== undefined && !filter && !range && !selection
          ? session.probe.groups.capture.buffer(buffer)
          : undefined;
      const { frames, missed, newest } = await saveView(
        browserOf(session, application).view({ buffer, filter, range }),
        path,
        {
          format: /\.pcap(ng)?$/i.test(path) ? undefined : format,
          inputs: openPaths(application),
          selection,
        },
      );
      whole?.markSaved(newest);
      return { frames, missed };
    },
  ),

  'packets.reverseLookups': sessionOperation({ enabled: z.boolean().optional() }, ({ probe }, { enabled }) => {
    const { names } = probe.groups;
    if (enabled !== undefined) names.reverseLookups = enabled;
    return { enabled: names.reverseLookups };
  }),
};
