import type { MenuCommand, Notice } from '../../core/api/bridge.ts';
import { bridge } from '../lib/bridge.ts';
import { runCommand } from '../lib/state/commands.svelte.ts';
import { current } from '../lib/state/current.svelte.ts';
import { toast } from '../lib/state/feedback.svelte.ts';
import { navigate } from '../lib/state/route.svelte.ts';
import { closeSession, openPath, openPickedFile, openSample } from '../lib/state/sessions.svelte.ts';

export function showNotice(notice: Notice): void {
  if (notice.kind === 'message') toast(notice.text, notice.level);
  if (notice.kind !== 'alert') return;
  toast(`${notice.title}: ${notice.text}`, 'warning');
  // The desktop app notifies from its main process, which also works with the window closed.
  if (!bridge.desktop && globalThis.Notification?.permission === 'granted') {
    new Notification(notice.title, { body: notice.text }).onclick = () => {
      focus();
      current.show(notice.session);
      navigate('events');
    };
  }
}

export function runMenuCommand(command: MenuCommand): unknown {
  switch (command.kind) {
    case 'open-file':
      return openPath(command.path);
    case 'open-sample':
      return openSample();
    case 'new-capture':
      return navigate('start');
    case 'close-session':
      return current.info && closeSession(current.session);
    case 'show-page':
      if (command.session) current.show(command.session);
      return navigate(command.page);
    case 'find':
      return runCommand('find');
    case 'save':
      return runCommand('save') || toast('Packets are saved from the Packets and Captures pages.');
  }
}

/** In a browser there is no menu to own the shortcuts. */
export function runShortcut(event: KeyboardEvent): void {
  if (bridge.desktop || event.defaultPrevented || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  if (event.key === 'o') void openPickedFile();
  else if (!((event.key === 'f' && runCommand('find')) || (event.key === 's' && runCommand('save')))) return;
  event.preventDefault();
}
