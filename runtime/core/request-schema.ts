// The core's checks of a request, in the form of a Standard Schema (https://standardschema.dev).
import { bind, type Binding, type Form, type Operand } from './binding.js';
import { isRecord } from './criteria.js';
import type { Statement, View, ViewTypes } from './descriptor.js';
import { checkFields, checkRequest, checkStatement, selectForm } from './request.js';
import { chosenSystem, type CanonicalSystem, type SystemName } from './system.js';
import type { DefaultSystem, Refusal, RequestOf } from './view-types.js';
import { messageOf, quoted } from './wording.js';

/** One fault of a request. `path` has its property, and is empty if the request is wrong as a whole. */
export interface RequestIssue {
  readonly message: string;
  readonly path: readonly string[];
}

/** A Standard Schema, which validators of forms and of HTTP requests take. */
export interface RequestSchema<Request> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: 'esy-views';
    readonly validate: (
      value: unknown,
    ) => { readonly value: Request; readonly issues?: undefined } | { readonly issues: readonly RequestIssue[] };
    /** Carries the types for the compiler. It does not exist at run time. */
    readonly types?: { readonly input: Request; readonly output: Request } | undefined;
  };
}

const NO_RULES = new Map<string, never>();

/**
 * Makes the checks that `find` or `process` makes before any service. A valid request is given back as it is.
 * The default for `os` is OS/390, or else the view's first system.
 */
export function requestSchema<
  Types extends ViewTypes,
  Method extends 'find' | 'process',
  Os extends SystemName = DefaultSystem<Types>,
>(
  view: View<Types> & NoInfer<Refusal<Types, CanonicalSystem<Os>, Method>>,
  method: Method,
  options?: { os?: Os | undefined },
): RequestSchema<RequestOf<Types, Method, CanonicalSystem<Os>>>;
export function requestSchema(view: View, method: string, { os }: { os?: unknown } = {}): RequestSchema<unknown> {
  if (method !== 'find' && method !== 'process')
    throw new TypeError(`Give "find" or "process", not ${quoted(method)}.`);
  const binding = bind(view, chosenSystem(view, os));
  const validate = (value: unknown): { value: unknown } | { issues: RequestIssue[] } => {
    const issues = issuesOf(binding, method === 'find' ? 'FIND' : 'PROCESS', value);
    return issues.length > 0 ? { issues } : { value };
  };
  return { '~standard': { version: 1, vendor: 'esy-views', validate } };
}

function issuesOf(binding: Binding, statement: Statement, request: unknown): RequestIssue[] {
  const issues: RequestIssue[] = [];
  const report = (fault: unknown, ...path: string[]): void => void issues.push({ message: messageOf(fault), path });
  try {
    checkStatement(binding, statement);
    if (!isRecord(request)) checkRequest(binding, statement, request, NO_RULES);
  } catch (fault) {
    report(fault);
  }
  if (issues.length > 0 || !isRecord(request)) return issues;

  let form: Form;
  let fields = request;
  try {
    form = selectForm(binding, statement, request, NO_RULES);
  } catch (fault) {
    const selector = binding.selector?.property ?? '';
    report(fault, selector);
    form = anyForm(binding, statement);
    fields = { ...request, [selector]: undefined };
  }
  checkFields(binding, statement, form, fields, NO_RULES, report);
  return issues;
}

/** What holds whatever the function is, so that a wrong one does not hide the other faults. */
function anyForm({ forms, selector }: Binding, statement: Statement): Form {
  const all = [...forms[statement].values()];
  const operands = all.flatMap((form) => [...form]).filter(([, { field }]) => field !== selector);
  const isAlwaysRequired = (property: string): boolean => all.every((form) => form.get(property)?.required);
  return new Map(
    operands.map(([it, operand]): [string, Operand] => [it, { ...operand, required: isAlwaysRequired(it) }]),
  );
}
