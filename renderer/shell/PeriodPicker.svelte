<script lang="ts">
  import Clock from '@lucide/svelte/icons/clock';
  import X from '@lucide/svelte/icons/x';
  import Button from '../lib/components/Button.svelte';
  import Dialog from '../lib/components/Dialog.svelte';
  import Field from '../lib/components/Field.svelte';
  import Menu from '../lib/components/Menu.svelte';
  import { formatRange } from '../lib/format.ts';
  import { current } from '../lib/state/current.svelte.ts';
  import { period } from '../lib/state/period.svelte.ts';
  import { route } from '../lib/state/route.svelte.ts';

  /** Whether the page that is shown answers for the range. */
  const { timed }: { timed: boolean } = $props();

  const MINUTE = 60_000;
  const isLive = $derived(current.info?.kind === 'live');
  const everything = $derived(isLive ? 'Now' : 'Whole file');
  let typed = $state<{ from: string; to: string }>();
  let isNameTrue = $state(true);

  const midnight = (daysAgo: number): number => {
    const now = new Date();
    return new Date(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo).getTime();
  };

  const PRESETS: Record<string, () => [from: number, to: number]> = {
    'Last 15 minutes': () => [Date.now() - 15 * MINUTE, Date.now()],
    'Last hour': () => [Date.now() - 60 * MINUTE, Date.now()],
    Today: () => [midnight(0), Date.now()],
    Yesterday: () => [midnight(1), midnight(0)],
    'Last 7 days': () => [midnight(6), Date.now()],
    'Last 30 days': () => [midnight(29), Date.now()],
  };

  // A range stays as it was chosen, so "Last hour" soon stops being true of it.
  $effect(() => {
    const { to = 0, name } = period.chosen ?? {};
    isNameTrue = true;
    if (name === undefined) return;
    const timer = setInterval(() => {
      isNameTrue = PRESETS[name]()[1] - to < 2 * MINUTE;
    }, MINUTE / 6);
    return () => clearInterval(timer);
  });

  const localText = (time: number): string =>
    new Date(time - new Date(time).getTimezoneOffset() * MINUTE).toISOString().slice(0, 19);

  function askForDates(): void {
    const to = (isLive ? Date.now() : (current.info?.now ?? 0)) + 1000;
    const range = period.range ?? { from: to - (isLive ? 60 : 1) * MINUTE, to };
    typed = { from: localText(range.from), to: localText(range.to) };
  }

  function chooseTyped(): void {
    const [from, to] = [typed?.from, typed?.to].map((text) => new Date(text ?? '').getTime());
    if (!(from < to)) throw new Error('The end must be later than the start.');
    period.choose({ from, to });
  }

  const items = $derived([
    ...(current.isHistory ? [] : [{ label: everything, run: () => period.choose() }]),
    ...Object.entries(isLive ? PRESETS : {}).map(([name, span]) => ({
      label: name,
      run: () => {
        const [from, to] = span();
        period.choose({ from, to, name });
      },
    })),
    { label: 'Choose dates…', run: askForDates },
  ]);

  // A link can bring a range with it.
  $effect(() => {
    const { from, to } = route.params;
    if (from === undefined || to === undefined) return;
    route.update({ from: undefined, to: undefined });
    period.choose({ from: Number(from), to: Number(to) });
  });
</script>

{#if !timed}<span class="muted truncate">Only the charts here follow</span>{/if}
<div class="period row" class:chosen={period.chosen} role="group" aria-label="Time range">
  <Menu label="Time range" icon={Clock} {items}>
    {period.chosen ? (isNameTrue && period.chosen.name) || formatRange(period.chosen) : everything}
  </Menu>
  {#if period.chosen && !current.isHistory}
    <Button
      variant="ghost"
      icon={X}
      label={isLive ? 'Back to now' : 'Back to the whole file'}
      onclick={() => period.choose()}
    />
  {/if}
</div>

{#if typed}
  <Dialog title="Time range" submitLabel="Show" onsubmit={chooseTyped} onclose={() => (typed = undefined)}>
    <div class="fields">
      <Field label="From"><input type="datetime-local" step="1" required bind:value={typed.from} /></Field>
      <Field label="To"><input type="datetime-local" step="1" required bind:value={typed.to} /></Field>
    </div>
  </Dialog>
{/if}

<style>
  .period {
    flex: none;
    gap: 0;
    border-radius: var(--radius-small);
  }

  .chosen {
    background: var(--accent-soft);
    box-shadow: inset 0 0 0 1px var(--accent);
  }

  .chosen > :global(.button) {
    border-color: transparent;
    background: none;
    box-shadow: none;
    color: var(--accent);
  }
</style>
