<script lang="ts">
  import { untrack } from 'svelte';
  import { call, Dialog, Field, plural, saveFile, toast } from '../../lib/index.ts';
  import type { Listing } from './listing.svelte.ts';

  const { listing, name, onclose }: { listing: Listing; name: string; onclose: () => void } = $props();

  const WAIT_MS = 100;
  const FORMATS = {
    pcapng: 'Keeps the interface, the count of drops and the equation.',
    pcap: 'For older tools. Holds one link type, and no interface, drops or equation.',
  };

  const choices = $derived.by(() => {
    const { view, selection, page } = listing;
    const { total = 0, start = 0, end = 0, progress = 0 } = page.value ?? {};
    const sized = (count: number): string => `${progress < 1 ? 'at least ' : ''}${plural(count, 'packet')}`;
    return [
      { id: 'all', label: `Everything: ${sized(total)}`, input: { filter: '', range: undefined }, isOffered: true },
      {
        id: 'filtered',
        label: `What the ${view.filter ? 'filter' : 'time range'} shows: ${sized(end - start)}`,
        input: {},
        isOffered: view.filter !== '' || view.range !== undefined,
      },
      {
        id: 'selected',
        label: `The selection: ${plural(selection.size, 'packet')}`,
        input: { selection: [...selection.ranges] },
        isOffered: selection.size > 0,
      },
    ].filter(({ isOffered }) => isOffered);
  });

  let chosen = $state(
    untrack(() =>
      listing.selection.size > 1 ? 'selected' : listing.view.filter || listing.view.range ? 'filtered' : 'all',
    ),
  );
  let format = $state<keyof typeof FORMATS>('pcapng');

  let isOpen = true;
  $effect(() => () => void (isOpen = false));

  /** The list shows the filter's progress meanwhile, and closing the dialog gives up. */
  async function untilFiltered(): Promise<void> {
    listing.isStopped = false;
    while (isOpen && !listing.page.error && listing.page.value?.progress !== 1) {
      await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
    }
  }

  async function save(): Promise<void> {
    if (chosen === 'filtered') await untilFiltered();
    if (!isOpen) return;
    const stem = name
      .replace(/(\.(p?cap(ng)?|snoop|erf|gz|zst|xz|lz4))+$/i, '')
      .replace(/[^\p{L}\p{N}._-]+/gu, '-')
      .slice(0, 80);
    const input = { ...listing.view, ...choices.find(({ id }) => id === chosen)?.input };
    const filters = [{ name: `${format} capture`, extensions: [format] }];
    const saved = await saveFile(`${stem}-${chosen}.${format}`, filters, (path) =>
      call('packets.save', { ...input, path, format }),
    );
    if (!saved) return;
    const missed = saved.missed > 0 ? `; the buffer had already overwritten ${plural(saved.missed, 'other')}` : '';
    toast(`Saved ${plural(saved.frames, 'packet')}${missed}`, missed ? 'warning' : 'success');
  }
</script>

<Dialog title="Save packets" {onclose} onsubmit={save}>
  <div class="choices" role="radiogroup" aria-label="Packets to save">
    {#each choices as { id, label } (id)}
      <label class="row"><input type="radio" name="packets" value={id} bind:group={chosen} />{label}</label>
    {/each}
  </div>
  <Field label="Format" hint={FORMATS[format]}>
    <select bind:value={format}>
      {#each Object.keys(FORMATS) as id (id)}<option>{id}</option>{/each}
    </select>
  </Field>
</Dialog>

<style>
  .choices {
    display: grid;
    gap: 8px;
  }

  input {
    margin: 0;
  }
</style>
