// Turns an equation into a function of frames. It dissects only where the decoded headers can't give the answer.
import { LinkType, type Packet } from '../capture/packet.ts';
import { Classifier } from '../decode/classifier.ts';
import { decode } from '../decode/decode.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { Flow } from '../decode/flows/flow.ts';
import { ABSENT, EtherType, Fragment, type Frame, IpProtocol, Shim } from '../decode/frame.ts';
import { Segment } from '../decode/stream/segment.ts';
import { mayBeTunnel } from '../decode/tunnels/headers.ts';
import { ERRORS, V6 } from '../protocols/icmp/message.ts';
import { IPV6_HEADER } from '../protocols/ip/ipv6.ts';
import { isAboveIp, Pass } from '../protocols/pass.ts';
import { CONNECTION_FIELDS } from './connection-fields.ts';
import { ConnectionValues, type Surroundings } from './connection-values.ts';
import { type Equation, parseEquation, shapeOf } from './equation.ts';
import { evaluator, type Places } from './evaluate.ts';
import { conditionOf, fieldsOf, type Primitive, primitivesOf } from './expression.ts';
import { ALWAYS, computed, type Condition, type Formula, networkIs, within } from './formula.ts';
import { toward } from './headers.ts';
import { HostNames } from './host-names.ts';
import { type Matcher, matcherOf } from './matcher.ts';

/** It must see every frame of a capture, once and in order. `number` is the frame's, if they don't count from 1. */
export interface Filter {
  (frame: Frame, flow: Flow, number?: number): boolean;
  /** Where a frame's verdict depends on later frames too, give this all of them first. Otherwise it goes by those so far. */
  survey?: (packet: Packet, number?: number) => void;
  /** Unless this is set, it asks a flow only for its network protocol. */
  followsFlows?: boolean;
}

/** Links that put nothing that rows have a place for before IP. */
const BARE_LINKS: readonly number[] = [
  LinkType.raw,
  LinkType.ipv4,
  LinkType.ipv6,
  LinkType.null,
  LinkType.loop,
  LinkType.linuxSll,
  LinkType.linuxSll2,
];

/** Whether the frame has one of each header, all where tcpdump would look for them. */
function isPlain(frame: Frame): boolean {
  const { ipVersion, ipProtocol, transportOffset, networkOffset, packet, tags } = frame;
  if (networkOffset === ABSENT) return false;
  const hasOneLink =
    packet.linkType === LinkType.ethernet
      ? tags <= 2 && networkOffset === packet.start + 14 + 4 * tags
      : tags === 0 && BARE_LINKS.includes(packet.linkType);
  if (!hasOneLink || frame.shim !== Shim.none) return false;
  if (ipVersion === 0) return frame.networkType === EtherType.arp;
  if (frame.fragment !== Fragment.none || frame.truncated) return false;
  if (ipVersion === 6 && transportOffset !== networkOffset + IPV6_HEADER.octets) return false;
  if (ipProtocol === IpProtocol.tcp) return true;
  if (ipProtocol === IpProtocol.icmp) return !(frame.packet.bytes[transportOffset] in ERRORS);
  return ipProtocol === IpProtocol.icmpv6 ? frame.packet.bytes[transportOffset] > V6.lastError : !mayBeTunnel(frame);
}

const asksForProtocol = (formula: Formula): boolean =>
  'parts' in formula ? formula.parts.some(asksForProtocol) : formula.kind === 'protocol' || formula.kind === 'computed';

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
  const skipsLowerLayers = tests.every(({ specs, outer }) => outer ?? specs.every(isAboveIp));
  return (frame, flow, number) => {
    const plain = isPlain(frame);
    if (dissectsAll || !plain) pass.feed(frame.packet, number, plain && skipsLowerLayers ? frame : undefined);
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
  const followsFlows = primitives.some(({ outer }) => outer && asksForProtocol(outer.holds));
  if (!names && !connections) return Object.assign(matches, { followsFlows });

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
  return Object.assign(filter, { survey, followsFlows });
}

/** For packets that nothing else decodes. Flows are followed only if the equation names a protocol of the directory. */
export function packetFilter(filter: Filter, directory: Directory): (packet: Packet, number?: number) => boolean {
  const classifier = new Classifier(directory);
  const { frame } = classifier;
  if (filter.followsFlows) return (packet, number) => filter(frame, classifier.classify(packet), number);
  const flow = new Flow(0, directory.linkStack(frame), new Segment());
  return (packet, number) => {
    decode(packet, frame);
    flow.stack = directory.linkStack(frame);
    return filter(frame, flow, number);
  };
}
