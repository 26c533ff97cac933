import { z } from 'zod';
import type { Directory } from '../../../decode/directory/directory.ts';
import { planChannel } from '../../../equation/channel.ts';
import { connectionCondition, isWordOfConnections } from '../../../equation/connections.ts';
import { parseEquation } from '../../../equation/equation.ts';
import { EquationError, type Remark } from '../../../equation/error.ts';
import { MAX_EQUATION_LENGTH } from '../../../equation/limits.ts';
import { spellingOf } from '../../../equation/protocols.ts';
import { describeRow, describeRows } from '../../../equation/rows/describe.ts';
import type { ChannelRows } from '../../../equation/rows/filter-row.ts';
import { vocabulary } from '../../../equation/vocabulary.ts';
import { UserError } from '../../../base/errors.ts';
import { isEthernet } from '../../../rmon/rmon1/capture-groups.ts';
import type { Application } from '../../../probe/application.ts';
import type { Section } from '../../../base/sections.ts';
import { operation, sessionOperation } from '../../operation.ts';
import { channelRows, equationText, rowIndex, selection } from './inputs.ts';
import { countMatches } from './match-count.ts';

const MAX_SAVED_EQUATIONS = 200;
/** Rows that are sent to the window have to fit in one message on their way back. */
const MAX_OCTETS_SHOWN = 60_000;
const USUAL_PROTOCOLS = ['ip', 'ip6', 'arp', 'ip.tcp', 'ip.udp', 'ip.icmp', 'ip6.tcp', 'ip6.udp', 'ip6.icmp6'];

const about = z.enum(['packets', 'connections']).default('packets');
const equationName = z.string().trim().min(1).max(60);
const savedEquations = z.array(z.object({ name: equationName, equation: z.string().max(MAX_EQUATION_LENGTH) }));
type SavedEquations = z.output<typeof savedEquations>;

const savedIn = ({ store }: Application): Section<SavedEquations> => store.section('equations', savedEquations, []);

interface RowsView {
  readonly equation: string;
  /** All the rows, unless they are too large to send. */
  readonly channel: ChannelRows;
  readonly total: number;
  readonly meanings: readonly string[];
  /** Those that the rows name, and the usual ones. */
  readonly protocols: readonly { readonly index: number; readonly name: string }[];
}

function remarkOn(
  text: string,
  directory: Directory,
  ofConnections: boolean,
): (Remark & { severity: 'error' | 'warning' }) | undefined {
  try {
    const [warning] = parseEquation(text, directory).warnings;
    if (ofConnections) connectionCondition(text, directory);
    return warning && { ...warning, severity: 'warning' };
  } catch (error) {
    if (!(error instanceof EquationError)) throw error;
    const { from, to, problem, fix, replacement } = error;
    return { severity: 'error', from, to, problem, fix, replacement };
  }
}

function viewOf(channel: ChannelRows, equation: string, directory: Directory, onEthernet: boolean): RowsView {
  let octets = 0;
  const rows = channel.rows.filter(({ data }) => (octets += data.length) <= MAX_OCTETS_SHOWN);
  const named = new Set(rows.flatMap(({ dataProtocol, protocol }) => [dataProtocol, protocol]));
  const protocols = new Set([
    ...USUAL_PROTOCOLS.flatMap((name) => directory.named(name)),
    ...[...named].flatMap((index) => directory.withLocalIndex(index) ?? []),
  ]);
  return {
    equation,
    channel: { ...channel, rows },
    total: channel.rows.length,
    meanings: rows.map((row) => describeRow(row, directory, onEthernet)),
    protocols: [...protocols].map((protocol) => ({
      index: protocol.localIndex,
      name: spellingOf(directory, protocol),
    })),
  };
}

interface Compiled {
  readonly equation: string;
  readonly valid: boolean;
  readonly view?: RowsView;
  readonly refusal?: string;
  /** Why the rows are only a wider match, if they are. */
  readonly whyWider?: string;
}

function compiled(equation: string, directory: Directory, onEthernet: boolean): Compiled {
  let valid = false;
  try {
    const parsed = parseEquation(equation, directory);
    valid = true;
    const { channel, whyWider } = planChannel(parsed, directory, onEthernet);
    return { equation, valid, view: viewOf(channel, equation, directory, onEthernet), whyWider };
  } catch (error) {
    if (!(error instanceof EquationError)) throw error;
    return {
      equation,
      valid,
      refusal: valid ? `This can't fill a buffer: ${error.problem}. ${error.fix}.` : undefined,
    };
  }
}

export const editorOperations = {
  'captures.words': sessionOperation({ about }, ({ probe }, input) => {
    const words = vocabulary(probe.directory);
    return input.about === 'packets' ? words : words.filter(({ label }) => isWordOfConnections(label, probe.directory));
  }),

  'captures.check': sessionOperation({ equation: equationText, about }, ({ probe }, { equation, about }) => ({
    remark: remarkOn(equation, probe.directory, about === 'connections'),
  })),

  'captures.compile': sessionOperation(selection, ({ probe }, { source, equation }) =>
    compiled(equation, probe.directory, isEthernet(probe.sources.get(source))),
  ),

  'captures.describe': sessionOperation({ source: z.int(), channel: channelRows }, ({ probe }, { source, channel }) => {
    const onEthernet = isEthernet(probe.sources.get(source));
    return viewOf(channel, describeRows(channel, probe.directory, onEthernet), probe.directory, onEthernet);
  }),

  'captures.rowsOf': sessionOperation({ channel: rowIndex }, ({ probe }, { channel }) => {
    const { capture } = probe.groups;
    const onEthernet = isEthernet(capture.sourceOf(channel));
    return viewOf(capture.rowsOf(channel), capture.equationOf(channel), probe.directory, onEthernet);
  }),

  'captures.count': sessionOperation(selection, countMatches),

  'captures.savedEquations': operation({}, (application) => savedIn(application).get()),

  'captures.saveEquation': sessionOperation(
    { name: equationName, equation: equationText },
    ({ probe }, { name, equation }, application) => {
      parseEquation(equation, probe.directory);
      const others = savedIn(application)
        .get()
        .filter((other) => other.name !== name);
      if (others.length >= MAX_SAVED_EQUATIONS) {
        throw new UserError(`At most ${MAX_SAVED_EQUATIONS} equations can be saved. Forget one first.`);
      }
      savedIn(application).set([...others, { name, equation }].sort((a, b) => a.name.localeCompare(b.name)));
    },
  ),

  'captures.forgetEquation': operation({ name: equationName }, (application, { name }) => {
    const saved = savedIn(application);
    saved.set(saved.get().filter((other) => other.name !== name));
  }),
};
