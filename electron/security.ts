import { app, protocol, session, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';
import { readPageFile, SECURITY_HEADERS } from '../core/api/web/pages.ts';

const SCHEME = 'remora';
export const PAGES_URL = `${SCHEME}://app/`;

/** The copy buttons need this one. The pages have no use for any other. */
const isGranted = (permission: string): boolean => permission === 'clipboard-sanitized-write';

export const isFromOurPages = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
  senderFrame?.url.startsWith(PAGES_URL) ?? false;

/** Has to run before the app is ready. */
export function confineWindows(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-navigate', (event) => {
      if (!event.url.startsWith(PAGES_URL)) event.preventDefault();
    });
  });
}

/** A scheme of our own gives the pages the web host's headers, and none of the reach that `file:` has. */
export function servePages(): void {
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isGranted(permission)));
  session.defaultSession.setPermissionCheckHandler((_contents, permission) => isGranted(permission));
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(PAGES_URL) ? await readPageFile(new URL(url).pathname.slice(1)) : undefined;
    if (!file) return new Response('There is no such file.', { status: 404 });
    return new Response(file.body, { headers: { ...SECURITY_HEADERS, 'Content-Type': file.type } });
  });
}
