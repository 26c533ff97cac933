// A pass's memory. What it knows of a conversation lies on the flow, which it finds for each layer that has ports.
import { Stack } from '../../decode/directory/stack.ts';
import type { Journal, Notes } from '../../decode/fields/journal.ts';
import {
  type Ends,
  Keeper,
  type Memory,
  type Past,
  type Recollection,
  TreeState,
  UNNUMBERED,
} from '../../decode/fields/memory.ts';
import { FlowTable } from '../../decode/flows/flow-table.ts';
import { Frame, IpProtocol } from '../../decode/frame.ts';

const MAX_EXPECTATIONS = 4096;
/** Trees go by content, and ask no directory. */
const NO_STACK = new Stack([], [], () => 0);

/** Each transport numbers its own, and a flood of one pushes out no other's. */
class Flows {
  readonly table = new FlowTable(NO_STACK, true);
  begun = 0;
}

const wordAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];

const endpointOf = (address: Uint8Array, port: number): string => `${address.join('.')}:${port}`;

export class FlowMemory extends Keeper implements Memory, Past {
  readonly answer = 0;
  frame = 0;
  time = 0;
  private readonly tcp = new Flows();
  private readonly udp = new Flows();
  private readonly others = new Flows();
  private flows = this.others;
  flow = this.flows.table.notIp;
  state = new TreeState();
  /** The ends of the layer being read. It has no VLAN or tunnel, by which Wireshark does not tell conversations apart. */
  private readonly layer = new Frame();
  private readonly expected = new Map<string, string>();
  /** All that were ever announced, which spares most frames the making of a key. */
  private readonly expectedPorts = new Set<number>();

  constructor(readonly journal?: Journal) {
    super();
  }

  recall<Noted extends Notes>(work: Recollection<Noted>): Noted {
    const notes = work(this);
    this.journal?.write(notes);
    return notes;
  }

  keepPhase(phase: number): void {
    this.state.phase = phase;
  }

  converse(protocol: number, { bytes, at, size }: Ends, source: number, destination: number): TreeState {
    const { layer } = this;
    if (size === 0) layer.addresses.fill(0);
    for (let word = 0; 4 * word < size; word++) {
      layer.addresses[word] = wordAt(bytes, at + 4 * word);
      layer.addresses[word + 4] = wordAt(bytes, at + size + 4 * word);
    }
    layer.ipVersion = size === 16 ? 6 : 4;
    layer.ipProtocol = protocol;
    layer.sourcePort = source;
    layer.destinationPort = destination;
    const flows = (this.flows =
      protocol === IpProtocol.tcp ? this.tcp : protocol === IpProtocol.udp ? this.udp : this.others);
    this.flow = flows.table.find(layer, flows.begun);
    return this.enter();
  }

  reconnect(): TreeState {
    this.flows.table.restart(this.flow);
    return this.enter();
  }

  private enter(): TreeState {
    const { flow } = this;
    if (flow.packets === 0) flow.clientIsA = flow.forward;
    if (flow.packets < 0x3fffffff) flow.packets += 1;
    flow.fromClient = flow.forward === flow.clientIsA;
    const state = (this.state = flow.trees ??= new TreeState());
    if (state.stream === UNNUMBERED) {
      state.stream = this.flows.begun++;
      state.firstTime = state.lastTime = this.time;
    }
    return state;
  }

  expect(address: Uint8Array, port: number, tree: string): void {
    const { expected } = this;
    this.expectedPorts.add(port);
    expected.delete(endpointOf(address, port));
    expected.set(endpointOf(address, port), tree);
    for (const oldest of expected.keys()) if (expected.size <= MAX_EXPECTATIONS || !expected.delete(oldest)) break;
  }

  expectedOf({ bytes, at, size }: Ends, source: number, destination: number): string | undefined {
    if (!this.expectedPorts.has(source) && !this.expectedPorts.has(destination)) return undefined;
    return (
      this.expected.get(endpointOf(bytes.subarray(at + size, at + 2 * size), destination)) ??
      this.expected.get(endpointOf(bytes.subarray(at, at + size), source))
    );
  }
}
