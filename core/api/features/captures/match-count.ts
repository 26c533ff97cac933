import { readCapture } from '../../../capture/read-capture.ts';
import { Classifier } from '../../../decode/classifier.ts';
import type { Directory } from '../../../decode/directory/directory.ts';
import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import { Decapsulator } from '../../../decode/tunnels/decapsulator.ts';
import { type ChannelPlan, planChannel } from '../../../equation/channel.ts';
import { parseEquation } from '../../../equation/equation.ts';
import { EquationError } from '../../../equation/error.ts';
import { compileEquation, type Filter } from '../../../equation/filter.ts';
import { ChannelMatcher } from '../../../equation/rows/channel-matcher.ts';
import { messageOf, UserError } from '../../../base/errors.ts';
import type { Session } from '../../../probe/session.ts';
import { isEthernet } from '../../../rmon/rmon1/capture-groups.ts';
import { VLAN_IF_INDEX } from '../../../rmon/sources/sources.ts';
import type { Selection } from './inputs.ts';

/** A count that nobody asks for any more stops costing time. */
const FORGOTTEN_AFTER_MS = 5000;
/** Several windows may each be typing an equation. */
const COUNTS_PER_SESSION = 4;

interface Count {
  matched: number;
  seen: number;
  state: 'watching' | 'reading' | 'done';
}

/** Picks what a buffer would get. For an equation that no buffer takes, it picks what the equation does. */
function matcherFor({ equation, channel }: Selection, directory: Directory, onEthernet: boolean): Filter {
  let plan: ChannelPlan;
  try {
    plan = channel ? { channel } : planChannel(parseEquation(equation, directory), directory, onEthernet);
  } catch (error) {
    if (!(error instanceof EquationError)) throw error;
    return compileEquation(equation, directory);
  }
  const matcher = new ChannelMatcher([plan.channel], directory);
  const software = plan.whyWider ? compileEquation(equation, directory) : undefined;
  return (frame, flow) => software?.(frame, flow) !== false && matcher.match(frame, flow.stack) !== 0;
}

/** Counts in the whole of a file, or in the frames that arrive from now on. */
class Counter {
  readonly count: Count = { matched: 0, seen: 0, state: 'watching' };
  readonly idle: NodeJS.Timeout;
  failure: string | undefined;
  private readonly stopping = new AbortController();

  constructor({ probe, canReread, paths }: Session, wanted: Selection, onStop: () => void) {
    const { count } = this;
    const { signal } = this.stopping;
    const source = probe.sources.get(wanted.source);
    const matches = matcherFor(wanted, probe.directory, isEthernet(source));
    const tally = (frame: Frame, flow: Flow): void => {
      count.seen++;
      if (matches(frame, flow)) count.matched++;
    };
    signal.addEventListener('abort', onStop);
    this.idle = setTimeout(() => this.stop(), FORGOTTEN_AFTER_MS).unref();
    if (!canReread) {
      if (source) signal.addEventListener('abort', source.watch(tally));
      return;
    }
    const vlan = source?.kind === 'vlan' ? source.ifIndex - VLAN_IF_INDEX : undefined;
    const classifier = new Classifier(probe.directory);
    const { frame } = classifier;
    const tunnels = probe.sources.decapsulates ? new Decapsulator() : undefined;
    count.state = 'reading';
    readCapture(
      paths,
      (packet) => {
        const flow = classifier.classify(tunnels?.unwrap(packet) ?? packet);
        if (vlan === undefined || vlan === (frame.outerTag & 0xfff || 1)) tally(frame, flow);
      },
      { signal },
    ).then(
      () => (count.state = 'done'),
      (error: unknown) => (this.failure = messageOf(error)),
    );
  }

  stop(): void {
    clearTimeout(this.idle);
    this.stopping.abort();
  }
}

const counters = new WeakMap<Directory, Map<string, Counter>>();

export function countMatches(session: Session, wanted: Selection): Count {
  // A probe has a new directory whenever it starts afresh.
  const own = counters.get(session.probe.directory) ?? new Map<string, Counter>();
  counters.set(session.probe.directory, own);
  const key = JSON.stringify([wanted.source, wanted.equation, wanted.channel]);
  const counter = own.get(key) ?? new Counter(session, wanted, () => own.delete(key));
  own.delete(key);
  own.set(key, counter);
  for (const stale of [...own.values()].slice(0, -COUNTS_PER_SESSION)) stale.stop();
  counter.idle.refresh();
  if (counter.failure) throw new UserError(counter.failure);
  return { ...counter.count };
}
