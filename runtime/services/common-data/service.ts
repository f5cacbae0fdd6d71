import { CommonData } from '../../../generated/common-data.js';
import { Fault } from '../../core/error.js';
import { lengthOf } from '../../core/format.js';
import { between } from '../../core/request.js';
import { serve } from '../../core/service.js';
import type { Session } from '../../core/session.js';
import { closeArea, createArea, deleteArea, listAreas } from './areas.js';
import { getEntries, modifyEntry } from './entries.js';

export const service = serve(CommonData, {
  rules: {
    dataId: { invalid: 621 },
    numberOfEntries: between(622, 'NUMBER-OF-ENTRIES', 1, 10 ** lengthOf(CommonData, 'numberOfEntries') - 1),
    entryLength: between(623, 'ENTRY-LENGTH', 1, lengthOf(CommonData, 'data')),
    entryNumber: { invalid: 624 },
    data: { invalid: 627 },
  },

  process(request, { session }) {
    checkEnabled(session);
    switch (request.function) {
      case 'CREATE':
        return createArea(session, request);
      case 'MODIFY':
        return modifyEntry(session, request);
      case 'CLOSE':
        return closeArea(session, request.dataId);
      case 'DELETE':
        return deleteArea(session, request.dataId);
    }
  },

  find(request, search) {
    checkEnabled(search.session);
    if (request.function === 'LIST') return listAreas(search.session);
    return getEntries(search.session, search.input('dataId') ?? '', search.only('entryNumber'), search.limit());
  },
});

function checkEnabled({ node }: Session): void {
  if (node.commonDataBytes === 0)
    throw new Fault(625, 'The view is turned off, as the setting commonDataBytes is 0. Raise it.');
}
