<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { untrack } from 'svelte';
  import type { ProfileInfo } from '../../../core/api/features/switching/profiles.ts';
  import { ALL_DSCPS, DSCP_COUNT, dscpName } from '../../../core/base/text/dscp.ts';
  import { tokenOf } from '../../lib/charts/colors.ts';
  import { Button, call, confirm, current, Dialog, Field, Swatch } from '../../lib/index.ts';

  interface Props {
    /** The profile to start from. */
    from: ProfileInfo | undefined;
    replaces: boolean;
    /** Gets the saved profile's index, or nothing if it was deleted. */
    onchange: (index?: number) => void;
    onclose: () => void;
  }

  const { from, replaces, onchange, onclose }: Props = $props();

  /** A copy of a profile with more classes than this would be more work than a blank one. */
  const MOST_COPIED = 16;
  const original = untrack(() => (replaces ? from : undefined));
  const classes = untrack(() => (from && (replaces || from.classes.length <= MOST_COPIED) ? from.classes : []));

  let description = $state(original?.description ?? '');
  let labels = $state(classes.length > 0 ? classes.map(({ name }) => name) : ['Everything else']);
  let groups = $state(
    ALL_DSCPS.map((dscp) =>
      Math.max(
        0,
        classes.findIndex(({ dscps }) => dscps.includes(dscp)),
      ),
    ),
  );
  let brush = $state(0);

  const consequence = $derived(
    current.info?.canReread ? 'The file will be read again.' : 'All DiffServ counts will start again from zero.',
  );

  function addClass(): void {
    brush = labels.push(`Class ${labels.length + 1}`) - 1;
  }

  function removeClass(position: number): void {
    labels.splice(position, 1);
    groups = groups.map((group) => (group === position ? 0 : group > position ? group - 1 : group));
    brush = 0;
  }

  async function save(): Promise<void> {
    const draft = { index: original?.index, description, labels, groups };
    onchange((await call('switching.saveProfile', { session: current.session, ...draft })).index);
  }

  async function remove({ index, description }: ProfileInfo): Promise<void> {
    const text = `Collections that use it stop. ${consequence}`;
    if (!(await confirm({ title: `Delete “${description}”?`, text, action: 'Delete', danger: true }))) return;
    await call('switching.deleteProfile', { session: current.session, index });
    onchange();
    onclose();
  }
</script>

<Dialog
  title={original ? 'Edit profile' : 'New profile'}
  subtitle="Pick a class, then click the codepoints that belong in it. {consequence}"
  wide
  {onclose}
  onsubmit={save}
>
  <div class="editor">
    <div class="stack">
      <Field label="Profile name"><input bind:value={description} required maxlength="64" /></Field>
      <fieldset>
        <legend>Classes</legend>
        <div class="classes">
          {#each labels as label, position (position)}
            <div class="row">
              <input type="radio" name="class" aria-label="Pick {label}" value={position} bind:group={brush} />
              <Swatch color={position} />
              <input
                aria-label="Name of class {position + 1}"
                bind:value={labels[position]}
                onfocus={() => (brush = position)}
                required
                maxlength="64"
              />
              <Button
                variant="ghost"
                small
                icon={Trash}
                label="Remove {label}"
                disabled={labels.length === 1}
                onclick={() => removeClass(position)}
              />
            </div>
          {/each}
        </div>
        <Button small icon={Plus} disabled={labels.length === DSCP_COUNT} onclick={addClass}>Add a class</Button>
      </fieldset>
    </div>
    <div class="codepoints" role="group" aria-label="Codepoints">
      {#each groups as group, dscp (dscp)}
        <button
          type="button"
          style:--class="var(--{tokenOf(group)})"
          aria-pressed={group === brush}
          aria-label="DSCP {dscp}, in {labels[group]}"
          title={labels[group]}
          onclick={() => (groups[dscp] = brush)}
        >
          <strong>{dscp}</strong>
          <small class="truncate">{dscpName(dscp) ?? ' '}</small>
        </button>
      {/each}
    </div>
  </div>
  {#snippet footer()}
    {#if original}<Button variant="danger" onclick={() => remove(original)}>Delete</Button>{/if}
  {/snippet}
</Dialog>

<style>
  .editor {
    display: grid;
    grid-template-columns: 250px minmax(0, 1fr);
    gap: 20px;
  }

  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }

  legend {
    padding: 0;
    font-weight: 500;
  }

  .classes {
    display: grid;
    gap: 4px;
    max-height: 280px;
    margin: 4px 0 8px;
    padding: 2px;
    overflow-y: auto;
  }

  .classes input:not([type='radio']) {
    flex: 1;
    min-width: 0;
  }

  .codepoints {
    display: grid;
    grid-template-columns: repeat(8, minmax(0, 1fr));
    gap: 4px;
  }

  .codepoints button {
    display: grid;
    place-content: center;
    padding: 4px 2px;
    border: 2px solid transparent;
    border-radius: 6px;
    background: color-mix(in srgb, var(--class) 22%, var(--surface));
    color: var(--text);
    font: inherit;
    line-height: 1.2;
    cursor: pointer;
  }

  .codepoints button[aria-pressed='true'] {
    border-color: var(--class);
  }

  small {
    font-size: 10px;
    white-space: pre;
  }
</style>
