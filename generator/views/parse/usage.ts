// Reads what remarks and descriptions say about when a field is relevant or required, and what its default is.
import type { Condition, Requirement, System } from '../model.js';
import type { Sentence } from './sentences.js';
import { otherThan, SYSTEM_LIST, systemsIn } from './systems.js';

export interface Usage {
  relevant: Condition[];
  /** These widen what is relevant, but do not by themselves tie the field to anything. */
  also: Condition[];
  required: Requirement[];
  defaults: string[];
  /** The page calls it an output field. */
  output: boolean;
}

const WORD = String.raw`['"]?[A-Z0-9][A-Z0-9#$@_-]*['"]?(?![\w-]| ?=)`;
const WORDS = String.raw`${WORD}(?:(?:, ?(?:and |or )?| and | or | ?/ ?)${WORD})*`;
const FUNCTIONS = String.raw`(?:[Tt]he )?(?:[Ff]unctions?(?:\(s\))?|FUNCTIONS?)`;
const IS = String.raw`(?: ?= ?| is | EQ )`;
const USED = String.raw`(?: (?:is|are) (?:used|requested|specified|given))?`;

/** Each phrase gives the field (FUNCTION if absent) and its values. */
const PHRASES: [pattern: RegExp, except: boolean][] = [
  [
    String.raw`\b(?:for|in|with|by) (?:all|every|any) (?:other )?${FUNCTIONS},? (?:except|but|other than)(?: for)? (?<values>${WORDS})`,
    true,
  ],
  [String.raw`\b(?:unless|except (?:for|in|with|when|if)) ${FUNCTIONS}(?:${IS}| )(?<values>${WORDS})${USED}`, true],
  [
    String.raw`\b(?:unless|except (?:for|with|when|if)) (?:field )?(?<field>[A-Z][A-Z0-9-]*)${IS}(?<values>${WORDS})`,
    true,
  ],
  [String.raw`\b(?:for when|for|in|with|when|if|by|to) ${FUNCTIONS}(?:${IS}|:? )(?<values>${WORDS})${USED}`, false],
  [String.raw`\b(?:for|in|with) (?:the )?(?<values>${WORDS}) functions?`, false],
  [String.raw`\b(?:for|with|when|if) (?:field )?(?<field>[A-Z][A-Z0-9-]*)${IS}(?<values>${WORDS})`, false],
].map(([source, except]) => [new RegExp(source as string), except as boolean]);

const BARE = /(?<!(?:except|than|but) )\b(for|with) ([A-Z][A-Z0-9-]*)(?![\w/-]| ?=| is | EQ | functions?\b)/g;
const REPEATED = new RegExp(
  String.raw`(?<=${FUNCTIONS}(?:${IS}| )['"]?[A-Z0-9#$@_-]{1,30}['"]?)(,| and| or|, and|, or)(?: for| with| when)? ${FUNCTIONS}(?:${IS}| )`,
  'g',
);
const ON_SYSTEMS = new RegExp(String.raw`(?:\b(except )?(?:for|in|on|under|with) |\()(${SYSTEM_LIST})`, 'i');
/** Words that may stand around "required" without making it conditional. */
const FILLER =
  /\b(?:(?:for|in|with) all functions|always|also|only|an?|as|for|input|field|parameter|operand|here)\b|[.,;:()]/gi;
const RELEVANT =
  /^(?:(?:This field|It) is )?(?:(?:only |not )?(?:relevant|applicable)|only (?:used|valid|allowed)|(?:used|valid|allowed) only|not used)\b/i;
const DEFAULT = /^\(?(?:The )?default(?: value| setting)?(?: is|s to| ?[:=]) ?(?:(['"])(.*)\1|(\S+?))\)?[.;]?$/i;

/** `functions` are the view's. `systems` are those that the sentences are about, if that is fewer than the field has. */
export function readUsage(
  field: string,
  sentences: readonly Sentence[],
  functions: ReadonlySet<string>,
  systems: readonly System[],
): Usage {
  const usage: Usage = { relevant: [], also: [], required: [], defaults: [], output: false };
  for (const sentence of sentences) {
    // No real rule is this long, and the patterns are not meant for it.
    const text = sentence.text.slice(0, 1000);
    const rule = simplified(text, functions);
    const scope = sentence.systems.length > 0 ? sentence.systems : systems;
    const requirement = readRequirement(field, rule, scope);
    if (requirement)
      usage.required.push({ ...requirement, ...(requirement.proviso !== undefined && { proviso: text }) });
    if (RELEVANT.test(text) && sentence.systems.length === 0) usage.relevant.push(...readRelevance(rule));
    else if (!requirement && (/\balso\b/i.test(text) || RELEVANT.test(text)))
      usage.also.push(...readRelevance(rule).filter(({ except }) => !except));
    if (/^Output(?: field)?(?: only)?\.?$/i.test(text)) usage.output = true;
    const [, , inQuotes, bare] = sentence.systems.length === 0 ? (DEFAULT.exec(text) ?? []) : [];
    const value = inQuotes?.trimEnd() ?? (/^<?blanks?>?$/i.test(bare ?? '') ? '' : bare);
    if (value !== undefined && (inQuotes !== undefined || !/^[a-z-]+$/.test(value))) usage.defaults.push(value);
  }
  return usage;
}

/** Turns "FUNCTION=A (input) or FUNCTION=B" into "FUNCTION=A or B", and "for A" into "for function A". */
function simplified(text: string, functions: ReadonlySet<string>): string {
  return text
    .replace(BARE, (phrase, word: string, name: string) => (functions.has(name) ? `${word} function ${name}` : phrase))
    .replace(/(?<=[A-Z0-9'"]) \([a-z ]{1,40}\)(?=,| and | or )/g, '')
    .replace(REPEATED, '$1 ');
}

function readRequirement(field: string, text: string, scope: readonly System[]): Requirement | undefined {
  const match = /\b(?:required|mandatory|must (?:always )?be (?:specified|given|supplied))\b/i.exec(text);
  if (!match) return undefined;
  // "Required" must be said of this field: "information is required" and "not required" are not.
  const lead = text.slice(0, match.index).replace(/^(?:For|In|With|If|When|Unless) [^]*,/, '');
  const subject = lead
    .replaceAll(field, '')
    .replace(/\b(?:this|the|it|is|an?|field|input|always|only|also)\b|[(,]/gi, '');
  if (subject.trim() !== '') return undefined;

  const opening = text.slice(0, match.index - lead.length).replace(/^\w/, (letter) => letter.toLowerCase());
  let rest = `${opening} ${text.slice(match.index + match[0].length)}`;
  const named = ON_SYSTEMS.exec(rest);
  rest = rest.replace(ON_SYSTEMS, '');
  const systems = !named
    ? [...scope]
    : named[1]
      ? otherThan(systemsIn(named[2] ?? ''), scope)
      : systemsIn(named[2] ?? '');
  const found = findCondition(rest);
  const isUnderstood = (found?.rest ?? rest).replace(FILLER, '').trim() === '';
  return {
    ...(found && { when: found.condition }),
    ...(systems.length > 0 && { systems }),
    ...(!isUnderstood && { proviso: text }),
  };
}

function readRelevance(text: string): Condition[] {
  const conditions: Condition[] = [];
  for (let found = findCondition(text); found; found = findCondition(found.rest)) conditions.push(found.condition);
  if (!/\bnot\b/i.test(RELEVANT.exec(text)?.[0] ?? '')) return conditions;
  // "Not relevant for function X when ..." may well be relevant for X at other times.
  const [only] = conditions;
  const rest = findCondition(text)?.rest.replace(RELEVANT, '').replace(FILLER, '').trim();
  return only && !only.except && rest === '' ? [{ ...only, except: true }] : [];
}

function findCondition(text: string): { condition: Condition; rest: string } | undefined {
  for (const [pattern, except] of PHRASES) {
    const match = pattern.exec(text);
    if (!match) continue;
    const { field = 'FUNCTION', values = '' }: Partial<Record<string, string>> = match.groups ?? {};
    const condition = { field, values: values.match(/[A-Z0-9][A-Z0-9#$@_-]*/g) ?? [], ...(except && { except }) };
    return { condition, rest: text.replace(pattern, '') };
  }
  return undefined;
}
