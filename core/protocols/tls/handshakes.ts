import { Key, type Memory } from '../../decode/fields/memory.ts';

const MOST_HANDSHAKES = 1024;

/** Gives trees one state for each of the latest conversations that asked for one, so that a flood can't fill memory. */
export function recentHandshakes<State>(create: () => State): (memory: Memory) => State {
  const key = new Key(() => new Map<number, State>());
  return (memory) => {
    const states = memory.get(key);
    const state = states.get(memory.state.stream) ?? create();
    states.set(memory.state.stream, state);
    for (const oldest of states.keys()) if (states.size <= MOST_HANDSHAKES || !states.delete(oldest)) break;
    return state;
  };
}
