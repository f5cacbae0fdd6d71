// The entry of the bundles. It has no top-level await, which CommonJS lacks.
import { callSevenServices } from './seven-services.js';

callSevenServices().then(console.log);
