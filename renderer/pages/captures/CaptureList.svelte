<script lang="ts">
  import CircleDot from '@lucide/svelte/icons/circle-dot';
  import Download from '@lucide/svelte/icons/download';
  import Eraser from '@lucide/svelte/icons/eraser';
  import Pause from '@lucide/svelte/icons/pause';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Play from '@lucide/svelte/icons/play';
  import Trash from '@lucide/svelte/icons/trash-2';
  import {
    Async,
    Badge,
    Button,
    call,
    Card,
    confirm,
    current,
    Empty,
    href,
    Menu,
    type MenuItem,
    Meter,
  } from '../../lib/index.ts';
  import { formatBytes, formatCount, plural, poll, saveFile, toast } from '../../lib/index.ts';
  import type { Listed } from './types.ts';

  const { onedit }: { onedit: (channel: number) => unknown } = $props();
  const list = poll(() => call('captures.list', { session: current.session }));
  const STATES = {
    capturing: ['Keeping', 'good'],
    counting: ['Counting', undefined],
    waiting: ['Waiting for alarm', 'accent'],
    triggered: ['Alarm fired', 'warning'],
    full: ['Full', 'warning'],
    stopped: ['Stopped', undefined],
    finished: ['Finished', undefined],
    inactive: ['Inactive', undefined],
  } as const;
  const FORMATS = [
    { name: 'pcapng', extensions: ['pcapng'] },
    { name: 'pcap', extensions: ['pcap'] },
  ];

  export const refresh = (): void => list.refresh();

  async function save(buffer: number): Promise<void> {
    const { session } = current;
    const saved = await saveFile(`capture-${buffer}.pcapng`, FORMATS, (path) =>
      call('packets.save', { session, buffer, path }),
    );
    if (saved) toast(`Saved ${plural(saved.frames, 'packet')}`, 'success');
    refresh();
  }

  async function setRunning({ channel, on }: Listed): Promise<void> {
    await call('captures.setRunning', { session: current.session, channel, on: !on });
    refresh();
  }

  async function discard({ channel, buffer }: Listed, action: 'Empty' | 'Delete'): Promise<void> {
    const text = `Its ${plural(buffer?.packets ?? 0, 'packet')} will be lost unless you save first.`;
    if (buffer?.unsaved && !(await confirm({ title: `${action} this buffer?`, text, action, danger: true }))) return;
    const { session } = current;
    if (action === 'Delete') await call('captures.remove', { session, channel, buffer: buffer?.index });
    else if (buffer) await call('captures.clear', { session, buffer: buffer.index });
    refresh();
  }

  const itemsOf = (entry: Listed): MenuItem[] => [
    { label: 'Copy to the editor', icon: Pencil, run: () => onedit(entry.channel) },
    { label: 'Empty the buffer', icon: Eraser, disabled: !entry.buffer?.packets, run: () => discard(entry, 'Empty') },
    { label: 'Delete', icon: Trash, danger: true, run: () => discard(entry, 'Delete') },
  ];
</script>

<Card flush>
  <Async of={list}>
    {#snippet children(entries)}
      {#if entries.length === 0}
        <Empty
          icon={CircleDot}
          title="No buffers yet"
          text="Start one above. Those that an SNMP manager sets up appear here too."
        />
      {:else}
        <table class="plain">
          <thead>
            <tr>
              <th>Equation</th>
              <th class="state">State</th>
              <th class="number count">Matched</th>
              <th class="number count">In buffer</th>
              <th class="room">Room used</th>
              <th class="buttons"><span class="visually-hidden">Actions</span></th>
            </tr>
          </thead>
          <tbody>
            {#each entries as entry (`${entry.channel}.${entry.buffer?.index}`)}
              {@const { buffer, equation, state } = entry}
              {@const name = equation || 'All packets'}
              <tr>
                <td>
                  <div class="truncate" class:mono={equation} title={name}>
                    {#if buffer}<a href={href('packets', { buffer: buffer.index })}>{name}</a>{:else}{name}{/if}
                  </div>
                  <div class="note muted">{entry.notes.join(' · ')}</div>
                  {#if entry.failure}<div class="note failure">{entry.failure}</div>{/if}
                </td>
                <td><Badge tone={STATES[state][1]}>{STATES[state][0]}</Badge></td>
                <td class="number">{formatCount(entry.matches)}</td>
                <td class="number">{buffer ? formatCount(buffer.packets) : '–'}</td>
                <td>
                  {#if buffer}
                    <Meter share={buffer.used / (buffer.capacity || 1)} />
                    <div class="note muted">{formatBytes(buffer.used)} of {formatBytes(buffer.capacity)}</div>
                  {:else}
                    <span class="muted">No buffer</span>
                  {/if}
                </td>
                <td>
                  <div class="row">
                    <span class="spacer"></span>
                    {#if buffer}
                      <Button small href={href('packets', { buffer: buffer.index })}>Open</Button>
                      <Button
                        small
                        icon={Download}
                        label="Save {name}"
                        disabled={!buffer.packets}
                        onclick={() => save(buffer.index)}
                      />
                    {/if}
                    {#if state !== 'finished' && state !== 'inactive'}
                      <Button
                        small
                        icon={entry.on ? Pause : Play}
                        label="{entry.on ? 'Stop' : 'Resume'} {name}"
                        onclick={() => setRunning(entry)}
                      />
                    {/if}
                    <Menu label="More for {name}" items={itemsOf(entry)} />
                  </div>
                </td>
              </tr>
            {/each}
          </tbody>
        </table>
        {#if entries.some(({ merges }) => merges)}
          <p class="merged muted">
            The system may merge TCP packets before Remora sees them. A buffer keeps such a frame as one packet, while
            the Overview counts each that was on the wire, so its count can be higher.
          </p>
        {/if}
      {/if}
    {/snippet}
  </Async>
</Card>

<style>
  .merged {
    padding: 10px 16px;
    border-top: 1px solid var(--border);
    font-size: 12px;
  }

  table {
    table-layout: fixed;
  }
  td {
    padding-block: 7px;
  }
  .state {
    width: 140px;
  }
  .count {
    width: 92px;
  }
  .room {
    width: 140px;
  }
  .buttons {
    width: 178px;
  }
  .note {
    margin-top: 2px;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  .failure {
    color: var(--danger);
  }

  @media (width < 1200px) {
    .room,
    td:nth-child(5) {
      display: none;
    }

    .count {
      width: 76px;
    }
  }
</style>
