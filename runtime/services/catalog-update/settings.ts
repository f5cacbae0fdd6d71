import * as v from 'valibot';
import { defineSetting, nameInCapitals } from '../../core/setting.js';

export const CATALOG_UPDATE_SETTINGS = {
  /** The values of DEVICE that CATALOG-UPDATE takes. Default: the usual disks and tapes. */
  devices: defineSetting<readonly string[], readonly string[]>({
    schema: v.array(nameInCapitals(8)),
    default: ['3330', '3350', '3380', '3390', '3400-3', '3480', '3490', '3590', 'SYSDA', 'TAPE'],
  }),
};
