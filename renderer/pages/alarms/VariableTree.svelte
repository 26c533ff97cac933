<script lang="ts">
  import { SvelteMap } from 'svelte/reactivity';
  import { Async, call, current, poll, SearchBox } from '../../lib/index.ts';
  import Branch from './Branch.svelte';
  import Instances from './Instances.svelte';

  const { chosen, onpick }: { chosen: string; onpick: (variable: string, isCounter: boolean) => void } = $props();

  /** Until something is chosen, the tree is open at this one's table. */
  const USUAL_OBJECT = 'etherStatsPkts';

  let search = $state('');
  const tree = poll(() => call('alarms.variables', { session: current.session }), { every: Infinity });

  const words = $derived(search.toLowerCase().split(/\s+/).filter(Boolean));
  const chosenObject = $derived(chosen.split('.')[0]);
  const groups = $derived(
    (tree.value ?? [])
      .map(({ module, table, objects }) => ({
        module,
        title: table || 'Scalars',
        objects: objects.filter(({ name }) =>
          words.every((word) => `${module} ${table} ${name}`.toLowerCase().includes(word)),
        ),
      }))
      .filter(({ objects }) => objects.length > 0),
  );
  const modules = $derived([...new Set(groups.map(({ module }) => module))]);

  /** What the user has opened or closed since the search last changed. */
  const toggled = new SvelteMap<string, boolean>();
  $effect(() => {
    void search;
    toggled.clear();
  });

  const branch = (key: string, byDefault: boolean): { open: boolean; ontoggle: (open: boolean) => void } => ({
    open: toggled.get(key) ?? byDefault,
    ontoggle: (open) => toggled.set(key, open),
  });
  const isRevealed = (objects: readonly { name: string }[]): boolean =>
    words.length > 0 || objects.some(({ name }) => name === (chosenObject || USUAL_OBJECT));

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    // Enter in a search box would save the alarm.
    if (event.key === 'Enter' && event.target instanceof HTMLInputElement) return event.preventDefault();
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined) return;
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, button')];
    stops[stops.findIndex((stop) => stop === event.target) + step]?.focus();
    event.preventDefault();
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<section aria-label="Variables" {onkeydown}>
  <div class="search"><SearchBox label="Find a variable" placeholder="Find a variable" bind:value={search} /></div>
  <Async of={tree}>
    <div class="branches">
      {#each modules as module (module)}
        {@const own = groups.filter((group) => group.module === module)}
        <Branch label={module} {...branch(module, isRevealed(own.flatMap(({ objects }) => objects)))}>
          {#each own as { title, objects } (title)}
            <Branch label={title} {...branch(`${module} ${title}`, isRevealed(objects))}>
              {#each objects as { name, isCounter } (name)}
                <Branch label={name} {...branch(name, name === chosenObject)}>
                  <Instances object={name} {chosen} onpick={(variable) => onpick(variable, isCounter)} />
                </Branch>
              {/each}
            </Branch>
          {/each}
        </Branch>
      {:else}
        <p class="muted">No variable has that name.</p>
      {/each}
    </div>
  </Async>
</section>

<style>
  section {
    position: absolute;
    inset: 0;
    display: flex;
    flex-direction: column;
    border: 1px solid var(--border);
    border-radius: var(--radius-small);
  }

  .search {
    padding: 8px;
    border-bottom: 1px solid var(--border);
  }

  .branches {
    padding: 4px;
    overflow-y: auto;
  }

  p {
    padding: 8px;
  }

  .branches :global(button) {
    width: 100%;
    height: 26px;
    gap: 4px;
    padding: 0 6px 0 4px;
    border: 0;
    border-radius: var(--radius-small);
    background: none;
    text-align: left;
    outline-offset: -2px;
    cursor: pointer;
  }

  .branches :global(button:hover) {
    background: var(--hover);
  }

  .branches :global(button[aria-pressed='true']) {
    background: var(--accent-soft);
    color: var(--accent);
    font-weight: 550;
  }
</style>
