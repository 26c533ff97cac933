const PREFIX = 'remora.v1.';

/** A choice that this window remembers. One that is missing, damaged or no longer allowed gives way to the first. */
export class StoredChoice<Choice extends string> {
  private readonly key: string;
  private chosen: Choice;

  constructor(name: string, choices: readonly [Choice, ...Choice[]]) {
    this.key = PREFIX + name;
    this.chosen = $state(choices.find((choice) => choice === localStorage.getItem(this.key)) ?? choices[0]);
  }

  get value(): Choice {
    return this.chosen;
  }

  set value(choice: Choice) {
    this.chosen = choice;
    localStorage.setItem(this.key, choice);
  }
}

function listIn(text: string | null): string[] {
  try {
    return (JSON.parse(text ?? '[]') as unknown[]).filter((item) => typeof item === 'string');
  } catch {
    return [];
  }
}

/** Texts that this window remembers, each once and the newest last. Beyond `most`, the oldest go. */
export class StoredList {
  private readonly key: string;
  private list: readonly string[];

  constructor(
    name: string,
    private readonly most: number,
  ) {
    this.key = PREFIX + name;
    this.list = $state.raw(listIn(localStorage.getItem(this.key)).slice(-most));
  }

  get items(): readonly string[] {
    return this.list;
  }

  set items(items: readonly string[]) {
    this.list = items.slice(-this.most);
    localStorage.setItem(this.key, JSON.stringify(this.list));
  }

  add(item: string): void {
    this.items = [...this.list.filter((other) => other !== item), item];
  }

  remove(item: string): void {
    this.items = this.list.filter((other) => other !== item);
  }
}
