import { defineSetting, wholeNumber, type SettingValues } from '../../core/setting.js';

export const COMMON_DATA_SETTINGS = {
  /** The most that all areas of COMMON-DATA may take together; 0 turns the view off. Default: 256 MiB. */
  commonDataBytes: defineSetting({ schema: wholeNumber(0), default: 256 * 2 ** 20 }),
};

declare module '../../core/session.js' {
  interface NodeSettings extends SettingValues<typeof COMMON_DATA_SETTINGS> {}
}
