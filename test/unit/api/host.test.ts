import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { ApiClient } from '../../../core/api/client.ts';
import { serveApi } from '../../../core/api/host.ts';
import { MAX_CALL_BYTES } from '../../../core/api/messages.ts';
import { operation } from '../../../core/api/operation.ts';
import { UserError } from '../../../core/base/errors.ts';
import { Signal } from '../../../core/base/signal.ts';

function connect() {
  const double = vi.fn((_application, { value }) => value * 2);
  const operations = {
    double: operation({ value: z.number() }, double),
    echo: operation({ text: z.string(), after: z.number().default(0) }, (_application, { text, after }) => {
      return new Promise((resolve) => setTimeout(resolve, after, text));
    }),
    refuse: operation({}, () => Promise.reject(new UserError('No such row.'))),
    crash: operation({}, () => JSON.parse('null').field),
    unencodable: operation({}, () => 1n),
    nothing: operation({}, () => undefined),
  };
  const notices = new Signal();
  const client = new ApiClient();
  const refuse = vi.fn();
  const connection = serveApi({ notices }, operations, { send: (text) => client.received(text), refuse });
  const open = () => client.opened((text) => void connection.receive(text));
  return { client, connection, notices, double, refuse, open };
}

function opened() {
  const parts = connect();
  parts.open();
  return parts;
}

describe('the API host', () => {
  it('gives each call its own answer, in whatever order they finish', async () => {
    const { client } = opened();
    const calls = [client.call('echo', { text: 'slow', after: 20 }), client.call('double', { value: 21 })];
    expect(await Promise.all([...calls, client.call('nothing', {})])).toEqual(['slow', 42, undefined]);
  });

  it('names a wrong field and does not run the operation', async () => {
    const { client, double } = opened();
    await expect(client.call('double', { value: '2' })).rejects.toThrow(/^value: .*expected number/);
    await expect(client.call('double', null)).rejects.toThrow(/expected object/);
    expect(double).not.toHaveBeenCalled();
  });

  it.each(['missing', 'constructor', '__proto__'])('knows no operation %s', async (name) => {
    await expect(opened().client.call(name, {})).rejects.toThrow(`There is no operation "${name}"`);
  });

  it('turns every failure into a message and carries on', async () => {
    const { client } = opened();
    await expect(client.call('refuse', {})).rejects.toThrow(/^No such row\.$/);
    await expect(client.call('crash', {})).rejects.toThrow(/^Unexpected failure in crash: /);
    await expect(client.call('unencodable', {})).rejects.toThrow(/^Unexpected failure in unencodable: /);
    expect(await client.call('double', { value: 1 })).toBe(2);
  });

  it('limits a call by its bytes, at both ends', async () => {
    const { client, connection, refuse } = opened();
    const text = 'é'.repeat(MAX_CALL_BYTES / 2);
    await expect(client.call('echo', { text })).rejects.toThrow('limit of 1 MiB');
    expect(refuse).not.toHaveBeenCalled();
    await connection.receive(JSON.stringify({ id: 1, name: 'echo', input: { text } }));
    expect(refuse).toHaveBeenCalledWith(expect.stringContaining('limit of 1 MiB'));
    expect(await client.call('echo', { text: text.slice(100) })).toHaveLength(text.length - 100);
  });

  it.each(['', '{', 'null', '[]', '{"id":"1","name":"double"}', '{"id":1}'])('refuses the message %j', async (text) => {
    const { connection, refuse } = opened();
    await connection.receive(text);
    expect(refuse).toHaveBeenCalledOnce();
  });

  it('passes notices on until the connection closes', () => {
    const { client, connection, notices } = opened();
    const listener = vi.fn();
    client.onNotice(listener);
    notices.emit({ kind: 'sessions-changed' });
    connection.close();
    notices.emit({ kind: 'sessions-changed' });
    expect(listener.mock.calls).toEqual([[{ kind: 'sessions-changed' }]]);
  });
});

describe('the API client', () => {
  it('holds calls until the first connection', async () => {
    const { client, open } = connect();
    const answer = client.call('double', { value: 2 });
    open();
    expect(await answer).toBe(4);
  });

  it('fails calls while the connection is down, repeats none, and works again afterwards', async () => {
    const { client, open, double } = opened();
    const states = [];
    client.onConnection((connected) => states.push(connected));
    const unanswered = client.call('echo', { text: '', after: 20 });
    client.closed();
    client.closed();
    await expect(unanswered).rejects.toThrow('connection to Remora is lost');
    await expect(client.call('double', { value: 1 })).rejects.toThrow('connection to Remora is lost');
    open();
    expect(await client.call('double', { value: 3 })).toBe(6);
    expect(double).toHaveBeenCalledOnce();
    expect(states).toEqual([false, true]);
  });
});
