// The caller's module need not be the one that its service was written for. It may come from the vendor's page, from a
// later edition or from a DDM. A call that has passed that module's checks is fitted here to the service's view.
import { bind, type Binding, type Form, type Operand } from './binding.js';
import { compileFilter, type Filter } from './criteria.js';
import type { Statement, ViewDescriptor } from './descriptor.js';
import { Fault, INVALID_OPERAND, UNKNOWN_FUNCTION } from './error.js';
import { explainInvalidField, normalizeField, type Field } from './field.js';
import { checkFields, functionsOf, otherStatement, ownValue, type CheckedRequest } from './request.js';
import { nodeValue, REGENERATE } from './row.js';
import { oneValue } from './search.js';
import type { Service } from './service.js';
import { logOnce, type Session } from './session.js';
import { listed, quoted } from './wording.js';

interface Seam {
  /** The caller's view, and the service's. */
  readonly asked: Binding;
  readonly offered: Binding;
  readonly statement: Statement;
  /** The request as the caller's module has checked it. */
  readonly checked: CheckedRequest;
  readonly session: Session;
}

/** Gives the request as the service's own module would have it, or refuses what the service does not implement. */
export function fitToService(
  { view, rules }: Service,
  call: { binding: Binding; session: Session; options: { where: readonly Filter[] } },
  statement: Statement,
  checked: CheckedRequest,
): CheckedRequest {
  const { binding: asked, session } = call;
  if (view === asked.view) return checked;
  const seam = { asked, offered: bindOffered(view, asked), statement, checked, session };
  for (const { field } of call.options.where) checkCriterion(seam, field);

  const { selected, form } = offeredForm(seam);
  const fitted: Fitted = { selected, form: new Map(form), request: {}, filters: [] };
  for (const field of asked.fields.values()) {
    if (Object.hasOwn(checked.values, field.property)) fitField(seam, field, fitted);
    else if (form.get(field.property)?.literal) checkDefault(seam, field);
  }
  if (seam.offered.selector) fitted.request[seam.offered.selector.property] = selected;
  const { values, filters } = checkFields(seam.offered, statement, fitted.form, fitted.request, rules);
  return { values, filters: [...filters, ...fitted.filters] };
}

/** The call on its way to the service. */
interface Fitted {
  readonly selected: string | undefined;
  readonly form: Map<string, Operand>;
  readonly request: Record<string, unknown>;
  /** The criteria that stay out of the request. The rows must still meet them. */
  readonly filters: Filter[];
}

/** A later edition names no systems. So a service also works on one that its page lacks, as it does on its first. */
function bindOffered(view: ViewDescriptor, { system }: Binding): Binding {
  return bind(view, view.systems.includes(system) ? system : (view.systems[0] ?? system));
}

function offeredForm(seam: Seam): { selected: string | undefined; form: Form } {
  const { selector, forms, view } = seam.offered;
  const { statement } = seam;
  const selected = selector && selectedValue(seam, selector);
  const form = forms[statement].get(selected);
  if (form) return { selected, form };

  const other = otherStatement(statement);
  if (!selector || forms[other].has(selected)) {
    const subject = selector && selected !== undefined ? `${selector.name} ${selected}` : view.name;
    const regenerate = seam.asked.view.statements.includes(other) ? '' : ` Your module lacks that. ${REGENERATE}`;
    throw notImplemented(`${subject} with ${statement}. Use ${other.toLowerCase()}.${regenerate}`);
  }
  const choices = listed([...new Set([...functionsOf(forms[statement]), ...functionsOf(forms[other])])], 'or');
  const lacking = selected === undefined ? `a call without ${selector.name}` : `${selector.name} ${quoted(selected)}`;
  throw notImplemented(`${lacking}. Use ${choices}.`, selector);
}

/** The function that the caller means, which may be the default on the caller's page. */
function selectedValue({ asked, checked }: Seam, { property }: Field): string | undefined {
  const filter = checked.filters.find(({ field }) => field.property === property);
  const given = filter ? oneValue(filter, checked.values[property]) : ownValue(checked.values, property);
  const value = (given ?? (asked.fields.has(property) ? asked.view.fields[property]?.default : undefined)) as
    string | undefined;
  return value === '' ? undefined : value;
}

function fitField(seam: Seam, field: Field, fitted: Fitted): void {
  const { property } = field;
  const given = seam.checked.values[property];
  const filter = seam.checked.filters.find((it) => it.field === field);
  const known = seam.offered.fields.get(property);
  const operand = fitted.form.get(property);
  if (known && known === seam.offered.selector) return;
  if (!known) {
    const isHarmless = isClientField(seam, field) || isDefault(seam, field, filter ? filter.only : given);
    if (!isHarmless) throw notImplemented(`${field.name}${onSystem(seam, field)}. Leave it out.`, field);
  } else if (filter && !operand?.literal) {
    fitCriterion(seam, filter, known, fitted);
  } else if (operand) {
    fitInput(seam, operand, field, filter ? oneValue(filter, given) : given, fitted);
  } else if (!isClientField(seam, field)) {
    const call = fitted.selected ?? seam.statement;
    logOnce(seam.session, `${seam.asked.view.name}: its service ignores ${field.name} in ${call}. Leave it out.`);
  }
}

/** An input that is left out must mean the same on both pages, or the service would do other work than was asked. */
function checkDefault({ asked, offered }: Seam, { property, name }: Field): void {
  const meant = asked.view.fields[property]?.default;
  const applied = offered.view.fields[property]?.default;
  if (meant === undefined || applied === undefined || property === offered.selector?.property) return;
  if (spellingsOf(meant).includes(applied)) return;
  const remedy = `Give ${name}, or set its default to ${quoted(applied)} in errata.json and regenerate.`;
  throw notImplemented(`your page's default ${quoted(meant)} for ${name}. ${remedy}`);
}

function fitCriterion(seam: Seam, filter: Filter, known: Field, fitted: Fitted): void {
  const { field, only } = filter;
  checkCriterion(seam, field);
  const operand = fitted.form.get(field.property);
  if (!operand) {
    fitted.filters.push(filter);
  } else if (known.values && only !== undefined) {
    fitted.request[field.property] = listedValue(known, only);
  } else {
    fitted.form.set(field.property, { ...operand, field });
    fitted.request[field.property] = seam.checked.values[field.property];
  }
}

function fitInput(seam: Seam, operand: Operand, field: Field, given: unknown, fitted: Fitted): void {
  const known = operand.field;
  const { property } = known;
  const value = Array.isArray(given) ? given.map((item) => listedValue(known, item)) : listedValue(known, given);
  // A longer text, or more values than the service's page allows, is for the service to take or refuse.
  const mayBeLonger = isSameKind(field, known) && known.kind === 'text' && !known.values;
  if (!mayBeLonger && normalizeField(known, value) === undefined) {
    if (!isSameKind(field, known)) throw notImplemented(inAnotherForm(seam, field));
    throw notImplemented(`this value: ${explainInvalidField(known, value)}`);
  }
  fitted.form.set(property, { ...operand, field: mayBeLonger ? field : known, literal: true });
  fitted.request[property] = value;
  if (operand.literal || Array.isArray(given)) return;
  // The service expects a criterion, and may leave its test to the core. An input does not drop a row that lacks it.
  const { test, only } = compileFilter(field, { eq: given }, INVALID_OPERAND);
  fitted.filters.push({ field, test: (it) => it === field.empty || test(it), only });
}

/** N and NO stand for each other. */
function spellingsOf(value: unknown): unknown[] {
  return typeof value === 'string' && /^NO?$/i.test(value) ? [value, 'NO', 'N'] : [value];
}

/** Refuses a value outside the service's closed list. */
function listedValue(known: Field, given: unknown): unknown {
  if (!known.values) return given;
  const value = spellingsOf(given).find((spelling) => known.normalize(spelling) !== undefined);
  if (value !== undefined) return value;
  const shown = known.name.includes('PASSWORD') ? `this ${known.name}` : `${known.name} ${quoted(given)}`;
  throw notImplemented(`${shown}. Use ${known.expected}.`);
}

function checkCriterion(seam: Seam, field: Field): void {
  const known = seam.offered.fields.get(field.property);
  if (known ? isSameKind(field, known) : isClientField(seam, field)) return;
  const lacking = known ? inAnotherForm(seam, field) : `${field.name}${onSystem(seam, field)}. Leave it out.`;
  throw notImplemented(`a criterion on ${lacking}`);
}

function inAnotherForm({ offered }: Seam, { property, name }: Field): string {
  const { format, occurrences, bytes } = offered.view.fields[property] ?? {};
  const form = JSON.stringify({ format, occurrences, bytes });
  return `${name}, as it has that field in another form: ${form}. Match it in errata.json or your page, and regenerate.`;
}

function isSameKind(field: Field, known: Field): boolean {
  return field.kind === known.kind && (field.occurrences === undefined) === (known.occurrences === undefined);
}

/** NODE and NODE-NAME are the client's affair. */
function isClientField({ session }: Seam, field: Field): boolean {
  return nodeValue(field, session.node) !== undefined;
}

function isDefault({ asked }: Seam, field: Field, value: unknown): boolean {
  const preset = asked.view.fields[field.property]?.default;
  if (preset === undefined || value === undefined) return false;
  return value === field.normalize(field.kind === 'number' ? Number(preset) : preset);
}

function onSystem({ offered }: Seam, { property }: Field): string {
  return Object.hasOwn(offered.view.fields, property) ? ` on ${offered.system}` : '';
}

function notImplemented(what: string, field?: Field): Fault {
  const code = field?.name === 'FUNCTION' ? UNKNOWN_FUNCTION : INVALID_OPERAND;
  return new Fault(code, `This service does not implement ${what}`);
}
