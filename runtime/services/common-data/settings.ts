import { defineSetting, wholeNumber } from '../../core/setting.js';

export const COMMON_DATA_SETTINGS = {
  /** The most that all areas of COMMON-DATA may take together; 0 turns the view off. Default: 256 MiB. */
  commonDataBytes: defineSetting({ schema: wholeNumber(0), default: 256 * 2 ** 20 }),
};
