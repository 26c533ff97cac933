import type { MenuCommand, Notice } from '../../core/api/bridge.ts';
import { bridge } from '../lib/bridge.ts';
import { runCommand } from '../lib/state/commands.svelte.ts';
import { current } from '../lib/state/current.svelte.ts';
import { toast } from '../lib/state/feedback.svelte.ts';
import { navigate } from '../lib/state/route.svelte.ts';
import { closeSession, openPath, openPickedFile, openSample } from '../lib/state/sessions.svelte.ts';
import { asksForKeys, switchFocus } from './keyboard.ts';
import { overlay } from './overlay.svelte.ts';

/** Never over a form, which leaving the page would lose. */
function show(dialog: typeof overlay.shown): true {
  if (!document.querySelector('dialog[open]')) overlay.shown = dialog;
  return true;
}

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
    case 'go-to':
    case 'keys':
      return show(command.kind);
    case 'find':
      return runCommand('find');
    case 'save':
      return runCommand('save') || toast('Packets are saved from the Packets and Buffers pages.');
  }
}

function runKey(event: KeyboardEvent): boolean {
  const { key } = event;
  // AltGr, which some layouts need for a question mark, reads as Ctrl and Alt together.
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (!isCommand) {
    if (key === 'F6') switchFocus();
    return key === 'F6' || (asksForKeys(event) && show('keys'));
  }
  // The desktop app's menu owns these.
  if (bridge.desktop) return false;
  if (key === 'o') void openPickedFile();
  return (
    key === 'o' ||
    (key === 'k' && show('go-to')) ||
    (key === 'f' && runCommand('find')) ||
    (key === 's' && runCommand('save'))
  );
}

export function runShortcut(event: KeyboardEvent): void {
  if (!event.defaultPrevented && runKey(event)) event.preventDefault();
}
