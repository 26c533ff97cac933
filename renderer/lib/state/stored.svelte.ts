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
