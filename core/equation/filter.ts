// Turns an equation into a function of frames. It dissects only where the decoded headers can't give the answer.
import type { Packet } from '../capture/packet.ts';
import { Classifier } from '../decode/classifier.ts';
import { decode } from '../decode/decode.ts';
import type { Directory } from '../decode/directory/directory.ts';
import type { FieldSpec } from '../decode/fields/catalogue.ts';
import type { Found } from '../decode/fields/cursor.ts';
import { Flow } from '../decode/flows/flow.ts';
import { EtherType, type Frame } from '../decode/frame.ts';
import { Segment } from '../decode/stream/segment.ts';
import { isAboveIp, Pass } from '../protocols/pass/pass.ts';
import { isPlain } from '../protocols/pass/plain.ts';
import { CONNECTION_FIELDS } from './connection-fields.ts';
import { ConnectionValues, type Surroundings } from './connection-values.ts';
import { type Equation, parseEquation, shapeOf } from './equation.ts';
import { evaluator, type Places } from './evaluate.ts';
import { conditionOf, fieldsOf, type Primitive, primitivesOf } from './expression.ts';
import { Foresight } from './foresight.ts';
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

const asksForProtocol = (formula: Formula): boolean =>
  'parts' in formula ? formula.parts.some(asksForProtocol) : formula.kind === 'protocol' || formula.kind === 'computed';

function hostIs({ hostName = '', qualifiers }: Primitive, names: HostNames): Condition {
  const addresses = names.addressesOf(hostName);
  const [source, destination] = [0, 4].map((at) => computed((frame) => addresses.has(frame, at)));
  const version = { ip: EtherType.ipv4, ip6: EtherType.ipv6 }[qualifiers?.protocol ?? ''];
  return within(version ? networkIs(version) : ALWAYS, toward(qualifiers?.direction ?? 'either', source, destination));
}

/** `surveyed` has the places of the fields that no pass finds. */
function matcherWith(
  { expression, readsPayload }: Equation,
  surveyed: ReadonlyMap<FieldSpec, Found[]>,
  names?: HostNames,
): Filter {
  const tests = primitivesOf(expression).flatMap(({ test, outer }) => {
    const specs = test ? fieldsOf(test).filter((spec) => !surveyed.has(spec)) : [];
    return specs.length > 0 ? { specs, outer } : [];
  });
  const pass = new Pass(tests.flatMap(({ specs }) => specs));
  const placesOf: Places = (spec) => surveyed.get(spec) ?? pass.placesOf(spec);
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
  const specs = [...new Set(primitives.flatMap(({ test }) => (test ? fieldsOf(test) : [])))];
  const columns = specs.filter((spec) => CONNECTION_FIELDS.has(spec));
  const foresights = specs.filter(({ shape }) => shape.isForesight).map((spec) => new Foresight(spec));
  const names = primitives.some(({ hostName }) => hostName) ? new HostNames() : undefined;
  const connections = columns.length > 0 ? new ConnectionValues(columns, directory, surroundings) : undefined;
  const places = new Map(foresights.map(({ spec, found }) => [spec, [found]]));
  if (connections) for (const spec of columns) places.set(spec, connections.placesOf(spec));
  const matches = matcherWith(equation, places, names);
  const followsFlows = primitives.some(({ outer }) => outer && asksForProtocol(outer.holds));
  if (!names && places.size === 0) return Object.assign(matches, { followsFlows });

  const classifier = new Classifier(directory);
  let [surveyed, filtered] = [0, 0];
  const survey = (packet: Packet, number = surveyed + 1): void => {
    surveyed = number;
    for (const foresight of foresights) foresight.survey(packet, number);
    if (!names && !connections) return;
    const flow = classifier.classify(packet);
    names?.learn(classifier.frame, flow);
    connections?.survey(classifier.frame, flow, number);
  };
  const filter: Filter = (frame, flow, number = filtered + 1) => {
    filtered = number;
    if (number > surveyed) survey(frame.packet, number);
    connections?.load(number);
    for (const foresight of foresights) foresight.load(number);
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
