import { mustGiveWay } from '../base/time/precedence.ts';
import type { Agent } from './agent.ts';
import type { AgentSocket } from './sockets/socket.ts';

/** A manager on the same machine or switch asks again within this time. */
const PATIENCE_MS = 0.3;
/** Then frames and the window get their turn. */
const LONGEST_MS = 4;
const MOST_SKIPPED = 255;

/**
 * Stays with a quick manager through its walk: works out the next answer while the manager reads the last, and waits
 * for the request without going back to the event loop. So no frame, timer or SET can come between the two, and the
 * answer is what it would have been.
 */
export class WalkEscort {
  /** Steps that go without it. They double with each wait in vain, so that a distant manager costs next to nothing. */
  private toSkip = 0;
  private penalty = 0;

  constructor(private readonly agent: Pick<Agent, 'respond' | 'foresee' | 'isWalked'>) {}

  /** Call when an answer has just been sent, and no other request waits. */
  follow(socket: AgentSocket): void {
    const { agent } = this;
    if (!socket.receiveWithin || !agent.isWalked || this.toSkip-- > 0) return;
    const began = performance.now();
    if (mustGiveWay(began)) return;
    do {
      const foreseen = agent.foresee();
      if (!foreseen) return;
      const arrival = socket.receiveWithin(PATIENCE_MS);
      const response = arrival && agent.respond(arrival.datagram, arrival.address, foreseen);
      if (response) arrival.answer(response);
      this.toSkip = this.penalty = foreseen.wasAsked ? 0 : Math.min(2 * this.penalty + 1, MOST_SKIPPED);
    } while (this.toSkip === 0 && performance.now() - began < LONGEST_MS);
  }
}
