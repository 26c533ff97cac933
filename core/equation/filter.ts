// Turns an equation into a function of frames. It dissects only where the decoded headers can't give the answer.
import type { Packet } from '../capture/packet.ts';
import { Classifier } from '../decode/classifier.ts';
import type { Directory } from '../decode/directory/directory.ts';
import type { Flow } from '../decode/flows/flow.ts';
import { EtherType, Fragment, type Frame, IpProtocol, Shim } from '../decode/frame.ts';
import { mayBeTunnel } from '../decode/tunnels/headers.ts';
import { ERRORS, V6 } from '../protocols/icmp/message.ts';
import { IPV6_HEADER } from '../protocols/ip/ipv6.ts';
import { Pass } from '../protocols/pass.ts';
import { CONNECTION_FIELDS } from './connection-fields.ts';
import { ConnectionValues, type Surroundings } from './connection-values.ts';
import { type Equation, parseEquation, shapeOf } from './equation.ts';
import { evaluator, type Places } from './evaluate.ts';
import { conditionOf, fieldsOf, type Primitive, primitivesOf } from './expression.ts';
import { ALWAYS, computed, type Condition, networkIs, within } from './formula.ts';
import { toward } from './headers.ts';
import { HostNames } from './host-names.ts';
import { type Matcher, matcherOf } from './matcher.ts';

/** It must see every frame of a capture, once and in order. `number` is the frame's, if they don't count from 1. */
export interface Filter {
  (frame: Frame, flow: Flow, number?: number): boolean;
  /** Where a frame's verdict depends on later frames too, give this all of them first. Otherwise it goes by those so far. */
  survey?: (packet: Packet, number?: number) => void;
}

/** Whether the frame has one of each header, all where tcpdump would look for them. */
function isPlain(frame: Frame): boolean {
  const { ipVersion, ipProtocol, transportOffset } = frame;
  if (ipVersion === 0 || frame.truncated) return true;
  if (frame.fragment !== Fragment.none || frame.shim !== Shim.none || frame.tags > 2) return false;
  if (ipVersion === 6 && transportOffset !== frame.networkOffset + IPV6_HEADER.octets) return false;
  if (ipProtocol === IpProtocol.tcp) return true;
  if (ipProtocol === IpProtocol.icmp) return !(frame.packet.bytes[transportOffset] in ERRORS);
  return ipProtocol === IpProtocol.icmpv6 ? frame.packet.bytes[transportOffset] > V6.lastError : !mayBeTunnel(frame);
}

function hostIs({ hostName = '', qualifiers }: Primitive, names: HostNames): Condition {
  const addresses = names.addressesOf(hostName);
  const [source, destination] = [0, 4].map((at) => computed((frame) => addresses.has(frame, at)));
  const version = { ip: EtherType.ipv4, ip6: EtherType.ipv6 }[qualifiers?.protocol ?? ''];
  return within(version ? networkIs(version) : ALWAYS, toward(qualifiers?.direction ?? 'either', source, destination));
}

/** `others` has the fields of connections. */
function matcherWith({ expression, readsPayload }: Equation, names?: HostNames, others?: ConnectionValues): Filter {
  const tests = primitivesOf(expression).flatMap(({ test, outer }) => {
    const specs = test ? fieldsOf(test).filter((spec) => !CONNECTION_FIELDS.has(spec)) : [];
    return specs.length > 0 ? { specs, outer } : [];
  });
  const pass = new Pass(tests.flatMap(({ specs }) => specs));
  const placesOf: Places = (spec) => (others && CONNECTION_FIELDS.has(spec) ? others : pass).placesOf(spec);
  const matcherFor = (atAnyLayer: boolean): Matcher => {
    const condition = conditionOf(expression, (primitive) => {
      const { outer, test } = primitive;
      if (test && (atAnyLayer || !outer)) return computed(evaluator(test, placesOf));
      return outer ?? (names ? hostIs(primitive, names) : ALWAYS);
    });
    const { formula, acceptFailed } = shapeOf(condition, readsPayload);
    return matcherOf(formula, !acceptFailed);
  };
  const ofPlainFrames = matcherFor(false);
  if (tests.length === 0) return ofPlainFrames;
  const ofOthers = matcherFor(true);
  const dissectsAll = tests.some(({ outer }) => !outer);
  return (frame, flow, number) => {
    const plain = isPlain(frame);
    if (dissectsAll || !plain) pass.feed(frame.packet, number);
    return plain ? ofPlainFrames(frame, flow) : ofOthers(frame, flow);
  };
}

/** Throws `EquationError`. Blank text matches every frame. */
export function compileEquation(text: string, directory: Directory, surroundings: Surroundings = {}): Filter {
  const equation = parseEquation(text, directory);
  const primitives = primitivesOf(equation.expression);
  const columns = new Set(
    primitives.flatMap(({ test }) => (test ? fieldsOf(test) : [])).filter((spec) => CONNECTION_FIELDS.has(spec)),
  );
  const names = primitives.some(({ hostName }) => hostName) ? new HostNames() : undefined;
  const connections = columns.size > 0 ? new ConnectionValues([...columns], directory, surroundings) : undefined;
  const matches = matcherWith(equation, names, connections);
  if (!names && !connections) return matches;

  const classifier = new Classifier(directory);
  let [surveyed, filtered] = [0, 0];
  const survey = (packet: Packet, number = surveyed + 1): void => {
    const flow = classifier.classify(packet);
    surveyed = number;
    names?.learn(classifier.frame, flow);
    connections?.survey(classifier.frame, flow, number);
  };
  const filter: Filter = (frame, flow, number = filtered + 1) => {
    filtered = number;
    if (number > surveyed) survey(frame.packet, number);
    connections?.load(number);
    return matches(frame, flow, number);
  };
  return Object.assign(filter, { survey });
}
