// A page on which one text about the field QUEUE is tried.
import { entry, page, parsePage, readPage } from './pages.js';

export const FUNCTIONS = entry('FUNCTION', 'A8', 'Possible values:\n\n- START\n- STOP\n- LIST');
const OTHER_ROWS = ['FUNCTION|A8||D|Required.', 'FORM|A4||D|', 'MODE|A4||D|'];

export const is = (...values) => ({ field: 'FUNCTION', values });
export const isNot = (...values) => ({ ...is(...values), except: true });

export const pageWithRemark = (text, rest = FUNCTIONS) =>
  page({ fields: [...OTHER_ROWS, `QUEUE|A8||D|${text}`], rest });

export const pageWithDescription = (text) =>
  page({ fields: [...OTHER_ROWS, 'QUEUE|A8||D|'], rest: FUNCTIONS + entry('QUEUE', 'A8', text) });

/** What a page says of QUEUE, without its texts. Properties that say nothing are left out. */
export const rulesOf = async (content, errata = undefined) =>
  rulesIn(await (errata ? readPage(content, errata) : parsePage(content)));

/** The same for a page that has been read. */
export function rulesIn({ view, messages }) {
  const queue = view.fields.find(({ name }) => name === 'QUEUE');
  const { relevant, required, values, systems, role, open, default: preset } = queue;
  const rules = {
    ...(relevant.length > 0 && { relevant }),
    ...(required.length > 0 && {
      required: required.map(({ proviso, ...it }) => (proviso ? { ...it, proviso: true } : it)),
    }),
    ...(values.length > 0 && { values: values.map(({ value }) => value) }),
    ...(systems.length < 2 && { systems }),
    ...(role && { role }),
    ...(open && { open }),
    ...(preset !== undefined && { default: preset }),
  };
  return { rules, messages };
}
