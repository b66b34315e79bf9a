import { folderHarness } from "./helpers/harness.js";
import { storeSuite } from "./helpers/suite.js";

storeSuite(() => folderHarness());
