import type { Rule } from '../../osm/rule.ts';

/** Numbers distinct rules in the order that they are first used. */
export class RuleList {
  readonly rules: Rule[] = [];
  private readonly byText = new Map<string, number>();
  private readonly byObject = new WeakMap<Rule, number>();

  indexOf(rule: Rule): number {
    let index = this.byObject.get(rule);
    if (index === undefined) {
      const text = JSON.stringify(rule);
      index = this.byText.get(text) ?? this.rules.push(JSON.parse(text)) - 1;
      this.byText.set(text, index);
      this.byObject.set(rule, index);
    }
    return index;
  }
}
