// Ties a response to its request, within the conversation that the transport layer found.
import type { FieldSpec } from './catalogue.ts';
import type { Cursor } from './cursor.ts';
import { Key } from './memory.ts';

const MAX_REQUESTS = 1024;
/** In nanoseconds. After this, the same ID is a new request. */
const REPEATS_WITHIN = 5e9;

export interface LinkFields {
  readonly request: FieldSpec;
  readonly response: FieldSpec;
  /** In seconds if it is a duration, and otherwise in milliseconds. */
  readonly time: FieldSpec;
  /** For a protocol in which a request that is sent again is still timed from the first. */
  readonly repeated?: FieldSpec;
  /** The same for one kind of message. The tree leaves these out. */
  readonly repeatedRequest?: FieldSpec;
  readonly repeatedResponse?: FieldSpec;
}

interface Request {
  readonly id: number;
  readonly frame: number;
  readonly time: number;
  isAnswered: boolean;
}

/** Most conversations use one ID, for which a map would be most of their memory. */
class Requests {
  private latest: Request | undefined = undefined;
  private earlier: Map<number, Request> | undefined = undefined;

  find(id: number): Request | undefined {
    return this.latest?.id === id ? this.latest : this.earlier?.get(id);
  }

  add(request: Request): void {
    const { latest } = this;
    this.latest = request;
    if (!latest || latest.id === request.id) return;
    const earlier = (this.earlier ??= new Map<number, Request>());
    earlier.delete(request.id);
    earlier.set(latest.id, latest);
    if (earlier.size >= MAX_REQUESTS) earlier.delete(earlier.keys().next().value ?? latest.id);
  }
}

const REQUESTS = new Key(() => new Requests());

function noteRepeated(cursor: Cursor, either?: FieldSpec, ofKind?: FieldSpec): void {
  if (either) cursor.note(either);
  if (ofKind && !cursor.isShown) cursor.note(ofKind);
}

export function noteRequest(cursor: Cursor, links: LinkFields, id: number): void {
  if (cursor.isQuoted) return;
  const notes = cursor.recall(({ state, frame, time }) => {
    const requests = state.get(REQUESTS);
    const earlier = requests.find(id);
    if (links.repeated && earlier && !earlier.isAnswered && time - earlier.time < REPEATS_WITHIN) return [1];
    requests.add({ id, frame, time, isAnswered: false });
    return [0];
  });
  if (notes?.[0]) noteRepeated(cursor, links.repeated, links.repeatedRequest);
  if (cursor.past?.answer) cursor.note(links.response, cursor.past.answer);
}

/** Returns false if earlier frames were seen, and none of them was the request. */
export function noteResponse(cursor: Cursor, links: LinkFields, id: number): boolean {
  if (cursor.isQuoted) return true;
  const notes = cursor.recall(({ state, frame, time, journal }): number[] => {
    const request = state.get(REQUESTS).find(id);
    if (!request || request.isAnswered) return request ? [0] : [];
    request.isAnswered = true;
    journal?.link(request.frame, frame);
    return [request.frame, time - request.time];
  });
  if (notes?.length === 2) {
    cursor.note(links.request, notes[0]);
    cursor.note(links.time, notes[1] / (links.time.type === 'duration' ? 1e9 : 1e6));
  } else if (notes?.length === 1) noteRepeated(cursor, links.repeated, links.repeatedResponse);
  return notes?.length !== 0;
}
