import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { request, type OutgoingHttpHeaders } from 'node:http';
import { basename, dirname } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { MAX_CALL_BYTES } from '../../../../core/api/messages.ts';
import { startApp, type App } from '../../../support/app.ts';
import { scratchFolder } from '../../../support/tools.ts';

const temporary = scratchFolder();
let app: App;
let url: URL;

beforeAll(async () => {
  app = await startApp([], { env: { ...process.env, TMPDIR: temporary } });
  url = new URL(app.url);
});
afterAll(() => app.stop());

/** Unlike `fetch`, this sends the path and the Host header as they are given. */
async function statusOf(path: string, headers: OutgoingHttpHeaders = {}, method = 'GET'): Promise<number> {
  const [response] = await once(request(url, { path, headers, method }).end(), 'response');
  return response.resume().statusCode;
}

async function post(path: string, body?: Buffer) {
  return (await fetch(new URL(path, url), { method: 'POST', headers: { origin: url.origin }, body })).json();
}

async function openSocket(address = `${url}api`, origin: string | null = url.origin): Promise<WebSocket> {
  const socket = new WebSocket(address, origin ? { origin } : {});
  await once(socket, 'open');
  return socket;
}

describe('the web host', () => {
  it('serves the pages on loopback, under a strict policy', async () => {
    const response = await fetch(url);
    expect(url.hostname).toBe('127.0.0.1');
    expect(await response.text()).toContain('<title>Remora');
    expect(response.headers.get('content-security-policy')).toContain("default-src 'none'; script-src 'self';");
    expect(response.headers.get('referrer-policy')).toBe('no-referrer');
  });

  it('wants the token', async () => {
    for (const path of ['/', '/index.html', `/${'0'.repeat(36)}/`, `${url.pathname.slice(0, -2)}/`]) {
      expect(await statusOf(path), path).toBe(403);
    }
    await expect(openSocket(`${url.origin}/wrong/api`)).rejects.toThrow('403');
  });

  it('takes a loopback Host on any port, as a tunnel gives, and no other name', async () => {
    expect(await statusOf(url.pathname, { host: 'localhost:9' })).toBe(200);
    for (const host of [`rebound.example:${url.port}`, 'localhost.example', '127.0.0.1.example']) {
      expect(await statusOf(url.pathname, { host }), host).toBe(403);
    }
  });

  it.each(['http://other.example', 'http://127.0.0.1:9', 'null', null])('refuses the Origin %s', async (origin) => {
    await expect(openSocket(undefined, origin)).rejects.toThrow('403');
    expect(await statusOf(`${url.pathname}upload`, origin ? { origin } : {}, 'POST')).toBe(403);
  });

  it.each(['../remora.js', 'assets/../../remora.js', '..%2fremora.js', '..\\remora.js'])(
    'finds no %s',
    async (path) => {
      expect(await statusOf(url.pathname + path)).toBe(404);
    },
  );

  it('drops a socket that sends too much or no call, and serves the others', async () => {
    for (const [message, code] of [
      ['x'.repeat(MAX_CALL_BYTES + 1), 1009],
      ['{', 1008],
    ]) {
      const socket = await openSocket();
      socket.send(message);
      expect((await once(socket, 'close'))[0]).toBe(code);
    }
    expect(await app.call('captures.unsaved', {})).toEqual([]);
  });

  it('names a port that is in use', async () => {
    await expect(startApp(['--web', url.port])).rejects.toThrow(/remora: Can't serve .* it is in use\. [^\n]*\n$/);
  });
});

describe('file transfers', () => {
  it('stores an upload in a private folder, whatever its name', async () => {
    const content = randomBytes(3_000_000);
    const { path } = await post(`upload?name=${encodeURIComponent('../../büro 1.pcap')}`, content);
    expect(readFileSync(path).equals(content)).toBe(true);
    expect(basename(path)).toBe('.._.._büro 1.pcap');
    expect(dirname(dirname(dirname(path)))).toBe(temporary);
    expect(statSync(dirname(dirname(path))).mode & 0o777).toBe(0o700);
  });

  it('keeps nothing of an upload that breaks off', async () => {
    const isThere = () => readdirSync(temporary, { recursive: true }).some((name) => name.endsWith('broken'));
    const headers = { origin: url.origin, 'content-length': 1000 };
    const upload = request(`${url}upload?name=broken`, { method: 'POST', headers }).on('error', () => {});
    upload.write('half');
    await expect.poll(isThere).toBe(true);
    upload.destroy();
    await expect.poll(isThere).toBe(false);
  });

  it("refuses an upload that won't fit before it has arrived", async () => {
    const headers = { origin: url.origin, 'content-length': 2 ** 52 };
    const upload = request(`${url}upload?name=huge`, { method: 'POST', headers }).on('error', () => {});
    upload.flushHeaders();
    const [response] = await once(upload, 'response');
    expect(String(await once(response, 'data'))).toContain('not enough free space');
    upload.destroy();
  });

  it('hands out a written file once', async () => {
    const { id, path } = await post(`download?name=${encodeURIComponent('größe.csv')}`);
    writeFileSync(path, 'a,b\n');
    const response = await fetch(`${url}download?id=${id}`);
    expect(response.headers.get('content-disposition')).toBe("attachment; filename*=UTF-8''gr%C3%B6%C3%9Fe.csv");
    expect(await response.text()).toBe('a,b\n');
    await expect.poll(() => existsSync(path)).toBe(false);
    expect(await statusOf(`${url.pathname}download?id=${id}`)).toBe(404);
  });

  it('leaves no file behind when it stops', async () => {
    await post('upload?name=last', Buffer.from('x'));
    expect(await app.stop()).toBe(0);
    expect(readdirSync(temporary)).toEqual([]);
  });
});
