import { describe, expect, it } from 'vitest';
import { TcpFlag } from '../../../../core/decode/frame.ts';
import { sharesOf } from '../../../../core/rmon/apm/overview/wording.ts';
import { request, ROUND_TRIP, Script } from '../../../support/exchanges.ts';
import { type Side, zeros } from '../../../support/frames.ts';
import { track } from '../../../support/transactions.ts';

const SEGMENT = 1440;
const SEGMENTS = 40;
const WINDOW_FIELD = 14 + 20 + 14;
const LENGTH = `Content-Length: ${SEGMENTS * SEGMENT}\r\n\r\n`;

/** A transfer of 40 full segments. `step` sends each and returns the time of the next. */
function transfer(sender: Side, step: (script: Script, time: number, i: number) => number) {
  const script = new Script(80).open();
  if (sender === 'server') script.client(1, request()).server(1 + ROUND_TRIP, `HTTP/1.1 200 OK\r\n${LENGTH}`);
  else script.client(1 + ROUND_TRIP, `PUT / HTTP/1.1\r\n${LENGTH}`);
  let time = 1 + ROUND_TRIP;
  for (let i = 0; i < SEGMENTS; i++) time = step(script, time, i);
  if (sender === 'client') script.server(time, 'HTTP/1.1 204 Done\r\n\r\n');
  const [{ serverTime, clientTime, duration }] = track(script.frames.sort((a, b) => a.time - b.time));
  const shares = sharesOf({ serverShare: serverTime / duration, clientShare: clientTime / duration });
  return Object.fromEntries(shares.map(({ party, percent }) => [party, percent]));
}

const data = ({ tcp }: Script, side: Side, pushed: boolean) =>
  tcp.segment(side, TcpFlag.ack | (pushed ? TcpFlag.psh : 0), zeros(SEGMENT));

function offer({ tcp }: Script, side: Side, window: number) {
  const frame = tcp.ack(side);
  frame.writeUInt16BE(window, WINDOW_FIELD);
  return frame;
}

describe('the time of a download', () => {
  it.each([1, 2])('is the server’s when it paces itself, and every %i segments are acknowledged', (every) => {
    const shares = transfer('server', (script, time, i) => {
      script.add(time, data(script, 'server', true));
      if (i % every === 0) script.ack(time + 0.0001, 'client');
      return time + 0.2;
    });
    expect(shares.server).toBeGreaterThanOrEqual(90);
  });

  it('is the network’s when each flight waits for a round trip', () => {
    const shares = transfer('server', (script, time, i) => {
      const isLast = i % 4 === 3;
      script.add(time, data(script, 'server', isLast)).ack(time, 'client');
      return isLast ? time + ROUND_TRIP : time;
    });
    expect(shares.network).toBeGreaterThanOrEqual(95);
  });

  it('is the network’s when a narrow link spaces the segments', () => {
    const shares = transfer('server', (script, time, i) => {
      script.add(time, data(script, 'server', i % 2 === 1)).ack(time, 'client');
      return time + 0.1;
    });
    expect(shares.network).toBeGreaterThanOrEqual(95);
  });

  it('is the network’s when segments are lost', () => {
    const shares = transfer('server', (script, time, i) => {
      script.add(i % 10 === 5 ? time + 0.3 : time, data(script, 'server', true));
      if (i % 10 !== 9) return time;
      script.ack(time + 0.3, 'client');
      return time + 0.3 + ROUND_TRIP;
    });
    expect(shares.network).toBeGreaterThanOrEqual(95);
  });

  it.each([0, 2])('is the client’s when it reads slowly, and offers a window of %i', (window) => {
    const shares = transfer('server', (script, time, i) => {
      script.add(time, data(script, 'server', true));
      if (i % 4 !== 3) return time;
      script.add(time, offer(script, 'client', window)).add(time + 0.5, offer(script, 'client', 45));
      return time + 0.5 + ROUND_TRIP;
    });
    expect(shares.client).toBeGreaterThanOrEqual(window === 0 ? 95 : 85);
    expect(shares.server).toBe(0);
  });
});

describe('the time of an upload', () => {
  it('is the client’s when it paces itself', () => {
    const shares = transfer('client', (script, time, i) => {
      script.add(time, data(script, 'client', true)).ack(time + ROUND_TRIP, 'server');
      return time + (i === SEGMENTS - 1 ? ROUND_TRIP : 0.2);
    });
    expect(shares.client).toBeGreaterThanOrEqual(90);
  });

  it('is the server’s when it reads slowly', () => {
    const shares = transfer('client', (script, time, i) => {
      script.add(time, data(script, 'client', true));
      if (i % 4 !== 1) return time;
      script.add(time + ROUND_TRIP, offer(script, 'server', 0)).add(time + 0.5, offer(script, 'server', 45));
      return time + 0.5;
    });
    expect(shares.server).toBeGreaterThanOrEqual(90);
  });
});
