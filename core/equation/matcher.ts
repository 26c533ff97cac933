import type { Flow } from '../decode/flows/flow.ts';
import type { Protocol } from '../decode/directory/protocol.ts';
import { LinkType } from '../capture/packet.ts';
import { ABSENT, type Frame, Shim, SHIM_TYPES } from '../decode/frame.ts';
import type { Field, Formula, Pattern, Test } from './formula.ts';
import { readNumber, startOf, statusOf } from './frame-access.ts';
import { networkTypeOf } from './protocols.ts';

export type Matcher = (frame: Frame, flow: Flow) => boolean;

const Check = { verdict: 0, network: 1, number: 2, other: 3 } as const;
const NO_FIELD: Field = { base: 'frame', offset: 0, size: 1, mask: 0 };

/** One test and where each outcome leads. All steps have one shape, so the loop over them stays monomorphic. */
class Step {
  check: number = Check.verdict;
  field = NO_FIELD;
  low = 0;
  high = 0;
  other: Matcher = () => false;
  passed: Step = this;
  failed: Step = this;
  /** Where the frame lacks the field. */
  missing: Step = this;
}

const ACCEPT = new Step();
const REJECT = new Step();

const step = (details: Partial<Step>): Step => Object.assign(new Step(), details);

/** Compares word by word from the end, so that the first step also finds out whether all the octets are there. */
function patternSteps({ base, offset, data, mask }: Pattern, same: Step, different: Step, missing: Step): Step {
  const wordOf = (octets: readonly number[], at: number, size: number): number =>
    octets.slice(at, at + size).reduce((word, octet) => word * 256 + octet, 0);
  let next = same;
  for (let at = 0, size; at < data.length; at += size) {
    size = data.length - at >= 4 ? 4 : Math.min(2, data.length - at);
    const field = { base, offset: offset + at, size, mask: wordOf(mask, at, size) };
    const value = wordOf(data, at, size);
    next = step({ check: Check.number, field, low: value, high: value, passed: next, failed: different, missing });
  }
  return next;
}

function carriesAny(flow: Flow, protocols: readonly Protocol[]): boolean {
  for (const protocol of protocols) if (flow.stack.protocols.includes(protocol)) return true;
  return false;
}

function testSteps(test: Test, yes: Step, no: Step): Step {
  const [passed, failed] = 'negated' in test && test.negated ? [no, yes] : [yes, no];
  const asking = (other: Matcher): Step => step({ check: Check.other, other, passed, failed });
  switch (test.kind) {
    case 'network':
      return step({ check: Check.network, low: test.type, passed, failed });
    case 'pattern':
      return patternSteps(test.pattern, passed, failed, no);
    case 'range':
      return step({
        check: Check.number,
        field: test.field,
        low: test.low,
        high: test.high,
        passed,
        failed,
        missing: no,
      });
    case 'ethernet':
      return asking((frame) => frame.packet.linkType === LinkType.ethernet);
    case 'length':
      return asking((frame) => frame.packet.originalLength >= test.atLeast);
    case 'status':
      return asking((frame) => (statusOf(frame) & test.bit) !== 0);
    case 'protocol':
      return asking((_, flow) => carriesAny(flow, test.protocols));
    case 'computed':
      return asking(test.passes);
  }
}

function stepsOf(formula: Formula, yes: Step, no: Step): Step {
  if (!('parts' in formula)) return testSteps(formula, yes, no);
  return formula.kind === 'and'
    ? formula.parts.reduceRight((rest: Step, part) => stepsOf(part, rest, no), yes)
    : formula.parts.reduceRight((rest: Step, part) => stepsOf(part, yes, rest), no);
}

/** Accepts the frames for which the formula is `wanted`. As in tcpdump, IP behind PPPoE or MPLS is not IP, unless `isInside`. */
export function matcherOf(formula: Formula, wanted: boolean, isInside = false): Matcher {
  const first = wanted ? stepsOf(formula, ACCEPT, REJECT) : stepsOf(formula, REJECT, ACCEPT);
  return (frame, flow) => {
    const networkType = isInside
      ? frame.networkType
      : frame.shim === Shim.none
        ? networkTypeOf(flow.stack.network)
        : SHIM_TYPES[frame.shim];
    let at = first;
    while (at.check !== Check.verdict) {
      if (at.check === Check.network) at = networkType === at.low ? at.passed : at.failed;
      else if (at.check === Check.other) at = at.other(frame, flow) ? at.passed : at.failed;
      else {
        const { base, offset, size, mask } = at.field;
        const read = readNumber(frame, startOf(base, frame), offset, size);
        const value = (read & mask) >>> 0;
        at = read === ABSENT ? at.missing : value >= at.low && value <= at.high ? at.passed : at.failed;
      }
    }
    return at === ACCEPT;
  };
}
